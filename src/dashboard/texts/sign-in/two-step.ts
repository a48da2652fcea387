import { counting, say } from '../say.js';

export const twoStep = {
  title: say('Two-step sign-in', 'Verificación en dos pasos'),
  help: say(
    'Besides your password, signing in takes a code from an authenticator app on your phone.',
    'Para entrar hace falta, además de la contraseña, un código de una aplicación de autenticación de tu móvil.',
  ),
  on: say('On', 'Activada'),
  off: say('Off', 'Desactivada'),

  code: say('Code', 'Código'),
  codeHint: say(
    'From your authenticator app, or one of your recovery codes.',
    'El de tu aplicación de autenticación, o uno de tus códigos de recuperación.',
  ),
  lostBoth: say(
    'If you have lost both, an owner can turn two-step sign-in off for you. The only owner asks whoever runs this gateway.',
    'Si has perdido ambos, un propietario puede desactivarte la verificación en dos pasos. El único propietario debe pedírselo a quien administra esta pasarela.',
  ),
  recoveryCodeWorks: say('A recovery code works at once.', 'Un código de recuperación sirve desde ya.'),

  turnOn: say('Turn on two-step sign-in', 'Activar la verificación en dos pasos'),
  passwordFirst: say('First confirm that it is you.', 'Primero confirma que eres tú.'),
  continue: say('Continue', 'Continuar'),
  scan: say(
    'Scan this with an authenticator app, or type the key into it.',
    'Escanea esto con una aplicación de autenticación, o escribe en ella la clave.',
  ),
  qrCode: say('QR code for the authenticator app', 'Código QR para la aplicación de autenticación'),
  openApp: say('On this phone: open the app', 'En este móvil: abrir la aplicación'),
  key: say('Key', 'Clave'),
  firstCode: say('Code from the app', 'Código de la aplicación'),
  firstCodeHint: say(
    'Six digits. Turning it on signs you out everywhere else.',
    'Seis cifras. Al activarla se cerrará tu sesión en los demás dispositivos.',
  ),
  wrongFirstCode: say(
    'That code is wrong. Check that the app has the key on this page, which is new after a reload, and that the phone’s clock is right.',
    'El código no es correcto. Comprueba que la aplicación tiene la clave de esta página, que cambia al recargar, y que el móvil está en hora.',
  ),
  startAgain: say('Start again', 'Empezar de nuevo'),
  confirm: say('Turn on', 'Activar'),

  codes: say('Recovery codes', 'Códigos de recuperación'),
  codesHelp: say(
    'Each works once in place of the app’s code. Keep them away from your phone.',
    'Cada uno sirve una vez en lugar del código de la aplicación. Guárdalos fuera del móvil.',
  ),
  shownOnce: say('Save them now: they are not shown again.', 'Guárdalos ahora: no se volverán a mostrar.'),
  download: say('Download', 'Descargar'),
  fileName: say('valija-recovery-codes.txt', 'valija-codigos-de-recuperacion.txt'),
  saved: say('I have saved them', 'Ya los he guardado'),
  codesLeft: counting(
    ['You have # recovery code left.', 'You have # recovery codes left.'],
    ['Te queda # código de recuperación.', 'Te quedan # códigos de recuperación.'],
  ),
  fewLeftHelp: say(
    'Make new ones, so that a lost phone does not lock you out.',
    'Genera otros, para no quedarte sin acceso si pierdes el móvil.',
  ),
  renew: say('New recovery codes', 'Nuevos códigos de recuperación'),
  renewHelp: say('Those that you have now stop working.', 'Los que tienes ahora dejarán de servir.'),
  renewSubmit: say('Replace the codes', 'Sustituir los códigos'),

  turnOff: say('Turn off', 'Desactivar'),
  turnOffTitle: say('Turn off two-step sign-in?', '¿Desactivar la verificación en dos pasos?'),
  turnOffHelp: say(
    'Your password alone will sign you in, and your recovery codes stop working.',
    'Bastará tu contraseña para entrar, y tus códigos de recuperación dejarán de servir.',
  ),
  turnOffRequired: say(
    'Your firm requires it, so you must set it up again at once. That is how you move it to a new phone.',
    'Tu despacho la exige, así que tendrás que configurarla de nuevo enseguida. Así se pasa a un móvil nuevo.',
  ),
  turnedOff: say('Two-step sign-in turned off', 'Verificación en dos pasos desactivada'),

  requiredHelp: (email: string) =>
    say(
      `Your firm requires it. Set it up for ${email} to go on. You need an authenticator app on your phone.`,
      `Tu despacho la exige. Configúrala para ${email} y podrás continuar. Necesitas una aplicación de autenticación en el móvil.`,
    ),
};

/** An owner requires it of the firm. */
export const twoStepRule = {
  help: say(
    'It applies to everyone who types a password here, a directory’s too. For the users of an OpenID provider, require it there.',
    'Se aplica a quien escribe aquí una contraseña, también la de un directorio. A los usuarios de un proveedor OpenID, exígesela allí.',
  ),
  required: say('Required', 'Obligatoria'),
  optional: say('Optional', 'Opcional'),
  lacking: counting(
    ['# user has not set it up.', '# users have not set it up.'],
    ['# usuario no la ha configurado.', '# usuarios no la han configurado.'],
  ),
  noneLacking: say('Everyone who types a password has it.', 'Todos los que entran con contraseña la tienen.'),
  require: say('Require it', 'Exigirla'),
  requireTitle: (firm: string) =>
    say(`Require two-step sign-in at ${firm}?`, `¿Exigir la verificación en dos pasos en ${firm}?`),
  requireHelp: say(
    'From now on, whoever lacks it can do nothing but set it up. API keys go on working.',
    'Desde ahora, quien no la tenga solo podrá configurarla. Las claves de API seguirán funcionando.',
  ),
  includesYou: say(
    'You have not set it up yourself, so have your phone ready.',
    'Tú tampoco la has configurado: ten el móvil a mano.',
  ),
  nowRequired: say('Two-step sign-in is required', 'La verificación en dos pasos es obligatoria'),
  stop: say('Stop requiring it', 'Dejar de exigirla'),
  nowOptional: say('Two-step sign-in is optional', 'La verificación en dos pasos es opcional'),
};

/** How each user signs in, in the list of users. */
export const waysIn = {
  title: say('Signs in with', 'Entra con'),
  provider: say('The provider', 'El proveedor'),
  nothing: say('No password yet', 'Aún sin contraseña'),
  withTwoStep: say('and a second step', 'y un segundo paso'),
  ended: say('No access', 'Sin acceso'),
  ends: {
    not_confirmed: say(
      'The provider no longer confirms them. Access returns if they can sign in again.',
      'El proveedor ya no lo confirma. Recupera el acceso si puede volver a iniciar sesión.',
    ),
    no_group: say('No rule names any of their groups.', 'Ninguna regla nombra sus grupos.'),
  },
  fromGroups: say(
    'Their groups decide their role and companies. Change those at the provider, or the rules under Settings › Sign-in.',
    'Sus grupos deciden su rol y sus empresas. Cámbialos en el proveedor, o cambia las reglas en Ajustes › Inicio de sesión.',
  ),
  nameFollows: say('A name that the provider gives replaces it.', 'Si el proveedor da un nombre, sustituye a este.'),

  reset: say('Turn off two-step sign-in', 'Desactivar la verificación en dos pasos'),
  resetTitle: (email: string) =>
    say(`Turn off two-step sign-in for ${email}?`, `¿Desactivar la verificación en dos pasos de ${email}?`),
  resetHelp: say(
    'This is for someone who has lost both phone and recovery codes. Make sure that it is they who ask: their password alone will sign them in. If the firm requires it, they must then set it up again.',
    'Es para quien ha perdido el móvil y los códigos de recuperación. Asegúrate de que te lo pide esa persona: bastará su contraseña para entrar. Si el despacho la exige, tendrá que configurarla de nuevo.',
  ),
  linkTitle: (email: string) =>
    say(`Make a password link for ${email}?`, `¿Crear un enlace de contraseña para ${email}?`),
  linkHelp: say(
    'Using it unties them from the provider. They keep their present role and companies, and being removed there no longer ends their access here.',
    'Al usarlo se desvincula del proveedor. Conserva su rol y sus empresas actuales, y darle de baja allí ya no le quitará el acceso aquí.',
  ),
  returns: say(
    'They come back at their next sign-in, for as long as they are in a group that has a rule. To keep them out, take them out of it at the provider.',
    'Volverá a aparecer cuando inicie sesión, mientras esté en un grupo con regla. Para impedirlo, sácalo de ese grupo en el proveedor.',
  ),
};
