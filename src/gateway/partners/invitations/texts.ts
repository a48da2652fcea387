import type { Language } from '../../../base/channels.js';

export type InvitationTexts = ReturnType<typeof invitationTextsIn>;

// oxlint-disable-next-line typescript/explicit-function-return-type -- the texts are their own type
export function invitationTextsIn(language: Language) {
  const say = (english: string, spanish: string): string => (language === 'es' ? spanish : english);
  const askAgain = say('Ask whoever sent it for a new one.', 'Pide una nueva a quien te la envió.');

  return {
    title: say('Invitation', 'Invitación'),
    invites: say(
      'invites you to exchange invoices directly, with Valija.',
      'te invita a intercambiar facturas directamente, con Valija.',
    ),
    taxId: say('Tax id', 'NIF'),
    copy: say('Copy this code', 'Copia este código'),
    worksUntil: (time: string) =>
      say(
        `It works once, until ${time}, for whoever uses it first. Opening this page does not use it.`,
        `Sirve una sola vez, hasta el ${time}, a quien lo use primero. Abrir esta página no lo gasta.`,
      ),

    withValija: say('If your company uses Valija', 'Si tu empresa usa Valija'),
    steps: [
      say('In your own Valija, open “Peers”.', 'En tu propio Valija, abre «Contactos».'),
      say('Choose “Paste a code”, and paste it.', 'Elige «Pegar un código» y pégalo.'),
      say('Check whom it names, and accept.', 'Comprueba a quién nombra y acepta.'),
    ],
    inTerminal: say('In a terminal, give the code to', 'En un terminal, pasa el código a'),

    withoutValija: say('If it does not', 'Si no lo usa'),
    askYourFirm: say(
      'The code needs a Valija, such as your accounting firm’s: pass this link on to the firm. If it has none, tell the company that invites you, which can send you invoices by mail.',
      'El código necesita un Valija, como el de tu gestoría: pásale este enlace. Si no lo tiene, díselo a la empresa que te invita, que puede enviarte las facturas por correo.',
    ),

    closed: {
      used: {
        title: say('This invitation has been used', 'Esta invitación ya se ha usado'),
        help: say(
          'If you or your accounting firm used it, there is nothing more to do. Otherwise tell whoever sent it, and ask for a new one.',
          'Si la has usado tú o tu gestoría, no hay que hacer nada más. Si no, avisa a quien te la envió y pide una nueva.',
        ),
      },
      revoked: { title: say('This invitation has been revoked', 'Esta invitación se ha revocado'), help: askAgain },
      expired: { title: say('This invitation has expired', 'Esta invitación ha caducado'), help: askAgain },
      unknown: {
        title: say('This invitation is not known here', 'Esta invitación no consta aquí'),
        help: say(
          'A part of the link may be missing. Check that you have all of it, or ask whoever sent it for a new one.',
          'Puede que al enlace le falte una parte. Comprueba que está completo o pide uno nuevo a quien te lo envió.',
        ),
      },
    },
  };
}
