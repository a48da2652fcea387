import { say } from '../say.js';

export const finding = {
  title: say('Find a company', 'Buscar una empresa'),
  help: say(
    'Looks among your own companies, and asks this company’s introducers. It adds nobody by itself.',
    'Busca entre tus propias empresas y pregunta a los presentadores de esta. No añade a nadie por su cuenta.',
  ),
  by: say('Search by', 'Buscar por'),
  contentType: say('Document type', 'Formato'),
  contentTypeHint: say(
    'A content type that the company says it takes, such as application/pdf.',
    'Un tipo de contenido que la empresa dice admitir, como application/pdf.',
  ),
  search: say('Search', 'Buscar'),
  searchAgain: say('Search again', 'Volver a buscar'),
  searching: say('Looking for this buyer…', 'Buscando a este receptor…'),
  invite: say('Invite to Valija', 'Invitar a Valija'),
  failed: say('The search for this buyer failed', 'No se ha podido buscar a este receptor'),

  found: say('Companies found', 'Empresas encontradas'),
  nothing: say('Nobody was found', 'No se ha encontrado a nadie'),
  nothingHelp: say(
    'Invite the company, or add it by its e-mail address or Device ID.',
    'Invita a la empresa, o añádela con su correo o su ID de dispositivo.',
  ),
  noIntroducers: say(
    'This company has no introducer to ask. You can choose one on a peer’s page.',
    'Esta empresa no tiene presentadores a los que preguntar. Puedes elegir uno en la página de un contacto.',
  ),
  outcomes: {
    answered: say('knows of none that has agreed to be found.', 'no conoce a nadie que haya aceptado aparecer.'),
    not_a_member: say('does not vouch for this company. Ask it to.', 'no avala a esta empresa. Pídele que lo haga.'),
    unsupported: say('runs a program that answers no searches.', 'usa un programa que no responde a búsquedas.'),
    no_answer: say('did not answer. Search again in a minute.', 'no ha respondido. Vuelve a buscar en un minuto.'),
    offline: say('is not connected. Search again later.', 'no está conectado. Vuelve a buscar más tarde.'),
  },
  hasMore: say(
    'There are more than are shown. Search by tax ID to find one.',
    'Hay más de las que se muestran. Busca por NIF para encontrar una.',
  ),
  rivals: say('Several companies answer to this tax ID', 'Varias empresas responden a este NIF'),
  rivalsHelp: say(
    'At most one is right. Before you pair, ask your partner which Device ID is theirs, on a number that you already have.',
    'Como mucho una es la correcta. Antes de vincular, pregunta a la otra parte cuál es su ID de dispositivo, en un teléfono que ya tengas.',
  ),

  nameless: say('Company with no name', 'Empresa sin nombre'),
  own: say('One of your firm’s companies', 'Es una empresa de tu despacho'),
  through: (name: string) => say(`Found through ${name}`, `Encontrada a través de ${name}`),
  throughClaim: (name: string) =>
    say(
      `Found through ${name}, which has not confirmed the tax ID`,
      `Encontrada a través de ${name}, que no ha confirmado el NIF`,
    ),
  ignored: say('You have ignored it', 'La has ignorado'),
  isPeer: say('Already a peer', 'Ya es un contacto'),
  chooseRecipient: say('Choose as recipient', 'Elegir como destinatario'),

  pair: say('Pair', 'Vincular'),
  pairTitle: (name: string) => say(`Pair with ${name}?`, `¿Vincular con ${name}?`),
  pairOwnHelp: say(
    'Each of the two companies becomes the other’s peer, with nothing to accept.',
    'Cada una de las dos empresas pasa a ser contacto de la otra, sin nada que aceptar.',
  ),
  pairHelp: say(
    'It becomes a peer, and still has to accept this company before documents can flow.',
    'Pasa a ser un contacto, y aún debe aceptar a esta empresa para que circulen documentos.',
  ),
  confirmsTaxId: (taxId: string) =>
    say(
      `By pairing you confirm that it has the tax ID ${taxId}, so invoices for that go to it. If in doubt, check the Device ID with the company.`,
      `Al vincular confirmas que tiene el NIF ${taxId}, y las facturas para ese NIF irán a ella. Si dudas, confirma el ID de dispositivo con la empresa.`,
    ),
  pairedOwn: say('Both companies are now each other’s peers', 'Las dos empresas ya son contactos entre sí'),
  added: (name: string) =>
    say(
      `Peer added. Documents wait until ${name} has accepted this company.`,
      `Contacto añadido. Los documentos esperan hasta que ${name} haya aceptado a esta empresa.`,
    ),
};
