import { counting, say } from '../say.js';

export const transfers = {
  progress: say('Progress of the delivery', 'Progreso del envío'),
  confirmed: (part: string, whole: string) =>
    say(`The peer has ${part} of ${whole}`, `El contacto tiene ${part} de ${whole}`),
  unconfirmed: (part: string, whole: string) =>
    say(`${part} of ${whole} sent, not confirmed`, `${part} de ${whole} enviados, sin confirmar`),
  resumes: say('If the connection is cut, it goes on from there.', 'Si se corta la conexión, continúa desde ahí.'),
  startsAgain: say(
    'If the connection is cut, it starts again from the beginning.',
    'Si se corta la conexión, vuelve a empezar desde el principio.',
  ),
  interruptions: counting(
    [
      'It has been tried again # time without getting further.',
      'It has been tried again # times without getting further.',
    ],
    ['Se ha reintentado # vez sin avanzar.', 'Se ha reintentado # veces sin avanzar.'],
  ),
  interrupted: say('The document that is being cut off:', 'El documento que se corta:'),

  giveUp: say('Give up', 'Desistir'),
  giveUpTitle: (name: string, peer: string) =>
    say(`Give up sending ${name} to ${peer}?`, `¿Desistir de enviar ${name} a ${peer}?`),
  giveUpHelp: say(
    'It is marked as failed, and the documents behind it go on. If any of it has left, its outcome will be unknown: the peer may have it, so ask before you send it in another way. You can retry it later.',
    'Quedará como fallido, y saldrán los documentos que esperan detrás. Si ya ha salido algo, su resultado será desconocido: puede que el contacto lo tenga, así que pregunta antes de enviarlo por otra vía. Podrás reintentarlo más tarde.',
  ),
  giveUpResendHelp: say(
    'It is no longer sent again, and the documents behind it go on. Its first delivery stands, but whether the peer has it now will be unknown. You can retry it later.',
    'Dejará de reenviarse, y saldrán los documentos que esperan detrás. Su primera entrega sigue valiendo, pero no se sabrá si el contacto lo tiene ahora. Podrás reintentarlo más tarde.',
  ),
  keepTrying: say('Keep trying', 'Seguir intentándolo'),
  givenUp: say('It is no longer being sent', 'Ya no se está enviando'),
};
