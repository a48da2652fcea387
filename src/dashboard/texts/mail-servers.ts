import { formatCount } from '../formats/numbers.js';
import { counting, say } from './say.js';

export const mailServers = {
  title: say('Outgoing mail', 'Correo saliente'),
  tenantHelp: say(
    'It carries invitations, password links, and the documents of companies that have no server of their own.',
    'Por él salen las invitaciones, los enlaces de contraseña y los documentos de las empresas sin servidor propio.',
  ),
  companyHelp: say(
    'How this company’s documents reach peers that are an e-mail address.',
    'Cómo llegan los documentos de esta empresa a los contactos por correo.',
  ),
  server: say('Mail server', 'Servidor de correo'),
  owners: {
    company: say('The company’s own', 'El de la empresa'),
    tenant: say('The firm’s', 'El del despacho'),
    deployment: say('This gateway’s', 'El de esta pasarela'),
  },
  none: say('There is no mail server', 'No hay servidor de correo'),
  noneHelp: say(
    'Documents for peers that are an e-mail address wait until one is set up.',
    'Los documentos para contactos por correo esperan hasta que se configure uno.',
  ),
  from: say('Sent from', 'Remitente'),
  fromHint: say('An address that this account may send as.', 'Una dirección con la que esta cuenta pueda enviar.'),
  replies: say('Replies go to', 'Las respuestas van a'),
  noReplyAddress: say(
    'Replies go to an address that other companies share. Edit the company to give it an e-mail address.',
    'Las respuestas van a una dirección que comparten otras empresas. Edita la empresa para darle un correo.',
  ),
  bounces: say('Bounces', 'Devoluciones'),
  bouncesSeen: say('Seen: a mailbox here reads them', 'Se ven: las lee un buzón de aquí'),
  bouncesUnseen: say('Bounces are unseen', 'Las devoluciones no se ven'),
  bouncesUnseenHelp: (address: string) =>
    say(
      `A mail that cannot be delivered comes back to ${address}, which no mailbox here reads. Its document still shows as handed to the mail server.`,
      `Un correo que no se pueda entregar vuelve a ${address}, y ningún buzón de aquí lo lee. Su documento sigue figurando como remitido al servidor de correo.`,
    ),
  rate: say('The firm’s mails in this hour', 'Correos del despacho en esta hora'),
  limit: say('Mails an hour', 'Correos por hora'),
  defaultLimit: say('The gateway’s default', 'El general de la pasarela'),
  usedOf: (sent: number | null, limit: number) =>
    sent === null
      ? say(`At most ${formatCount(limit)}`, `Como máximo ${formatCount(limit)}`)
      : say(`${formatCount(sent)} of ${formatCount(limit)}`, `${formatCount(sent)} de ${formatCount(limit)}`),

  setUp: say('Set up a mail server', 'Configurar un servidor de correo'),
  edit: say('Edit the mail server', 'Editar el servidor de correo'),
  saved: say('Saved. Send a test to see that it works.', 'Guardado. Envía una prueba para ver si funciona.'),
  remove: say('Remove the mail server', 'Quitar el servidor de correo'),
  removeTitle: (host: string) => say(`Remove the mail server ${host}?`, `¿Quitar el servidor de correo ${host}?`),
  removeHelp: say(
    'Its password is deleted. Mail then goes through the firm’s or the gateway’s server, and waits if there is none.',
    'Se borra su contraseña. El correo saldrá por el servidor del despacho o el de la pasarela, y esperará si no hay ninguno.',
  ),
  removed: say('Mail server removed', 'Servidor de correo quitado'),

  test: say('Send a test', 'Enviar una prueba'),
  testTo: say('Send it to', 'Enviarla a'),
  testTaken: say('The mail server took the test', 'El servidor de correo ha aceptado la prueba'),
  testTakenHelp: (address: string) =>
    say(
      `See whether it reaches ${address}, and look in spam too.`,
      `Comprueba si llega a ${address}, y mira también en el spam.`,
    ),
  testFailed: say(
    'Check the server’s settings and the address, then test again.',
    'Revisa los ajustes del servidor y la dirección, y repite la prueba.',
  ),
};

export const sentMail = {
  title: say('Its mail', 'Su correo'),
  noReceipt: say(
    'Handed to the mail server. That is not a receipt: it does not show that the mail arrived.',
    'Remitido al servidor de correo. No es un acuse de recibo: no demuestra que el correo haya llegado.',
  ),
  notTaken: say(
    'The latest try. No mail server has said that it took it.',
    'El último intento. Ningún servidor de correo ha dicho que lo acepte.',
  ),
  to: say('To', 'Para'),
  contents: say('Contents', 'Contenido'),
  original: say('The original', 'El original'),
  copies: counting(['# PDF for reading', '# PDFs for reading'], ['# PDF para lectura', '# PDF para lectura']),
  link: say('a guest link', 'un enlace de invitado'),
  onlyLink: say(
    'Only a guest link: the file was too large',
    'Solo un enlace de invitado: el archivo era demasiado grande',
  ),
  words: say('The server’s answer', 'Respuesta del servidor'),
};

export const mailedLinks = {
  mailed: say('The link was mailed', 'Enlace enviado por correo'),
  mailedHelp: (email: string) =>
    say(
      `The mail server has taken a mail to ${email}. If it does not arrive, pass this link on. It works once, for seven days.`,
      `El servidor de correo ha aceptado un mensaje para ${email}. Si no le llega, pásale este enlace. Sirve una sola vez, durante siete días.`,
    ),
  notMailedHelp: (email: string) =>
    say(
      `It was not mailed, so give it to ${email} yourself. It works once, for seven days.`,
      `No se ha enviado por correo, así que dáselo tú a ${email}. Sirve una sola vez, durante siete días.`,
    ),
  language: say('Language of the invitation', 'Idioma de la invitación'),

  request: say('Mail me a link', 'Enviarme un enlace'),
  accountEmail: say('Your account’s address', 'Dirección de tu cuenta'),
  requested: (email: string) =>
    say(
      `If ${email} has an account here, a link is on its way. It works for an hour.`,
      `Si ${email} tiene cuenta aquí, va de camino un enlace. Sirve durante una hora.`,
    ),
  ifNoneComes: say('No mail?', '¿No te llega?'),
  tooMany: say(
    'Too many links were asked for. Use one that was mailed already, or try again in 15 minutes.',
    'Se han pedido demasiados enlaces. Usa uno de los ya enviados o vuelve a probar dentro de 15 minutos.',
  ),
};
