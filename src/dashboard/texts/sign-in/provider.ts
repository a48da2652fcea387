import { counting, say } from '../say.js';

export const provider = {
  tab: say('Sign-in', 'Inicio de sesión'),
  title: say('Sign-in provider', 'Proveedor de identidad'),
  help: say(
    'Your people sign in with the firm’s own accounts, and lose access here within an hour of being removed there.',
    'Tu personal entra con las cuentas del despacho, y pierde el acceso como mucho una hora después de su baja allí.',
  ),
  none: say(
    'There is none. Valija works with Microsoft Entra, Google, Keycloak, Active Directory, and other OpenID providers and LDAP servers.',
    'No hay ninguno. Valija funciona con Microsoft Entra, Google, Keycloak, Active Directory y otros proveedores OpenID y servidores LDAP.',
  ),
  setUp: say('Set up a provider', 'Configurar un proveedor'),
  edit: say('Edit the details', 'Editar los datos'),
  on: say('On', 'Activado'),
  off: say('Off', 'Desactivado'),
  nextSteps: say(
    'While it is off, nobody signs in with it. Test it, add a rule for each group that may enter, and turn it on.',
    'Mientras esté desactivado, nadie entra con él. Pruébalo, añade una regla para cada grupo que pueda entrar y actívalo.',
  ),
  itsUsers: say('Its users', 'Sus usuarios'),
  notReached: counting(
    [
      '# user has a Valija password, and keeps access even if removed at the provider. One owner always keeps a password.',
      '# users have a Valija password, and keep access even if removed at the provider. One owner always keeps a password; the others can press Connect under Settings › Account.',
    ],
    [
      '# usuario tiene contraseña de Valija, y conserva el acceso aunque se le dé de baja en el proveedor. Un propietario siempre conserva su contraseña.',
      '# usuarios tienen contraseña de Valija, y conservan el acceso aunque se les dé de baja en el proveedor. Un propietario siempre conserva la suya; los demás pueden pulsar Conectar en Ajustes › Cuenta.',
    ],
  ),
  failingSince: (name: string, time: string) =>
    say(`${name} has been failing since ${time}`, `${name} falla desde el ${time}`),
  failingHelp: say(
    'Its users lose access an hour after it last confirmed them.',
    'Sus usuarios pierden el acceso una hora después de la última confirmación.',
  ),
  changedElsewhere: say(
    'This has just been changed elsewhere. Close this, and look again.',
    'Esto se acaba de cambiar en otro sitio. Cierra y vuelve a mirarlo.',
  ),

  addresses: say('Addresses', 'Direcciones'),
  signInUrl: say('Sign-in address', 'Dirección de inicio de sesión'),
  signInUrlHint: say('Give it to your people.', 'Dásela a tu personal.'),
  redirectUri: say('Redirect address', 'Dirección de redirección'),
  redirectUriHint: say(
    'Register it at the provider, for a web application with a client secret.',
    'Regístrala en el proveedor, para una aplicación web con secreto de cliente.',
  ),
  otherOrigin: say(
    'This is not the address that you are using now. If your people cannot open it, ask the operator to set VALIJA_PUBLIC_URL.',
    'No es la dirección que estás usando ahora. Si tu personal no puede abrirla, pide al operador que fije VALIJA_PUBLIC_URL.',
  ),

  turnOn: say('Turn on', 'Activar'),
  turnOnTitle: (name: string) => say(`Turn on ${name}?`, `¿Activar ${name}?`),
  turnOnHelp: counting(
    ['Everyone in the group of its # rule can then sign in.', 'Everyone in a group of its # rules can then sign in.'],
    ['Podrá entrar quien esté en el grupo de su # regla.', 'Podrá entrar quien esté en un grupo de sus # reglas.'],
  ),
  noRules: say(
    'It has no rules yet, so it will refuse everyone.',
    'Todavía no tiene reglas, así que rechazará a todo el mundo.',
  ),
  regain: counting(
    ['# user of it can sign in again.', '# users of it can sign in again.'],
    ['# usuario suyo podrá volver a entrar.', '# usuarios suyos podrán volver a entrar.'],
  ),
  turnedOn: say('Provider turned on', 'Proveedor activado'),
  turnOff: say('Turn off', 'Desactivar'),
  turnOffTitle: (name: string) => say(`Turn off ${name}?`, `¿Desactivar ${name}?`),
  turnOffHelp: say('Its details and rules are kept.', 'Se conservan sus datos y sus reglas.'),
  suspends: counting(
    [
      '# user is signed out, and cannot sign in until it is on again.',
      '# users are signed out, and cannot sign in until it is on again.',
    ],
    [
      'Se cerrará la sesión de # usuario, que no podrá entrar hasta que se reactive.',
      'Se cerrará la sesión de # usuarios, que no podrán entrar hasta que se reactive.',
    ],
  ),
  turnedOff: say('Provider turned off', 'Proveedor desactivado'),
  remove: say('Remove the provider', 'Eliminar el proveedor'),
  removeTitle: (name: string) => say(`Remove ${name}?`, `¿Eliminar ${name}?`),
  removeHelp: say(
    'Its details, its secret and its rules are erased, and so are the users whose access has ended.',
    'Se borrarán sus datos, su secreto, sus reglas y los usuarios que ya no tienen acceso.',
  ),
  unties: counting(
    [
      '# user is signed out and untied from it, and must sign in through a new provider or get a password link.',
      '# users are signed out and untied from it, and must sign in through a new provider or get a password link.',
    ],
    [
      '# usuario quedará desvinculado y sin sesión, y tendrá que entrar con un proveedor nuevo o recibir un enlace de contraseña.',
      '# usuarios quedarán desvinculados y sin sesión, y tendrán que entrar con un proveedor nuevo o recibir un enlace de contraseña.',
    ],
  ),
  affectsNobody: say('No user has access through it.', 'Ningún usuario tiene acceso a través de él.'),
  includesYou: say(
    'You sign in with it yourself. You will be signed out, and only an owner with a password can let you back in.',
    'Tú también entras con él. Se cerrará tu sesión, y solo un propietario con contraseña podrá devolverte el acceso.',
  ),
  removed: say('Provider removed', 'Proveedor eliminado'),
};

export const providerForm = {
  product: say('Provider', 'Proveedor'),
  otherOpenId: say('Another OpenID provider', 'Otro proveedor OpenID'),
  otherLdap: say('Another LDAP server', 'Otro servidor LDAP'),
  nameHint: say('Shown on the sign-in page.', 'Se muestra en la página de inicio de sesión.'),
  issuer: say('Issuer', 'Emisor (issuer)'),
  issuerHints: {
    entra: say(
      'With your own directory (tenant) ID, from the application’s overview. Never “common”.',
      'Con el ID de tu directorio (inquilino), que figura en la información general de la aplicación. Nunca «common».',
    ),
    google: say('The same for every Google Workspace.', 'Es el mismo para todos los Google Workspace.'),
    keycloak: say('The address of your realm.', 'La dirección de tu realm.'),
    openId: say(
      'The address before /.well-known/openid-configuration.',
      'La dirección que precede a /.well-known/openid-configuration.',
    ),
  },
  clientId: say('Client ID', 'ID de cliente'),
  clientSecret: say('Client secret', 'Secreto de cliente'),
  groupsClaim: say('Groups claim', 'Campo de grupos (claim)'),
  claimHints: {
    entra: say(
      'Have Entra send the groups that are assigned to the application. Rules name them by their object IDs.',
      'Haz que Entra envíe los grupos asignados a la aplicación. Las reglas los nombran por su ID de objeto.',
    ),
    google: say(
      'Google sends no groups. With “hd”, your Workspace domain is the one group.',
      'Google no envía grupos. Con «hd», tu dominio de Workspace es el único grupo.',
    ),
    keycloak: say(
      '“groups”, from a group membership mapper; or “realm_access.roles”, added to the ID token.',
      '«groups», con un mapper de pertenencia a grupos; o «realm_access.roles», añadido al token de ID.',
    ),
    openId: say(
      'The claim that lists a person’s groups: a name, or a path with dots.',
      'El campo que enumera los grupos de cada persona: un nombre o una ruta con puntos.',
    ),
  },
  scopes: say('Further scopes', 'Ámbitos adicionales (scopes)'),
  scopesHint: say('Besides openid, email and profile.', 'Además de openid, email y profile.'),

  url: say('Server', 'Servidor'),
  urlHint: say('ldaps://, or ldap:// with StartTLS.', 'ldaps://, o ldap:// con StartTLS.'),
  bindDn: say('Service account', 'Cuenta de servicio'),
  bindDnHint: say('Its whole name. It needs only to read.', 'Su nombre completo. Solo necesita leer.'),
  bindPassword: say('Service account’s password', 'Contraseña de la cuenta de servicio'),
  baseDn: say('Search base', 'Base de búsqueda'),
  baseDnHint: say('People and groups are both below it.', 'Las personas y los grupos están por debajo de ella.'),
  certificate: say('Authority’s certificate', 'Certificado de la autoridad'),
  certificateHint: say(
    'As PEM text, if a private authority signed the server’s certificate.',
    'En texto PEM, si el certificado del servidor lo firmó una autoridad privada.',
  ),
  loginAttribute: say('Sign-in attribute', 'Atributo de inicio de sesión'),
  loginAttributeHint: say(
    'If empty, any of uid, sAMAccountName, userPrincipalName and mail.',
    'En blanco, vale cualquiera de uid, sAMAccountName, userPrincipalName y mail.',
  ),
  startTls: say('Use StartTLS with ldap://', 'Usar StartTLS con ldap://'),

  secretNew: say('It is stored encrypted, and never shown.', 'Se guarda con cifrado y nunca se muestra.'),
  secretKept: say('Leave it empty to keep the stored one.', 'Deja el campo en blanco para no cambiar nada.'),
  secretAgain: say(
    'Enter it again: the stored one is never sent to another server, or over another connection.',
    'Hay que volver a escribir este dato: lo guardado nunca se envía a otro servidor ni por otra conexión.',
  ),
  replaces: (name: string) => say(`This replaces ${name}`, `Esto sustituye a ${name}`),
  dropsRules: counting(
    [
      'Its # rule is erased, since groups have other names there.',
      'Its # rules are erased, since groups have other names there.',
    ],
    [
      'Se borrará su # regla, porque allí los grupos se nombran de otra forma.',
      'Se borrarán sus # reglas, porque allí los grupos se nombran de otra forma.',
    ],
  ),
  confirmReplacing: (name: string) => say(`Yes, replace ${name}`, `Sí, sustituir ${name}`),
};
