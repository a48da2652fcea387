import type { OperationId } from '../../client/index.js';
import { formatMoney } from '../formats/numbers.js';
import { channels } from './channels.js';
import { clients } from './register/worklist.js';
import { counting, say, textFor } from './say.js';
import { roleName, users } from './settings.js';

/** What another company does here, with an invitation or as an introducer. */
type PeerAction = 'useInvitation' | 'takeInvitation' | 'refuseInvitation' | 'introducePeer' | 'withdrawPeer';

/**
 * The operations that the audit log records. Reads are left out, except downloads. A sent document is its own record.
 */
type Recorded =
  | Exclude<
      OperationId,
      | `get${string}`
      | `list${string}`
      | 'countDocuments'
      | 'findParties'
      | 'sendDocument'
      | 'readLink'
      | 'requestPasswordLink'
      | 'startProviderSignIn'
      | 'setUpTwoStep'
      | 'readImportColumns'
      | `preview${string}`
    >
  | 'answerAsGuest'
  | 'uploadAsGuest'
  | PeerAction
  | 'recheckUser'
  | 'getDocumentContent'
  | 'getDocumentAsPdf'
  | 'getAs2CertificateFile'
  | 'getMailFileContent'
  | 'getInvoicePdf'
  | 'getInvoiceAttachment'
  | 'getDocumentEvidence';

export const audit = {
  help: say(
    'Who changed or downloaded what. Nobody can alter it.',
    'Quién cambió o descargó qué. Nadie puede alterarla.',
  ),
  empty: say('Nothing recorded yet', 'Todavía no hay nada registrado'),
  since: say('From', 'Desde'),
  until: say('To', 'Hasta'),
  emptyPeriod: say('Nothing was recorded on these dates', 'No hay nada registrado en estas fechas'),
  backwards: say('“From” is later than “To”', '«Desde» es posterior a «Hasta»'),
  allDates: say('Show all dates', 'Ver todas las fechas'),
  action: say('Action', 'Acción'),
  subject: say('Subject', 'Sobre'),
  withOthers: (action: string) => say(`${action}, with other changes`, `${action}, con otros cambios`),
  added: counting(['# row added', '# rows added'], ['# fila añadida', '# filas añadidas']),
  updated: counting(['# updated', '# updated'], ['# actualizada', '# actualizadas']),
  actor: say('By', 'Quién'),
  peerActor: (deviceId: string) => say(`Peer ${deviceId}`, `Contacto ${deviceId}`),
  providerActor: (name: string) => say(`Provider: ${name}`, `Proveedor: ${name}`),
  from: say('From', 'Desde'),
  path: say('Route', 'Ruta'),
  changes: say('Fields', 'Campos'),
};

export const actionNames: Record<Recorded, string> = {
  signIn: say('Signed in', 'Inició sesión'),
  signOut: say('Signed out', 'Cerró sesión'),
  redeemLink: say('Set a password by a link', 'Eligió contraseña con un enlace'),
  changePassword: say('Changed their password', 'Cambió su contraseña'),
  signInByProvider: say('Signed in through the provider', 'Inició sesión con el proveedor'),
  connectProvider: say('Connected their account to the provider', 'Conectó su cuenta al proveedor'),
  recheckUser: say('Changed a user’s access', 'Cambió el acceso de un usuario'),
  turnOnTwoStep: say('Turned on two-step sign-in', 'Activó la verificación en dos pasos'),
  turnOffTwoStep: say('Turned off two-step sign-in', 'Desactivó la verificación en dos pasos'),
  renewRecoveryCodes: say('Replaced their recovery codes', 'Renovó sus códigos de recuperación'),
  resetTwoStep: say('Turned off a user’s two-step sign-in', 'Desactivó la verificación en dos pasos de un usuario'),
  changeSignInSettings: say('Changed the sign-in settings', 'Cambió los ajustes de inicio de sesión'),
  setSignInProvider: say('Set up the sign-in provider', 'Configuró el proveedor de identidad'),
  deleteSignInProvider: say('Removed the sign-in provider', 'Eliminó el proveedor de identidad'),
  testSignInProvider: say('Tested the sign-in provider', 'Probó el proveedor de identidad'),
  changeWorklistMail: say('Changed their worklist mail', 'Cambió su correo de tareas pendientes'),
  getDocumentContent: say('Opened a document', 'Abrió un documento'),
  getDocumentAsPdf: say('Viewed a PDF original', 'Vio un original en PDF'),
  getInvoicePdf: say('Downloaded an invoice’s copy for reading', 'Descargó la copia para lectura de una factura'),
  getInvoiceAttachment: say('Downloaded an invoice’s attachment', 'Descargó un adjunto de una factura'),
  getDocumentEvidence: say('Downloaded a document’s evidence', 'Descargó el justificante de un documento'),
  exportDocuments: say('Exported a list of documents', 'Exportó una lista de documentos'),
  exportInvoices: say('Exported a list of invoices', 'Exportó una lista de facturas'),
  exportInvoiceOriginals: say('Exported the originals of invoices', 'Exportó los originales de facturas'),
  exportQuarter: say("Downloaded a quarter's books and originals", 'Descargó los libros y originales de un trimestre'),
  exportOriginals: say('Exported original files', 'Exportó archivos originales'),
  createGuestLink: say('Made a guest link to a document', 'Creó un enlace de invitado a un documento'),
  createUploadLink: say('Made an upload link', 'Creó un enlace de subida'),
  revokeGuestLink: say('Revoked a link', 'Revocó un enlace'),
  answerAsGuest: say('Answered an invoice through a link', 'Respondió a una factura con un enlace'),
  uploadAsGuest: say('Uploaded files through a link', 'Subió archivos con un enlace'),
  retryDocument: say('Retried a document', 'Reintentó un documento'),
  retryDocuments: say('Retried several documents', 'Reintentó varios documentos'),
  cancelDocument: say('Cancelled a document', 'Canceló un documento'),
  uploadDocument: say('Uploaded a document', 'Subió un documento'),
  uploadFiles: say('Uploaded a file', 'Subió un archivo'),
  typeInvoice: say('Typed an invoice', 'Introdujo una factura a mano'),
  untypeInvoice: say('Removed a typed invoice', 'Quitó una factura introducida a mano'),
  discardDocument: say('Discarded a document', 'Excluyó un documento'),
  restoreDocument: say('Restored a discarded document', 'Recuperó un documento excluido'),
  readDocumentAgain: say('Had a document read again', 'Pidió volver a leer un documento'),
  dismissDocument: say('Dismissed a failed document', 'Descartó un documento fallido'),
  undismissDocument: say('Brought back a dismissed document', 'Recuperó un documento descartado'),
  confirmSeller: say('Confirmed who an invoice is from', 'Confirmó de quién es una factura'),
  confirmAccounts: say('Confirmed an invoice’s bank account', 'Confirmó la cuenta bancaria de una factura'),
  unconfirmAccounts: say(
    'Withdrew the confirmation of a bank account',
    'Retiró la confirmación de una cuenta bancaria',
  ),
  holdDocument: say('Put a document under legal hold', 'Aplicó retención legal a un documento'),
  releaseDocument: say('Lifted a legal hold', 'Levantó una retención legal'),
  setInvoiceStatus: say('Set an invoice’s status', 'Cambió el estado de una factura'),
  createCompany: say('Added a company', 'Añadió una empresa'),
  changeCompany: say('Changed a company', 'Modificó una empresa'),
  deleteCompany: say('Retired a company', 'Dio de baja una empresa'),
  exportCompany: say('Moved a company out', 'Trasladó una empresa'),
  importCompany: say('Brought a company in', 'Trajo una empresa'),
  importCompaniesCsv: say('Uploaded a sheet of companies', 'Subió una hoja de empresas'),
  setCompanyPort: say('Gave a company a port', 'Asignó un puerto a una empresa'),
  deleteCompanyPort: say('Took a company’s port away', 'Retiró el puerto de una empresa'),
  createPeer: say('Added a peer', 'Añadió un contacto'),
  changePeer: say('Changed a peer', 'Modificó un contacto'),
  setTestPartner: say('Set up the test partner', 'Configuró el contacto de prueba'),
  deleteTestPartner: say('Removed the test partner', 'Eliminó el contacto de prueba'),
  requestTestInvoice: say('Asked for a test invoice', 'Pidió una factura de prueba'),
  bookDocument: say('Marked a document as booked', 'Marcó un documento como contabilizado'),
  unbookDocument: say('Marked a document as not booked', 'Marcó un documento como no contabilizado'),
  deletePeer: say('Removed a peer', 'Eliminó un contacto'),
  exportCompaniesCsv: say('Exported the list of companies', 'Exportó la lista de empresas'),
  exportPeersCsv: say('Exported a list of peers', 'Exportó una lista de contactos'),
  importPeersCsv: say('Uploaded a sheet of peers', 'Subió una hoja de contactos'),
  resendToPeer: say('Sent past documents again', 'Reenvió documentos anteriores'),
  compareLedger: say('Asked to compare the documents with a peer', 'Pidió comparar los documentos con un contacto'),
  resumeHealing: say('Resumed recovery with a peer', 'Reanudó la recuperación con un contacto'),
  approveHealing: say('Let a peer recover old documents', 'Permitió a un contacto recuperar documentos antiguos'),
  withdrawHealingApproval: say('Withdrew that approval from a peer', 'Retiró ese permiso a un contacto'),
  dismissDifferences: say('Dismissed the differences with a peer', 'Descartó las diferencias con un contacto'),
  undismissDifferences: say(
    'Brought back the differences with a peer',
    'Recuperó el aviso de diferencias con un contacto',
  ),
  giveUpDocument: say('Gave a document up', 'Desistió de enviar un documento'),
  reviewDocument: say('Reviewed a recovered document', 'Revisó un documento recuperado'),
  unreviewDocument: say('Undid the review of a recovered document', 'Deshizo la revisión de un documento recuperado'),
  changeDeployment: say('Changed the deployment', 'Modificó la instalación'),
  requestBackup: say('Asked for a backup', 'Pidió una copia de seguridad'),
  testPeer: say('Tested a connection', 'Probó una conexión'),
  testPeers: say('Tested a connection', 'Probó una conexión'),
  acceptPendingPeer: say('Accepted a pending peer', 'Aceptó a un contacto pendiente'),
  ignorePendingPeer: say('Ignored a pending peer', 'Ignoró a un contacto pendiente'),
  deletePendingPeer: say('Forgot a pending peer', 'Descartó a un contacto pendiente'),
  decideOnPendingPeers: say('Decided on several pending peers', 'Decidió sobre varios contactos pendientes'),
  createInvitation: say('Invited a partner', 'Invitó a otra empresa'),
  mailInvitation: say('Asked to mail an invitation', 'Pidió enviar una invitación por correo'),
  revokeInvitation: say('Revoked an invitation', 'Revocó una invitación'),
  acceptInvitation: say('Accepted a partner’s code', 'Aceptó el código de otra empresa'),
  dismissRefusedInvitation: say('Dismissed a refused code', 'Descartó un código rechazado'),
  giveUpInvitation: say('Gave up an invitation', 'Desistió de una invitación'),
  actOnInvoices: say('Acted on several invoices', 'Actuó sobre varias facturas'),
  addPayment: say('Recorded a payment', 'Anotó un pago'),
  deletePayment: say('Took a payment back', 'Anuló un pago'),
  addCollection: say('Recorded a collection', 'Anotó un cobro'),
  deleteCollection: say('Took a collection back', 'Anuló un cobro'),
  sendReminder: say('Asked for a reminder to be mailed', 'Pidió enviar un recordatorio de pago'),
  setBookSettings: say('Changed the settings of the VAT books', 'Cambió los ajustes de los libros de IVA'),
  setBookChoices: say('Corrected an invoice in the VAT books', 'Corrigió una factura en los libros de IVA'),
  closeQuarter: say('Closed a quarter', 'Cerró un trimestre'),
  reopenQuarter: say('Reopened a quarter', 'Reabrió un trimestre'),
  exportBooks: say('Downloaded the VAT books', 'Descargó los libros de IVA'),
  pairCompanies: say('Paired two of the firm’s companies', 'Vinculó dos empresas del despacho'),
  useInvitation: say('Used an invitation', 'Usó una invitación'),
  takeInvitation: say('Confirmed its invitation', 'Confirmó su invitación'),
  refuseInvitation: say('Refused a code', 'Rechazó un código'),
  introducePeer: say('Introduced a peer', 'Presentó un contacto'),
  withdrawPeer: say('Withdrew an introduced peer', 'Retiró un contacto presentado'),
  setAs2Identity: say('Set a company’s AS2 id', 'Estableció el identificador AS2 de una empresa'),
  deleteAs2Identity: say('Switched AS2 off for a company', 'Desactivó AS2 en una empresa'),
  rotateAs2Url: say('Made a new AS2 URL', 'Generó una URL de AS2 nueva'),
  createAs2Certificate: say('Added an AS2 certificate', 'Añadió un certificado AS2'),
  getAs2CertificateFile: say('Downloaded an AS2 certificate', 'Descargó un certificado AS2'),
  signWithAs2Certificate: say('Chose the AS2 certificate that signs', 'Eligió el certificado AS2 que firma'),
  deleteAs2Certificate: say('Deleted an AS2 certificate', 'Eliminó un certificado AS2'),
  createMailbox: say('Added a mailbox', 'Añadió un buzón'),
  changeMailbox: say('Changed a mailbox', 'Modificó un buzón'),
  deleteMailbox: say('Removed a mailbox', 'Quitó un buzón'),
  testMailbox: say('Tested a mailbox', 'Probó un buzón'),
  getMailFileContent: say('Opened a mail’s waiting file', 'Abrió un archivo pendiente de un correo'),
  approveMail: say('Approved a mail', 'Aprobó un correo'),
  discardMail: say('Discarded a mail', 'Descartó un correo'),
  assignMail: say('Gave a mail’s files to a company', 'Asignó los archivos de un correo a una empresa'),
  fetchMailAgain: say('Had a mail fetched again', 'Pidió volver a descargar un correo'),
  dismissMail: say('Dismissed a mail’s problem', 'Dio por visto el problema de un correo'),
  undismissMail: say('Brought back a mail’s problem', 'Reabrió el problema de un correo'),
  decideOnMailSender: say('Decided on a sender', 'Decidió sobre un remitente'),
  forgetMailSender: say('Took back a decision on a sender', 'Retiró una decisión sobre un remitente'),
  createWebhook: say('Added a webhook', 'Añadió un webhook'),
  changeWebhook: say('Changed a webhook', 'Modificó un webhook'),
  deleteWebhook: say('Deleted a webhook', 'Eliminó un webhook'),
  rotateWebhookSecret: say('Rotated a webhook’s secret', 'Renovó el secreto de un webhook'),
  testWebhook: say('Tested a webhook', 'Probó un webhook'),
  replayWebhookEvent: say('Replayed an event', 'Reenvió un evento'),
  recoverWebhookEvents: say('Recovered missed events', 'Recuperó eventos no recibidos'),
  forgetMissedEvents: say(
    'Gave up the events that a webhook missed',
    'Renunció a los eventos que un webhook no recibió',
  ),
  backfillWebhookEvents: say('Sent earlier events', 'Envió eventos anteriores'),
  setTenantMailServer: say('Set the firm’s mail server', 'Configuró el servidor de correo del despacho'),
  deleteTenantMailServer: say('Removed the firm’s mail server', 'Quitó el servidor de correo del despacho'),
  testTenantMailServer: say('Asked for a test mail', 'Pidió un correo de prueba'),
  setCompanyMailServer: say('Set a company’s mail server', 'Configuró el servidor de correo de una empresa'),
  deleteCompanyMailServer: say('Removed a company’s mail server', 'Quitó el servidor de correo de una empresa'),
  testCompanyMailServer: say('Asked for a test mail', 'Pidió un correo de prueba'),
  inviteUser: say('Invited a user', 'Invitó a un usuario'),
  changeUser: say('Changed a user', 'Modificó un usuario'),
  deleteUser: say('Removed a user', 'Eliminó un usuario'),
  createUserLink: say('Made a password link', 'Creó un enlace de contraseña'),
  createApiKey: say('Created an API key', 'Creó una clave de API'),
  changeApiKey: say('Renamed an API key', 'Renombró una clave de API'),
  deleteApiKey: say('Revoked an API key', 'Revocó una clave de API'),
  changeOwnTenant: say('Changed the settings', 'Modificó los ajustes'),
  createTenant: say('Created the tenant', 'Creó el despacho'),
  changeTenant: say('Changed the tenant', 'Modificó el despacho'),
  deleteTenant: say('Deleted a tenant', 'Eliminó un despacho'),
  createTenantApiKey: say('Issued an API key', 'Emitió una clave de API'),
  createOwnerLink: say('Made a link for an owner', 'Creó un enlace de propietario'),
  createOwnerResetLink: say('Made a link for an owner’s password', 'Creó un enlace de contraseña de propietario'),
};

type Wording = (value: unknown, fields: Record<string, unknown>) => string | undefined;

/** Words a field's values one by one. */
const byValue =
  (texts: Record<string, string>): Wording =>
  (value) =>
    textFor(texts, String(value));

const senderDecisions = {
  approved: say('Approved a sender', 'Aprobó a un remitente'),
  blocked: say('Blocked a sender', 'Bloqueó a un remitente'),
};

const keptFor = counting(
  ['Set content to be erased after # day', 'Set content to be erased after # days'],
  ['Mandó borrar el contenido tras # día', 'Mandó borrar el contenido tras # días'],
);

const ruleCount = counting(['# rule', '# rules'], ['# regla', '# reglas']);

const retentionDays: Wording = (days) =>
  typeof days === 'number'
    ? keptFor(days)
    : say('Set content to be kept for ever', 'Mandó conservar siempre el contenido');

const aboutQuarter =
  (word: (name: string) => string): Wording =>
  (quarter, { year }) =>
    word(clients.quarterName(Number(year), Number(quarter)));

/** The entry does not have the invoice's currency. */
const aboutAmount =
  (word: (amount: string) => string): Wording =>
  (amount) =>
    word(formatMoney(String(amount), null));

/**
 * For an operation that can do opposite things: the fields that tell which it did, the weightiest first. They are read
 * from an entry's `changes`, and take the place of the operation's name.
 */
export const fieldActionNames: Partial<Record<Recorded, Record<string, Wording>>> = {
  changeDeployment: {
    sendingPaused: byValue({
      true: say('Paused all sending', 'Pausó todos los envíos'),
      false: say('Resumed all sending', 'Reanudó todos los envíos'),
    }),
  },
  changeTenant: {
    suspended: byValue({
      true: say('Suspended the tenant', 'Suspendió el despacho'),
      false: say('Resumed the tenant', 'Reactivó el despacho'),
    }),
    retentionDays,
  },
  changeOwnTenant: {
    retentionDays,
    timeZone: (zone) => say(`Set the time zone to ${String(zone)}`, `Cambió la zona horaria a ${String(zone)}`),
    worklistFrom: () =>
      say('Changed the day on which the worklist begins', 'Cambió la fecha desde la que cuentan las tareas'),
    answerDays: () => say('Changed the days to answer an invoice', 'Cambió el plazo para responder a una factura'),
    holidays: () => say('Changed the holidays', 'Cambió los festivos'),
  },
  actOnInvoices: {
    action: byValue({
      accept: say('Asked to accept several invoices', 'Pidió aceptar varias facturas'),
      pay: say('Asked to mark several invoices as paid', 'Pidió marcar varias facturas como pagadas'),
      collect: say('Asked to mark several invoices as collected', 'Pidió marcar varias facturas como cobradas'),
    }),
  },
  addPayment: { amount: aboutAmount((amount) => say(`Recorded a payment of ${amount}`, `Anotó un pago de ${amount}`)) },
  addCollection: {
    amount: aboutAmount((amount) => say(`Recorded a collection of ${amount}`, `Anotó un cobro de ${amount}`)),
  },
  setBookChoices: {
    isExcluded: byValue({
      true: say('Kept an invoice out of the VAT books', 'Dejó una factura fuera de los libros de IVA'),
    }),
  },
  closeQuarter: { quarter: aboutQuarter((name) => say(`Closed ${name}`, `Cerró el ${name}`)) },
  reopenQuarter: { quarter: aboutQuarter((name) => say(`Reopened ${name}`, `Reabrió el ${name}`)) },
  changeCompany: {
    mailAliases: () => say('Changed a company’s mail aliases', 'Cambió los alias de correo de una empresa'),
    email: () => say('Changed a company’s e-mail for replies', 'Cambió el correo para respuestas de una empresa'),
  },
  changePeer: {
    channel: (value) => {
      const name = textFor(channels.names, String(value)) ?? String(value);

      return say(`Set a peer’s channel to ${name}`, `Cambió el canal de un contacto a ${name}`);
    },
    email: () => say('Changed a peer’s e-mail address', 'Cambió el correo de un contacto'),
    paused: byValue({
      true: say('Paused a peer', 'Pausó un contacto'),
      false: say('Resumed a peer', 'Reanudó un contacto'),
    }),
    introducer: byValue({
      true: say('Made a peer an introducer', 'Hizo presentador a un contacto'),
      false: say('Stopped trusting an introducer', 'Dejó de confiar en un presentador'),
    }),
    vouching: byValue({
      none: say('Stopped vouching for a peer', 'Dejó de avalar a un contacto'),
      listed: say('Vouched for a peer to those who ask', 'Avaló a un contacto ante quien pregunte'),
      introduced: say('Chose to introduce a peer to the others', 'Decidió presentar un contacto a los demás'),
    }),
    visibility: byValue({
      none: say('Forbade a peer to name the company', 'Prohibió a un contacto dar a conocer la empresa'),
      listed: say(
        'Let a peer name the company to those who ask',
        'Permitió a un contacto nombrar la empresa a quien pregunte',
      ),
      introduced: say('Let a peer introduce the company', 'Permitió a un contacto presentar la empresa'),
    }),
  },
  decideOnPendingPeers: {
    decision: byValue({
      accept: say('Accepted several pending peers', 'Aceptó a varios contactos pendientes'),
      ignore: say('Ignored several pending peers', 'Ignoró a varios contactos pendientes'),
    }),
  },
  changeMailbox: {
    paused: byValue({
      true: say('Paused a mailbox', 'Pausó un buzón'),
      false: say('Resumed a mailbox', 'Reanudó un buzón'),
    }),
  },
  approveMail: { always: byValue({ true: senderDecisions.approved }) },
  discardMail: { block: byValue({ true: senderDecisions.blocked }) },
  decideOnMailSender: { decision: byValue(senderDecisions) },
  changeWebhook: {
    enabled: byValue({
      true: say('Enabled a webhook', 'Activó un webhook'),
      false: say('Disabled a webhook', 'Desactivó un webhook'),
    }),
  },
  changeUser: {
    role: byValue({
      owner: say('Set a user’s role to owner', 'Dio a un usuario el rol de propietario'),
      member: say('Set a user’s role to member', 'Dio a un usuario el rol de miembro'),
      viewer: say('Set a user’s role to viewer', 'Dio a un usuario el rol de lector'),
    }),
  },
  recheckUser: {
    accessEnded: byValue({
      not_confirmed: say(
        'Ended the access of a user whom it no longer confirms',
        'Retiró el acceso a un usuario al que ya no confirma',
      ),
      no_group: say(
        'Ended the access of a user whose groups match no rule',
        'Retiró el acceso a un usuario cuyos grupos no cumplen ninguna regla',
      ),
    }),
    role: (role, { companyIds }) => {
      const name = roleName(String(role)).toLowerCase();
      const reach = Array.isArray(companyIds)
        ? users.companyCount(companyIds.length)
        : say('all companies', 'todas las empresas');

      return say(`Set a user’s role to ${name}, for ${reach}`, `Dio a un usuario el rol de ${name}, para ${reach}`);
    },
  },
  changeSignInSettings: {
    requiresTwoStep: byValue({
      true: say('Required two-step sign-in', 'Exigió la verificación en dos pasos'),
      false: say('Stopped requiring two-step sign-in', 'Dejó de exigir la verificación en dos pasos'),
    }),
  },
  setSignInProvider: {
    rules: (rules, { enabled }) => {
      const state = enabled === true ? say('on', 'activado') : say('off', 'desactivado');

      return `${say('Saved the sign-in provider', 'Guardó el proveedor de identidad')} (${state}, ${ruleCount((rules as unknown[]).length)})`;
    },
  },
  setInvoiceStatus: {
    previousStatus: (previous, { status }) =>
      previous === 'paid' && status === 'accepted'
        ? say('Undid an invoice’s payment', 'Deshizo el pago de una factura')
        : undefined,
    status: byValue({
      accepted: say('Accepted an invoice', 'Aceptó una factura'),
      rejected: say('Rejected an invoice', 'Rechazó una factura'),
      paid: say('Marked an invoice as paid', 'Marcó una factura como pagada'),
    }),
  },
};
