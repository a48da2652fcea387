import { counting, say } from '../say.js';

export const joining = {
  paste: say('Paste a code', 'Pegar un código'),
  pasteHelp: say('You see whom it names before anything changes.', 'Verás de quién es antes de que cambie nada.'),
  code: say('Code or link', 'Código o enlace'),
  codeHint: say('It begins with vi_. You can paste the whole mail.', 'Empieza por vi_. Puedes pegar el correo entero.'),
  company: say('Your company that joins', 'Tu empresa que se vincula'),
  chooseCompany: say('Choose which of your companies joins.', 'Elige cuál de tus empresas se vincula.'),
  continue: say('Continue', 'Continuar'),
  back: say('Back', 'Atrás'),

  title: (name: string) => say(`Pair with ${name}?`, `¿Vincular con ${name}?`),
  ownWord: say(
    'The name and the tax ID are the inviter’s own word: anybody can make a code with them. Accept only a code that you know came from that company.',
    'El nombre y el NIF son lo que dice quien invita: cualquiera puede crear un código con ellos. Acepta solo un código que sepas que viene de esa empresa.',
  ),
  saysName: say('Says that it is', 'Dice ser'),
  saysTaxId: say('Says that its tax ID is', 'Dice tener el NIF'),
  validUntil: say('Code valid until', 'Código válido hasta'),
  isPeer: (name: string) =>
    say(
      `It is a peer already, as ${name}. No second peer is added.`,
      `Ya es contacto, con el nombre ${name}. No se añadirá otro.`,
    ),
  confirmTaxId: (taxId: string) => say(`I have checked this tax ID: ${taxId}`, `He comprobado este NIF: ${taxId}`),
  confirmTaxIdHint: say(
    'Otherwise its invoices, sent and received, carry a warning until you confirm it.',
    'Si no, sus facturas, enviadas y recibidas, llevarán un aviso hasta que lo confirmes.',
  ),
  trust: say('If it is your accounting firm or association', 'Si es tu gestoría o tu asociación'),
  introducer: say('Take over the peers that it introduces', 'Incorporar los contactos que presente'),
  introducerHint: say(
    'They are added without asking you, and you can look for other companies through it.',
    'Se añadirán sin preguntarte, y podrás buscar otras empresas a través de ella.',
  ),
  visibility: say('May it tell others of your company?', '¿Puede dar a conocer tu empresa?'),
  visibilities: {
    none: { name: say('No', 'No'), help: say('It names your company to nobody.', 'No la nombrará a nadie.') },
    listed: {
      name: say('On request', 'A petición'),
      help: say(
        'Its members who look for your company get its name, tax ID and address.',
        'Sus miembros que la busquen obtendrán su nombre, su NIF y su dirección.',
      ),
    },
    introduced: {
      name: say('Yes', 'Sí'),
      help: say(
        'It may also introduce your company to its members, unasked.',
        'También podrá presentarla a sus miembros sin que pregunten.',
      ),
    },
  },
  accept: say('Accept and pair', 'Aceptar y vincular'),

  waiting: (name: string) => say(`Waiting for ${name}`, `Esperando a ${name}`),
  waitingHelp: say(
    'The inviter has not answered yet. Valija goes on calling it, also if you close this. The code must still be valid when it answers.',
    'Quien invita aún no ha respondido. Valija seguirá llamando, aunque cierres esto. El código debe seguir siendo válido cuando responda.',
  ),
  paused: say(
    'This peer is paused, so the inviter is not called. Resume it on its page.',
    'Este contacto está en pausa, así que no se le llama. Reanúdalo en su página.',
  ),
  refused: (name: string) => say(`${name} has refused the code`, `${name} ha rechazado el código`),
  refusedHelp: say(
    'No new peer was kept. If documents waited for one, they have failed: retry them once you have paired.',
    'No queda ningún contacto nuevo. Si había documentos esperándolo, han fallado: reinténtalos tras vincular.',
  ),
  gone: (name: string) => say(`Not paired with ${name}`, `Sin vincular con ${name}`),
  goneHelp: say(
    'Its peer was removed meanwhile. To pair, paste a code again.',
    'Su contacto se ha eliminado entretanto. Para vincular, vuelve a pegar un código.',
  ),
  pasteNew: say('Paste a new code', 'Pegar otro código'),
  refusedCodes: say('Refused codes', 'Códigos rechazados'),
  dismissOf: (name: string) => say(`Dismiss: ${name}`, `Descartar: ${name}`),
  dismissed: say('Refused code dismissed', 'Código rechazado descartado'),
  moreRefused: counting(
    ['# more refused code', '# more refused codes'],
    ['# código rechazado más', '# códigos rechazados más'],
  ),
};

/** What every way of pairing says of its outcome, and of a peer that has the partner's tax id already. */
export const paired = {
  title: (name: string) => say(`Paired with ${name}`, `Vinculada con ${name}`),
  both: say('Each of you now has the other as a peer.', 'Ahora cada empresa tiene a la otra como contacto.'),
  viewPeer: say('View peer', 'Ver contacto'),
  claimed: (taxId: string) =>
    say(
      `Its tax ID, ${taxId}, is its own word. Check it, and confirm it on the peer’s page.`,
      `Su NIF, ${taxId}, es solo lo que ella declara. Compruébalo y confírmalo en la página del contacto.`,
    ),
  noTaxId: say(
    'It has no tax ID here, so invoices do not find it by themselves. Add one on the peer’s page.',
    'Aquí no tiene NIF, así que las facturas no la encuentran solas. Añádelo en la página del contacto.',
  ),
  holder: (name: string) =>
    say(`${name} gets this tax ID’s invoices now`, `Ahora las facturas de este NIF van a ${name}`),
  holderStays: say(
    'It goes on getting them until you change its tax ID or remove it.',
    'Seguirá recibiéndolas hasta que le cambies el NIF o lo elimines.',
  ),
  holderClaims: say(
    'It only claims the tax ID, so it gives way to a peer whose tax ID you have checked.',
    'Solo declara ese NIF, así que cede ante un contacto cuyo NIF hayas comprobado.',
  ),
  holderByMail: say(
    'It goes on getting them by mail unless you replace it.',
    'Seguirá recibiéndolas por correo si no lo sustituyes.',
  ),
  replace: (name: string) => say(`Replace the mail peer ${name}`, `Sustituir al contacto por correo ${name}`),
  replaceHint: say(
    'The partner takes its place and its documents, and gets its invoices from then on. Its tax ID then counts as checked.',
    'La otra empresa ocupa su lugar, con sus documentos, y recibe sus facturas a partir de entonces. Su NIF contará como comprobado.',
  ),
};

export const ownPairing = {
  action: say('One of your companies', 'Una de tus empresas'),
  title: say('Pair with another of your companies', 'Vincular con otra de tus empresas'),
  help: say(
    'Each becomes the other’s peer at once, with no code.',
    'Cada una pasa a ser contacto de la otra al momento, sin código.',
  ),
  other: say('The other company', 'La otra empresa'),
  choose: say('Choose the other company.', 'Elige la otra empresa.'),
  submit: say('Pair both', 'Vincular las dos'),
  reverseHolder: (company: string, other: string, holder: string) =>
    say(
      `${other} sends its invoices for ${company} to its peer ${holder}, and will go on doing so. To change that, remove that peer or its tax ID first.`,
      `${other} envía sus facturas para ${company} a su contacto ${holder}, y seguirá haciéndolo. Para cambiarlo, elimina antes ese contacto o su NIF.`,
    ),
  replaceReverse: (other: string, holder: string) =>
    say(`Replace ${holder}, a mail peer of ${other}`, `Sustituir a ${holder}, contacto por correo de ${other}`),
  replaceReverseHint: (company: string, other: string) =>
    say(
      `Otherwise ${other} goes on mailing its invoices for ${company}.`,
      `Si no, ${other} seguirá enviando por correo sus facturas para ${company}.`,
    ),
};
