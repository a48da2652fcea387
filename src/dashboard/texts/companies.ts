import { counting, say } from './say.js';

export const companies = {
  description: say(
    'Your firm and its clients. Each has a Device ID and peers of its own.',
    'Tu despacho y sus clientes. Cada empresa tiene su ID de dispositivo y sus contactos.',
  ),
  all: say('All companies', 'Todas las empresas'),
  switch: say('Switch company', 'Cambiar de empresa'),
  retired: say('Retired company', 'Empresa dada de baja'),
  retiredNamed: (name: string) => say(`${name} (retired)`, `${name} (de baja)`),
  retiredHelp: say(
    'It no longer sends or receives, and has no peers. Its documents stay readable.',
    'Ya no envía ni recibe, y no tiene contactos. Sus documentos se pueden seguir consultando.',
  ),
  unknown: say('Unknown company', 'Empresa desconocida'),
  unknownHelp: say(
    'This link is for a company that does not exist, or that you have no access to.',
    'Este enlace es de una empresa que no existe o a la que no tienes acceso.',
  ),
  count: counting(['# company', '# companies'], ['# empresa', '# empresas']),
  empty: say('No companies yet', 'Todavía no hay empresas'),
  emptyHelp: say(
    'A company is who sends and receives documents.',
    'Una empresa es quien envía y recibe los documentos.',
  ),
  add: say('Add company', 'Añadir empresa'),
  added: say('Company added', 'Empresa añadida'),
  edit: say('Edit company', 'Editar empresa'),
  legalName: say('Company name', 'Razón social'),
  taxIdHint: say('As it appears on its invoices.', 'Tal como figura en sus facturas.'),
  taxIdLocked: say(
    'The firm’s mail is sorted by tax ID. Ask a user with access to all companies to change it.',
    'El correo del despacho se reparte por NIF. Pide que lo cambie un usuario con acceso a todas las empresas.',
  ),
  email: say('E-mail for replies', 'Correo para respuestas'),
  emailHint: say(
    'Replies to the invoices that it mails go here.',
    'Aquí llegan las respuestas a las facturas que envía por correo.',
  ),
  mailAliases: say('Mail aliases', 'Alias de correo'),
  mailAliasesLocked: say(
    'Only a user with access to all companies can change them.',
    'Solo puede cambiarlos un usuario con acceso a todas las empresas.',
  ),
  mailAliasesHint: say(
    'One a line. In a mailbox of the whole firm, mail that is written to one of these is this company’s.',
    'Uno por línea. En un buzón de todo el despacho, el correo dirigido a uno de ellos es de esta empresa.',
  ),
  contentTypes: say('Document types that it takes', 'Tipos de documento que admite'),
  contentTypesHint: say(
    'One content type a line. Others can find this company by them, through an introducer that may make it known. Other types are not refused.',
    'Un tipo de contenido por línea. Otros pueden encontrar por ellos a esta empresa, a través de un presentador que pueda darla a conocer. Los demás tipos no se rechazan.',
  ),

  identityHelp: say(
    'Give it to your partners so that they can add this company. It is no secret.',
    'Dáselo a tus clientes y proveedores para que añadan esta empresa. No es secreto.',
  ),
  qrCode: say('The Device ID as a QR code', 'El ID de dispositivo en código QR'),
  reachableAt: say('Partners can call it at', 'Dirección en la que recibe conexiones'),
  foundGlobally: say(
    'A partner who uses the same discovery servers needs only the Device ID.',
    'A quien use los mismos servidores de descubrimiento le basta con el ID de dispositivo.',
  ),
  foundLocally: say(
    'A partner on the same local network needs only the Device ID, if they use local discovery too.',
    'A quien esté en la misma red local y use también el descubrimiento local le basta con el ID de dispositivo.',
  ),
  noAddress: say(
    'No address is known at which partners can call it',
    'No se conoce ninguna dirección en la que reciba conexiones',
  ),
  noAddressHelp: say(
    'One side’s address is enough, so ask your partner for theirs and enter it with the peer. Companies on this same gateway need none.',
    'Basta con la dirección de una de las partes: pide la suya a la otra y anótala en el contacto. Las empresas de esta misma pasarela no la necesitan.',
  ),
  advertiseHelp: (port: number) =>
    say(
      `To be called, ask this gateway’s operator to open port ${port} and name the address in VALIJA_ADVERTISE.`,
      `Para recibir conexiones, pide al operador de esta pasarela que abra el puerto ${port} e indique la dirección en VALIJA_ADVERTISE.`,
    ),
  notListening: say(
    'This gateway is not listening for calls. Its operator can change that.',
    'Esta pasarela no está atendiendo conexiones. Su operador puede cambiarlo.',
  ),
  address: say('Address', 'Dirección'),
  ownPort: say('Port of its own', 'Puerto propio'),

  retire: say('Retire company', 'Dar de baja la empresa'),
  retireTitle: (name: string) => say(`Retire ${name}?`, `¿Dar de baja ${name}?`),
  retireHelp: say(
    'It stops sending and receiving, its queued documents fail, and its mailboxes are no longer read. All its documents stay readable.',
    'Dejará de enviar y recibir, sus documentos en cola fallarán y sus buzones dejarán de leerse. Todos sus documentos se podrán seguir consultando.',
  ),
  retireDone: say('Company retired', 'Empresa dada de baja'),
};
