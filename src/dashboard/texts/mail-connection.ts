import { say } from './say.js';

export const mailConnection = {
  provider: say('Provider', 'Proveedor'),
  otherProvider: say('Another server', 'Otro servidor'),
  providerHints: {
    gmail: say(
      'Use an app password, which needs 2-step verification. The account’s own password does not work.',
      'Usa una contraseña de aplicación, que requiere la verificación en dos pasos. La de la cuenta no sirve.',
    ),
    microsoft: say(
      'Register an app in Microsoft Entra, and put your directory’s id in place of TENANT in the token URL.',
      'Registra una aplicación en Microsoft Entra y pon el id de tu directorio en lugar de TENANT en la URL de tokens.',
    ),
  },
  host: say('Server', 'Servidor'),
  port: say('Port', 'Puerto'),
  security: say('Encryption', 'Cifrado'),
  securities: {
    tls: 'TLS',
    starttls: 'STARTTLS',
    none: say('None (only on the gateway’s machine)', 'Ninguno (solo en el equipo de la pasarela)'),
  },
  login: say('Sign in with', 'Identificarse con'),
  logins: {
    password: say('A password', 'Una contraseña'),
    oauth: 'OAuth',
    none: say('Nothing', 'Nada'),
  },
  username: say('User name', 'Usuario'),
  usernameHint: say('Leave it empty if it is the e-mail address.', 'Déjalo en blanco si es la dirección de correo.'),
  password: say('Password', 'Contraseña'),
  tokenUrl: say('Token URL', 'URL de tokens'),
  clientId: say('Client id', 'Id de cliente'),
  clientSecret: say('Client secret', 'Secreto de cliente'),
  scope: say('Scope', 'Ámbito'),
  refreshToken: say('Refresh token', 'Token de actualización'),
  refreshTokenHint: say(
    'Without it, the app signs in with its own secret.',
    'Sin él, la aplicación se identifica con su propio secreto.',
  ),
  secretKept: say(
    'Leave it empty to keep the stored one. If you change the server or the user, give it again.',
    'Déjalo en blanco para conservar el valor guardado. Si cambias el servidor o el usuario, vuelve a escribirlo.',
  ),
  notPublic: say(
    'That server is not on a public address. Use another, or ask the operator to allow its network.',
    'Ese servidor no tiene una dirección pública. Usa otro o pide al operador que permita su red.',
  ),
};
