import { proxySentences } from './proxy.js';
import { counting, say } from './say.js';

export const mail = {
  title: say('Mail', 'Correo'),
  description: say(
    'Files from known senders become documents at once. The rest wait here for you.',
    'Los archivos de remitentes conocidos pasan a ser documentos al momento. El resto te espera aquí.',
  ),
  tabs: {
    waiting: say('To approve', 'Por aprobar'),
    tray: say('Tray', 'Bandeja'),
    problem: say('Problems', 'Problemas'),
    no_files: say('Without files', 'Sin archivos'),
    all: say('All', 'Todo'),
    mailboxes: say('Mailboxes', 'Buzones'),
  },
  empty: {
    waiting: say('No mail waits for approval', 'No hay correo por aprobar'),
    tray: say('The tray is empty', 'La bandeja está vacía'),
    problem: say('No mail has a problem', 'Ningún correo tiene problemas'),
    no_files: say('No mail has come without files', 'No ha llegado correo sin archivos'),
    all: say('No mail has been taken in', 'Todavía no se ha recogido correo'),
  },
  help: {
    waiting: say(
      'Mail from an unknown address counts for nothing until somebody approves it.',
      'El correo de una dirección desconocida no cuenta para nada hasta que alguien lo aprueba.',
    ),
    tray: say(
      'What the firm’s mailbox gets waits here if neither its address nor its tax ids name a company. So does what waited for a company that was retired.',
      'Lo que llega al buzón del despacho espera aquí si ni su dirección ni sus NIF indican una empresa. También lo que tenía pendiente una empresa dada de baja.',
    ),
    problem: say('A mail that cannot be read is listed here.', 'Aquí aparece el correo que no se puede leer.'),
    no_files: say(
      'Such as a link to an invoice on a portal, a bounce, or a problem that was dismissed.',
      'Por ejemplo, un enlace a una factura en un portal, una devolución o un problema dado por visto.',
    ),
    all: say('What a mailbox brings is listed here.', 'Aquí aparece lo que llega a los buzones.'),
  },
  search: say('Search by sender, subject or file', 'Buscar por remitente, asunto o archivo'),
  count: counting(['# mail', '# mails'], ['# correo', '# correos']),
  orMore: say('or more', 'o más'),
  needDecision: counting(
    ['# mail needs a decision', '# mails need a decision'],
    ['# correo pendiente', '# correos pendientes'],
  ),
  attention: {
    waiting: counting(
      ['# mail waits for approval', '# mails wait for approval'],
      ['# correo espera aprobación', '# correos esperan aprobación'],
    ),
    tray: counting(
      ['# mail in the tray fits no company', '# mails in the tray fit no company'],
      ['# correo de la bandeja no es de ninguna empresa', '# correos de la bandeja no son de ninguna empresa'],
    ),
    problem: counting(
      ['# mail could not be read', '# mails could not be read'],
      ['# correo no se pudo leer', '# correos no se pudieron leer'],
    ),
  },
  decideFirst: say(
    'Decide first, under Mail. Afterwards it is in the firm’s tray, and cannot be filed for this company.',
    'Revísalo antes en Correo. Después estará en la bandeja del despacho y no se podrá archivar para esta empresa.',
  ),
  review: say('Review', 'Revisar'),
  from: say('From', 'De'),
  to: say('To', 'Para'),
  subject: say('Subject', 'Asunto'),
  files: say('Files', 'Archivos'),
  sent: say('Sent', 'Enviado'),
  takenIn: say('Taken in', 'Recogido'),
  noSender: say('Unknown sender', 'Remitente desconocido'),
  noSubject: say('Mail without a subject', 'Correo sin asunto'),
  restrictedTitle: say('Shared mail', 'Correo compartido'),
  restricted: say(
    'This mail is not one company’s alone. Only a user with access to all companies can read it.',
    'Este correo no es de una sola empresa. Solo puede leerlo un usuario con acceso a todas.',
  ),
  proved: say('Domain proved', 'Dominio comprobado'),
  notProved: say('Not proved', 'Sin comprobar'),
  notProvedHelp: say(
    'Anybody can write another’s address as the sender.',
    'Cualquiera puede poner la dirección de otro como remitente.',
  ),
  message: say('The mail', 'El correo'),
  open: say('Open the mail', 'Abrir el correo'),
  noText: say('Its text is not kept here. The mailbox has it.', 'Su texto no se guarda aquí. Está en el buzón.'),
  problems: {
    too_large: say(
      'It is larger than 36 MiB. Save its files with your mail program, and upload them.',
      'Ocupa más de 36 MiB. Guarda sus archivos con tu programa de correo y súbelos.',
    ),
    malformed: say(
      'It is not a well-formed mail. Open it in your mail program, and upload its files.',
      'No es un correo bien formado. Ábrelo en tu programa de correo y sube sus archivos.',
    ),
    too_complex: say(
      'It has too many parts or lines. Open it in your mail program, and upload its files.',
      'Tiene demasiadas partes o líneas. Ábrelo en tu programa de correo y sube sus archivos.',
    ),
    withheld: say(
      'The mail server did not hand it over. Fetch it again, or look for it in the mailbox.',
      'El servidor de correo no lo entregó. Vuelve a descargarlo o búscalo en el buzón.',
    ),
    failed: say(
      'Taking it in failed several times. Fetch it again, or tell the operator.',
      'Su recogida falló varias veces. Vuelve a descargarlo o avisa al operador.',
    ),
    gone: say(
      'It is no longer in the folder. Move it back there, and it is taken in.',
      'Ya no está en la carpeta. Devuélvelo a ella y se recogerá.',
    ),
    no_attachment: say(
      'It has no file. If it links to an invoice, download that and upload it.',
      'No trae archivos. Si enlaza a una factura, descárgala y súbela.',
    ),
    bounce: say(
      'A mail from Valija came back, and its document is marked as failed.',
      'Un correo de Valija fue devuelto y su documento figura como fallido.',
    ),
    unmatched_bounce: say(
      'It reports a returned mail, but none that Valija has sent.',
      'Avisa de un correo devuelto, pero de ninguno que haya enviado Valija.',
    ),
  },
  dismiss: say('Dismiss', 'Dar por visto'),
  dismissed: say('Moved to “Without files”', 'Movido a «Sin archivos»'),
  undismiss: say('List among problems', 'Pasar a problemas'),
  undismissed: say('Moved to “Problems”', 'Movido a «Problemas»'),
  fetchAgain: say('Fetch again', 'Volver a descargar'),
  fetchAsked: say('Asked for. It comes when its mailbox is next read.', 'Solicitado. Llegará cuando se lea su buzón.'),
  cannotFetch: say(
    'It cannot be fetched: its mailbox has been removed, or somebody has fetched it already.',
    'No se puede descargar: se ha quitado su buzón o alguien ya lo ha descargado.',
  ),
};

export const mailFiles = {
  states: {
    pending: say('Being taken in', 'Recogiéndose'),
    waiting: say('Waits for approval', 'Por aprobar'),
    tray: say('In the tray', 'En la bandeja'),
    left: say('Still in the mailbox', 'Sigue en el buzón'),
    filed: say('Filed', 'Archivado'),
    discarded: say('Discarded', 'Descartado'),
  },
  causes: {
    no_room: say(
      'Too much is waiting already. It is fetched when there is room, or when its sender is approved.',
      'Ya hay demasiado en espera. Se descargará cuando haya sitio o se apruebe a su remitente.',
    ),
    too_large: say(
      'It is larger than a document may be. Ask the sender for a smaller file.',
      'Ocupa más de lo permitido para un documento. Pide al remitente un archivo menor.',
    ),
    requested: mail.fetchAsked,
    not_fetched: say(
      'It could not be fetched. Check that the mail is still in the folder.',
      'No se pudo descargar. Comprueba que el correo sigue en la carpeta.',
    ),
    blocked: say('Its sender was blocked.', 'Su remitente estaba bloqueado.'),
    retention: say('It waited for longer than content is kept.', 'Esperó más tiempo del que se conserva el contenido.'),
  },
  forwarded: say('from a forwarded mail', 'de un correo reenviado'),
  notUnpacked: say(
    'It could not be unpacked, so it is kept as it came. Open it yourself and upload its files, or ask the sender for plain attachments.',
    'No se pudo desempaquetar, así que se conserva tal como llegó. Ábrelo y sube sus archivos, o pide al remitente que los adjunte sueltos.',
  ),
  more: counting(['and # more', 'and # more'], ['y # más', 'y # más']),
  download: say('Download', 'Descargar'),
  previewWarning: say(
    'Nobody has approved this file, and its bank account has not been checked.',
    'Nadie ha aprobado este archivo y su cuenta bancaria no se ha comprobado.',
  ),
};

export const mailDecisions = {
  approve: say('Approve', 'Aprobar'),
  approveTitle: (from: string) => say(`Approve the mail from ${from}?`, `¿Aprobar el correo de ${from}?`),
  approveHelp: say(
    'Its files become documents of this company. You can still discard each document later.',
    'Sus archivos pasan a ser documentos de esta empresa. Después aún podrás excluir cada documento.',
  ),
  whichMail: say('Which mail', 'Qué correo'),
  onlyThis: say('Only this mail', 'Solo este correo'),
  always: say('All mail from this address, from now on too', 'Todo el correo de esta dirección, también en adelante'),
  asPeer: say('Likewise, and add the sender as a peer', 'Lo mismo, y añadir al remitente como contacto'),
  asPeerWarning: say(
    'Invoices for this tax id will be mailed to this address. Check with the partner that the address is theirs.',
    'Las facturas para este NIF se enviarán a esta dirección. Confirma con el interesado que la dirección es suya.',
  ),
  peerTaxId: say('As the invoice states it.', 'Tal como figura en la factura.'),
  peerExists: say(
    'A peer has this tax id already. If this address really is theirs, set it as that peer’s e-mail.',
    'Ya hay un contacto con este NIF. Si esta dirección es realmente suya, ponla como correo de ese contacto.',
  ),
  waitFromIt: counting(
    ['# mail from it waits now.', '# mails from it wait now.'],
    ['Ahora espera # correo suyo.', 'Ahora esperan # correos suyos.'],
  ),
  approved: counting(['# file filed', '# files filed'], ['# archivo archivado', '# archivos archivados']),
  discard: say('Discard', 'Descartar'),
  discardTitle: (from: string) => say(`Discard the mail from ${from}?`, `¿Descartar el correo de ${from}?`),
  discardHelp: say(
    'Valija deletes nothing in the mailbox. You can fetch the files again from the mail’s page.',
    'Valija no borra nada del buzón. Puedes volver a descargar los archivos desde la página del correo.',
  ),
  allFromSender: say('All that waits from this address', 'Todo lo pendiente de esta dirección'),
  block: say('Likewise, and block the address for this company', 'Lo mismo, y bloquear la dirección para esta empresa'),
  discarded: counting(['# file discarded', '# files discarded'], ['# archivo descartado', '# archivos descartados']),
  assign: say('Assign', 'Asignar'),
  reassign: say('Give to another company', 'Pasar a otra empresa'),
  assignTitle: (from: string) => say(`Whose is the mail from ${from}?`, `¿De qué empresa es el correo de ${from}?`),
  approveToo: say('Approve these files too', 'Aprobar también estos archivos'),
  approveTooHelp: say(
    'Otherwise they wait for approval there, unless that company knows the sender.',
    'Si no, esperarán allí su aprobación, salvo que esa empresa conozca al remitente.',
  ),
  assigned: counting(['# file assigned', '# files assigned'], ['# archivo asignado', '# archivos asignados']),
  chooseCompany: say('Choose a company.', 'Elige una empresa.'),
  chooseFiles: say('Choose at least one file.', 'Elige al menos un archivo.'),
  decidedAlready: say(
    'These files no longer wait here. Close this, and look at the mail again.',
    'Estos archivos ya no están pendientes. Cierra esta ventana y vuelve a mirar el correo.',
  ),
};

export const mailSenders = {
  title: say('Approved and blocked senders', 'Remitentes aprobados y bloqueados'),
  description: say('A peer’s e-mail address needs no approval.', 'El correo de un contacto no necesita aprobación.'),
  decisions: { approved: say('Approved', 'Aprobado'), blocked: say('Blocked', 'Bloqueado') },
  forget: say('Take back', 'Retirar'),
  forgetTitle: (address: string) =>
    say(`Take back the decision on ${address}?`, `¿Retirar la decisión sobre ${address}?`),
  forgetHelp: say(
    'Its next mails wait for approval, unless it is a peer’s address. Earlier ones stay as they are.',
    'Sus próximos correos esperarán aprobación, salvo que sea de un contacto. Los anteriores quedan como están.',
  ),
  forgotten: say('Decision taken back', 'Decisión retirada'),
};

export const mailboxes = {
  title: mail.tabs.mailboxes,
  description: say(
    'Valija reads a mailbox, and never deletes, moves or marks its mail.',
    'Valija lee el buzón y nunca borra, mueve ni marca su correo.',
  ),
  empty: say('No mailbox is read', 'No se lee ningún buzón'),
  emptyHelp: say(
    'Add one, and the invoices that suppliers mail to it become documents.',
    'Añade uno y las facturas que los proveedores envíen a él pasarán a ser documentos.',
  ),
  noneOwn: say(
    'It has none of its own. A mailbox of the firm may still bring it mail.',
    'No tiene ninguno propio. Aun así, puede recibir correo por un buzón del despacho.',
  ),
  noneAccessible: say(
    'Your companies have none of their own. A mailbox of the firm may still bring them mail.',
    'Tus empresas no tienen ninguno propio. Aun así, pueden recibir correo por un buzón del despacho.',
  ),
  add: say('Add a mailbox', 'Añadir un buzón'),
  edit: say('Edit the mailbox', 'Editar el buzón'),
  owner: say('Whose mail it gets', 'De quién es su correo'),
  ownerHint: say(
    'The firm’s mail is sorted by each company’s aliases, and then by the tax ids in the invoices.',
    'El correo del despacho se reparte por los alias de cada empresa y, después, por los NIF de las facturas.',
  ),
  wholeFirm: say('The whole firm', 'Todo el despacho'),
  address: say('E-mail address', 'Dirección de correo'),
  folder: say('Folder', 'Carpeta'),
  since: say('Take in mail since', 'Recoger el correo desde'),
  sinceHint: say(
    'If you leave it empty, only mail that arrives from now on is taken in.',
    'Si lo dejas en blanco, solo se recoge el correo que llegue a partir de ahora.',
  ),
  sinceAgainHint: say(
    'An earlier day takes older mail in. Nothing is filed twice.',
    'Con un día anterior se recoge correo más antiguo. Nada se archiva dos veces.',
  ),
  authservId: say('Name of the server that checks senders', 'Nombre del servidor que comprueba remitentes'),
  authservIdHint: say(
    'Your mail server checks whether each mail really comes from its sender’s domain, and signs that note with its name (the authserv-id). Without the name, Valija believes no such note, and every mailed invoice is marked as unverified.',
    'Tu servidor comprueba si cada correo viene realmente del dominio del remitente y firma esa nota con su nombre (authserv-id). Sin el nombre, Valija no se fía de ninguna nota y toda factura recibida por correo queda sin verificar.',
  ),
  seen: (name: string) =>
    say(
      `The latest mail was checked by “${name}”. Use it only if that is your own provider: a sender can write any name there.`,
      `El último correo lo comprobó «${name}». Úsalo solo si es tu propio proveedor: un remitente puede poner ahí cualquier nombre.`,
    ),
  useSeen: say('Use this name', 'Usar este nombre'),
  provesNobody: say(
    'It proves no sender. Edit it, and name the server that checks them.',
    'No comprueba remitentes. Edítalo e indica el servidor que los comprueba.',
  ),
  alreadyRead: say('This folder of this account is read already.', 'Esta carpeta de esta cuenta ya se está leyendo.'),
  states: {
    working: say('Connected', 'Conectado'),
    starting: say('Connecting', 'Conectando'),
    failing: say('Failing', 'Con fallos'),
    paused: say('Paused', 'En pausa'),
  },
  checked: say('Last read in full', 'Leído por completo'),
  nextAttempt: say('Next try', 'Próximo intento'),
  pause: say('Pause', 'Pausar'),
  paused: say('Mailbox paused', 'Buzón en pausa'),
  resume: say('Resume', 'Reanudar'),
  resumed: say('Mailbox resumed', 'Buzón reanudado'),
  test: say('Test', 'Probar'),
  testTitle: (address: string) => say(`Test of ${address}`, `Prueba de ${address}`),
  works: say('Valija has signed in and opened the folder.', 'Valija se ha identificado y ha abierto la carpeta.'),
  remove: say('Remove', 'Quitar'),
  removeTitle: (address: string) => say(`Stop reading ${address}?`, `¿Dejar de leer ${address}?`),
  removeHelp: say(
    'Valija forgets its password. Its documents stay, and so does what waits for a decision.',
    'Valija olvida su contraseña. Sus documentos se conservan, igual que lo pendiente de decisión.',
  ),
  removed: say('Mailbox removed', 'Buzón quitado'),
  failing: (address: string) => say(`The mailbox ${address} is failing`, `El buzón ${address} tiene fallos`),
  moreFailing: counting(
    ['# more mailbox is failing', '# more mailboxes are failing'],
    ['# buzón más tiene fallos', '# buzones más tienen fallos'],
  ),
  errors: {
    ...proxySentences,
    dns: say(
      'The server’s name was not found. Check its spelling.',
      'No se encontró el nombre del servidor. Revisa cómo está escrito.',
    ),
    guard: say(
      'The server is not on a public address. Ask the operator to allow its network.',
      'El servidor no tiene una dirección pública. Pide al operador que permita su red.',
    ),
    connect: say(
      'The server does not answer, or has hung up. Check the server and the port.',
      'El servidor no responde o ha cortado la conexión. Revisa el servidor y el puerto.',
    ),
    tls: say(
      'No encrypted connection could be made. Check the port, the encryption and the server’s certificate.',
      'No se pudo cifrar la conexión. Revisa el puerto, el cifrado y el certificado del servidor.',
    ),
    oauth: say(
      'The provider gave no access token. Check the OAuth fields, or give a new refresh token.',
      'El proveedor no dio un token de acceso. Revisa los campos de OAuth o indica otro token de actualización.',
    ),
    login: say(
      'The server refused the user name or the password. Edit the mailbox, and give them again.',
      'El servidor rechazó el usuario o la contraseña. Edita el buzón y vuelve a escribirlos.',
    ),
    folder: say('The folder cannot be opened. Check its name.', 'No se puede abrir la carpeta. Revisa su nombre.'),
    mailbox_full: say(
      'The mailbox is full, so senders get their mail back. Make room in it: Valija deletes nothing.',
      'El buzón está lleno y el correo se devuelve a los remitentes. Libera espacio: Valija no borra nada.',
    ),
    storage_quota: say(
      'The firm’s storage here is full. The mail waits in the mailbox until there is room.',
      'El almacenamiento del despacho está lleno. El correo espera en el buzón hasta que haya sitio.',
    ),
  },
  otherError: say(
    'The gateway had a fault, and will try again. If this stays, tell the operator.',
    'La pasarela tuvo un fallo y volverá a intentarlo. Si persiste, avisa al operador.',
  ),
};
