import { TEST_PARTNER } from '../../base/channels.js';
import { counting, say } from './say.js';

export const testPartner = {
  name: say(TEST_PARTNER.name, 'Contacto de prueba'),
  badge: say('Test', 'Prueba'),
  offer: say('Practise with a test partner', 'Practica con un contacto de prueba'),
  about: say(
    'A pretend company inside this gateway. It takes your invoices, answers them and sends you its own. Its documents are marked as tests, and count in no sum or book.',
    'Una empresa ficticia dentro de esta pasarela. Recibe tus facturas, las responde y te envía las suyas. Sus documentos se marcan como pruebas y no cuentan en ninguna suma ni libro.',
  ),
  add: say('Add a test partner', 'Añadir un contacto de prueba'),
  open: say('Open the test partner', 'Abrir el contacto de prueba'),
  rename: say('Rename', 'Cambiar el nombre'),
  removeHelp: say(
    'Its documents stay, marked as tests. You can add a new test partner at any time.',
    'Sus documentos se conservan, marcados como pruebas. Puedes añadir otro contacto de prueba cuando quieras.',
  ),

  title: say('This is not a real company', 'No es una empresa real'),
  webhooks: counting(
    ['# webhook gets its documents too', '# webhooks get its documents too'],
    ['# webhook también recibe sus documentos', '# webhooks también reciben sus documentos'],
  ),
  webhooksHelp: say(
    'They come with “test: true”. Before you go on, make sure that the connected program does not book or pay them.',
    'Llegan con «test: true». Antes de seguir, comprueba que el programa conectado no los contabiliza ni los paga.',
  ),
  viewWebhooks: say('View the webhooks', 'Ver los webhooks'),
  programs: say(
    'A program that is connected to Valija gets them like any other, with “test: true”.',
    'Un programa conectado a Valija los recibe como cualquier otro, con «test: true».',
  ),

  sending: say('Send it an invoice', 'Envíale una factura'),
  sendingHelp: say(
    'Any file will do. An invoice for another buyer gets a warning, which you can confirm.',
    'Sirve cualquier archivo. Una factura para otro receptor lleva un aviso, que puedes confirmar.',
  ),
  chooseFile: say('Choose a file', 'Elegir un archivo'),
  answer: say('What it does with an invoice', 'Qué hace con una factura'),
  answerHelp: say(
    'It answers within seconds. A change also applies to the invoices that it has not answered.',
    'Responde en unos segundos. Un cambio se aplica también a las facturas que no ha respondido.',
  ),
  answers: {
    accept: say('Accepts it', 'La acepta'),
    reject: say('Rejects it', 'La rechaza'),
    pay: say('Marks it as paid', 'La marca como pagada'),
    none: say('Does not answer', 'No responde'),
  },
  receiving: say('Receive an invoice', 'Recibe una factura'),
  receivingHelp: say(
    'It makes one up, for 121 euros, which you can accept, reject or mark as paid.',
    'Se inventa una de 121 euros, que puedes aceptar, rechazar o marcar como pagada.',
  ),
  request: say('Send me an invoice', 'Envíame una factura'),
  requested: (number: string) => say(`The invoice ${number} is on its way`, `La factura ${number} está en camino`),
  requestWaits: (number: string) =>
    say(`The invoice ${number} will come when it is back online`, `La factura ${number} llegará cuando lo conectes`),
  tooManyWaiting: say(
    'Too many of its invoices are waiting. Bring it online, and resume it if it is paused.',
    'Tiene demasiadas facturas en espera. Conéctalo, y reanúdalo si está en pausa.',
  ),

  isOnline: say('It is online', 'Está disponible'),
  onlineHelp: say(
    'Take it offline to see how documents wait for a partner.',
    'Desconéctalo para ver cómo esperan los documentos a un contacto.',
  ),
  isOffline: say('It is offline', 'Está desconectado'),
  offlineHelp: say('Documents wait in both directions.', 'Los documentos esperan en ambos sentidos.'),
  offline: say('Offline', 'Desconectado'),
  takeOffline: say('Take it offline', 'Desconectarlo'),
  bringOnline: say('Bring it online', 'Conectarlo'),
  tookOffline: {
    cause: say('You took the test partner offline', 'Has desconectado el contacto de prueba'),
    remedy: say('Bring it online, and what waits will go.', 'Conéctalo y saldrá lo que está en espera.'),
  },

  document: say('This is a test', 'Esto es una prueba'),
  documentHelp: say(
    'It was exchanged with a test partner. It counts in no sum or book, so it has no balance or reminders.',
    'Se ha intercambiado con un contacto de prueba. No cuenta en ninguna suma ni libro, así que no tiene saldo ni recordatorios.',
  ),
  recipient: say('A test: no real company gets it', 'Es una prueba: no la recibe ninguna empresa real'),
  counted: counting(['# is a test', '# are tests'], ['# es una prueba', '# son pruebas']),
  notExported: say('without tests', 'sin las pruebas'),
};
