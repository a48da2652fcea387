import { counting, say, textFor } from './say.js';

export const roles = {
  viewer: {
    name: say('Viewer', 'Lector'),
    help: say('Reads and downloads. Changes nothing.', 'Consulta y descarga. No cambia nada.'),
  },
  member: {
    name: say('Member', 'Miembro'),
    help: say(
      'Also sends, and manages companies, peers, webhooks and keys. Through the API, can shorten retention and lift legal holds.',
      'Además envía y gestiona empresas, contactos, webhooks y claves. Por la API puede acortar el plazo de conservación y levantar retenciones legales.',
    ),
  },
  owner: {
    name: say('Owner', 'Propietario'),
    help: say(
      'Also manages users and moves companies. Only owners set retention and lift legal holds in the dashboard.',
      'Además gestiona usuarios y traslada empresas. En el panel, solo un propietario fija la conservación y levanta retenciones legales.',
    ),
  },
};

export function roleName(role: string): string {
  return textFor(roles, role)?.name ?? role;
}

export const settings = {
  general: say('General', 'General'),
  account: say('Account', 'Cuenta'),
  firm: say('Your firm', 'Tu despacho'),
  firmHelp: say(
    'Your own users see this name, and so does your sign-in page if you have a provider.',
    'Este nombre lo ven tus usuarios, y aparece en tu página de inicio de sesión si tienes un proveedor.',
  ),
  usage: say('Usage', 'Uso'),
  usageHelp: say('The operator sets the limits.', 'Los límites los fija el operador.'),
  storage: say('Storage', 'Almacenamiento'),
  queued: say('Queued documents', 'Documentos en cola'),
  requestRate: say('Requests a second', 'Peticiones por segundo'),
  usedOf: (used: string, limit: string) => say(`${used} of ${limit}`, `${used} de ${limit}`),

  profile: say('Profile', 'Perfil'),
  changePassword: say('Change password', 'Cambiar contraseña'),
  changePasswordHelp: say('This signs you out everywhere else.', 'Se cerrará tu sesión en los demás dispositivos.'),
  currentPassword: say('Current password', 'Contraseña actual'),
  newPassword: say('New password', 'Contraseña nueva'),
  wrongPassword: say('The current password is wrong.', 'La contraseña actual no es correcta.'),
  passwordChanged: say('Password changed', 'Contraseña cambiada'),
};

export const retention = {
  title: say('Retention', 'Conservación'),
  help: say(
    'How long a document’s content is kept after it is delivered, received or filed. Its record and receipt always stay.',
    'Cuánto tiempo se guarda el contenido de un documento tras entregarse, recibirse o archivarse. Su registro y su acuse se conservan siempre.',
  ),
  forever: say('Keep for ever', 'Conservar siempre'),
  limited: say('Erase after a time', 'Borrar pasado un plazo'),
  days: say('Days', 'Días'),
  daysHint: say(
    'Tax law sets how long invoices must be kept. Six years are 2,192 days.',
    'La ley fija cuánto deben conservarse las facturas. Seis años son 2.192 días.',
  ),
  dayCount: counting(['# day', '# days'], ['# día', '# días']),
  confirmTitle: counting(
    ['Erase content after # day?', 'Erase content after # days?'],
    ['¿Borrar el contenido pasado # día?', '¿Borrar el contenido pasados # días?'],
  ),
  confirmHelp: (firm: string, cutoff: string) =>
    say(
      `This applies to all the companies of ${firm}. What was delivered or received before ${cutoff} is past that time now, and later documents follow as they age.`,
      `Se aplica a todas las empresas de ${firm}. Lo entregado o recibido antes del ${cutoff} ya supera ese plazo, y el resto lo irá superando con el tiempo.`,
    ),
  erases: counting(
    ['# document loses its content for good.', '# documents lose their content for good.'],
    ['# documento perderá su contenido para siempre.', '# documentos perderán su contenido para siempre.'],
  ),
  erasesNone: say('No document loses its content now.', 'Ningún documento pierde ahora su contenido.'),
  spares: counting(
    ['# document under legal hold is spared.', '# documents under legal hold are spared.'],
    ['Se conserva # documento con retención legal.', 'Se conservan # documentos con retención legal.'],
  ),
  confirm: say('Erase older content', 'Borrar el contenido antiguo'),
};

export const users = {
  title: say('Users', 'Usuarios'),
  help: say('Who can sign in, and what they may do.', 'Quién puede entrar y qué puede hacer.'),
  user: say('User', 'Usuario'),
  role: say('Role', 'Rol'),
  you: say('You', 'Tú'),
  invitedUntil: (time: string) => say(`Invited until ${time}`, `Invitado hasta el ${time}`),
  invitationExpired: say('Needs a new link', 'Necesita un enlace nuevo'),
  inviteAgain: say('Invite again', 'Volver a invitar'),
  companyCount: counting(['# company', '# companies'], ['# empresa', '# empresas']),
  limitTo: say('Limit to companies', 'Limitar a ciertas empresas'),
  limitToHint: say('With none chosen, it is all of them.', 'Si no eliges ninguna, tendrá acceso a todas.'),
  removeCompany: say('Take this company off', 'Quitar esta empresa'),
  invite: say('Invite user', 'Invitar usuario'),
  inviteSubmit: say('Create invitation', 'Crear invitación'),
  edit: say('Edit user', 'Editar usuario'),
  link: say('Link', 'Enlace'),
  linkTitle: say('Pass this link on', 'Haz llegar este enlace'),
  resetLink: say('Make a password link', 'Crear enlace de contraseña'),
  remove: say('Remove user', 'Eliminar usuario'),
  removeTitle: (email: string) => say(`Remove ${email}?`, `¿Eliminar a ${email}?`),
  removeHelp: say(
    'They are signed out at once. API keys that they made go on working.',
    'Su sesión se cerrará de inmediato. Las claves de API que haya creado seguirán funcionando.',
  ),
  removed: say('User removed', 'Usuario eliminado'),
};

export const apiKeys = {
  title: say('API keys', 'Claves de API'),
  help: say(
    'With a key, a program can send and fetch documents.',
    'Con una clave, un programa puede enviar y recoger documentos.',
  ),
  empty: say('No API keys', 'No hay claves de API'),
  create: say('Create key', 'Crear clave'),
  created: say('Key created', 'Clave creada'),
  createdHelp: say(
    'Programs send it as “Authorization: Bearer …”.',
    'Los programas la envían como «Authorization: Bearer …».',
  ),
  nameHint: say('The program that will use it.', 'El programa que la va a usar.'),
  permissions: say('Permissions', 'Permisos'),
  noPermission: say('Tick at least one permission.', 'Marca al menos un permiso.'),
  scopes: {
    read: {
      name: say('Read', 'Leer'),
      help: say('Documents, companies, peers and events.', 'Documentos, empresas, contactos y eventos.'),
    },
    send: {
      name: say('Send', 'Enviar'),
      help: say('Send, retry and cancel documents.', 'Enviar, reintentar y cancelar documentos.'),
    },
    manage: {
      name: say('Manage', 'Gestionar'),
      help: say(
        'Change companies, peers, webhooks and keys, shorten retention and lift legal holds.',
        'Cambiar empresas, contactos, webhooks y claves, acortar el plazo de conservación y levantar retenciones legales.',
      ),
    },
  },
  expires: say('Expires', 'Caduca'),
  expired: say('Expired', 'Caducada'),
  lastUsed: say('Last used', 'Último uso'),
  rename: say('Rename', 'Cambiar el nombre'),
  revoke: say('Revoke key', 'Revocar clave'),
  revokeTitle: (name: string) => say(`Revoke “${name}”?`, `¿Revocar «${name}»?`),
  revokeHelp: say(
    'Every program that uses it is refused from now on.',
    'Los programas que la usen dejarán de tener acceso de inmediato.',
  ),
  revoked: say('Key revoked', 'Clave revocada'),
};
