import { say } from '../say.js';

export const worklistMail = {
  title: say('Worklist by mail', 'Tareas pendientes por correo'),
  help: (email: string, time: string, timeZone: string) =>
    say(
      `Goes to ${email} from ${time} (${timeZone}), unless there is nothing to do. It covers the companies that you can see.`,
      `Se envía a ${email} a partir de las ${time} (${timeZone}), salvo que no haya nada que hacer. Abarca las empresas que puedes ver.`,
    ),
  frequency: say('How often', 'Frecuencia'),
  frequencies: {
    never: say('Never', 'Nunca'),
    daily: say('Every working day', 'Cada día laborable'),
    weekly: say('On the week’s first working day', 'El primer día laborable de la semana'),
  },
  language: say('Language of the mail', 'Idioma del correo'),
  save: say('Save choice', 'Guardar preferencia'),
  saved: say('Your choice is saved', 'Preferencia guardada'),
  noServer: say(
    'The firm has no mail server, so this mail cannot go',
    'El despacho no tiene servidor de correo, así que este correo no puede enviarse',
  ),
  askOwner: say('Ask an owner to set one up, in Settings.', 'Pide a un propietario que configure uno en Ajustes.'),
  setUp: say('Set one up', 'Configurar uno'),
  unusableAddress: say(
    'Valija cannot write to your address. Ask an owner to invite you with another.',
    'Valija no puede escribir a tu dirección. Pide a un propietario que te invite con otra.',
  ),
};

export const reminders = {
  title: say('Reminders', 'Recordatorios'),
  remind: say('Remind the customer', 'Recordar el pago'),
  dialogTitle: say('Mail a payment reminder', 'Enviar un recordatorio de pago'),
  dialogHelp: say(
    'It cannot be taken back. An invoice can have one a day.',
    'No se puede deshacer. Cada factura admite uno al día.',
  ),
  to: say('To', 'Para'),
  noAddress: say('No peer has this customer’s address.', 'Ningún contacto tiene la dirección de este cliente.'),
  language: worklistMail.language,
  note: say('Note', 'Nota'),
  preview: say('What it says', 'Texto del correo'),
  repliesGoTo: (email: string) => say(`Replies go to ${email}.`, `Las respuestas llegarán a ${email}.`),
  repliesLost: say(
    'Replies would go to the mail server’s own address. To have them reach the company, give it an e-mail address on its page.',
    'Las respuestas irían a la dirección del servidor de correo. Para que lleguen a la empresa, indica su correo electrónico en su página.',
  ),
  undelivered: say(
    'This invoice has not been delivered, so the customer may never have seen it.',
    'Esta factura no se ha entregado, así que puede que el cliente no la haya visto.',
  ),
  send: say('Send the reminder', 'Enviar el recordatorio'),
  taken: say('Handed to the mail server', 'Entregado al servidor de correo'),
  takenFor: (email: string) =>
    say(
      `The reminder to ${email} was handed to the mail server`,
      `El recordatorio para ${email} se ha entregado al servidor de correo`,
    ),
  unknown: say('Not known whether it went', 'No se sabe si se envió'),
  unknownHelp: say(
    'The mail server has not confirmed the reminder, which may or may not have gone. Ask the customer before you send another.',
    'El servidor de correo no ha confirmado el recordatorio: puede que se haya enviado o no. Pregunta al cliente antes de enviar otro.',
  ),
  notSent: say('The reminder was not sent', 'El recordatorio no se ha enviado'),
  remedies: {
    mail_refused: say('Check the address, and send it again.', 'Revisa la dirección y vuelve a enviarlo.'),
    mail_deferred: say('Send it again in a few minutes.', 'Vuelve a enviarlo dentro de unos minutos.'),
    mail_too_large: say('Ask whoever runs the mail server.', 'Consulta a quien administra el servidor de correo.'),
    mail_rate_limited: say('Send it again in an hour.', 'Vuelve a enviarlo dentro de una hora.'),
    sending_paused: say(
      'Send it once the operator has resumed sending.',
      'Envíalo cuando el operador reanude los envíos.',
    ),
  },
  notAgainToday: say('Another can be sent tomorrow.', 'Mañana se podrá enviar otro.'),
  notOwed: say(
    'This invoice no longer takes a reminder: it has been settled, rejected or replaced.',
    'Esta factura ya no admite recordatorios: se ha saldado, rechazado o sustituido.',
  ),
};
