import { say } from '../say.js';

/** Signing in through a firm's provider, and connecting an account to it. */
export const entering = {
  signInWith: (provider: string) => say(`Sign in with ${provider}`, `Iniciar sesión con ${provider}`),
  offerHelp: (firm: string, provider: string) =>
    say(
      `For the people of ${firm}, with their ${provider} account.`,
      `Para el personal de ${firm}, con su cuenta de ${provider}.`,
    ),
  username: say('User name', 'Nombre de usuario'),
  passwordGoesTo: (host: string) =>
    say(
      `It is sent to ${host}. Type it only if that is your firm’s server.`,
      `Se envía a ${host}. Escríbela solo si ese es el servidor de tu despacho.`,
    ),
  wrongCredentials: say(
    'The user name or the password is wrong, or the account is disabled.',
    'El usuario o la contraseña no son correctos, o la cuenta está desactivada.',
  ),
  usePassword: say('Use a Valija password instead', 'Usar una contraseña de Valija'),
  forget: say('Forget this firm in this browser', 'Olvidar este despacho en este navegador'),
  noProvider: say(
    'This firm has no sign-in provider turned on. If you have no password, ask an owner for a password link.',
    'Este despacho no tiene activado ningún proveedor de identidad. Si no tienes contraseña, pide a un propietario un enlace para crearla.',
  ),
  continueSignedIn: say('You are signed in already. Continue', 'Ya has iniciado sesión. Continuar'),
  continuesAt: (host: string) =>
    say(
      `The provider sends people back to ${host}, so this has to start there.`,
      `El proveedor devuelve a los usuarios a ${host}, así que hay que empezar desde allí.`,
    ),
  goTo: (host: string) => say(`Continue at ${host}`, `Continuar en ${host}`),

  returning: say('Checking the provider’s answer', 'Comprobando la respuesta del proveedor'),
  failed: {
    signIn: say('You are not signed in', 'No se ha iniciado la sesión'),
    connect: say('Your account was not connected', 'Tu cuenta no se ha conectado'),
    test: say('The test did not finish', 'La prueba no ha terminado'),
  },
  back: {
    signIn: say('Back to signing in', 'Volver al inicio de sesión'),
    connect: say('Back to your account', 'Volver a tu cuenta'),
    test: say('Back to the settings', 'Volver a los ajustes'),
  },
  interrupted: say(
    'That sign-in was interrupted, or was started in another tab. Start it again here.',
    'Ese inicio de sesión se interrumpió o se empezó en otra pestaña. Vuelve a empezar aquí.',
  ),
  providerGone: say(
    'The provider has been turned off or removed. Ask an owner.',
    'El proveedor se ha desactivado o eliminado. Consulta a un propietario.',
  ),
};

export const connecting = {
  offer: (provider: string) =>
    say(
      `Your firm signs in with ${provider}. Connect your account to use that in place of your password.`,
      `Tu despacho inicia sesión con ${provider}. Conecta tu cuenta para usarlo en lugar de tu contraseña.`,
    ),
  connect: say('Connect', 'Conectar'),
  title: (email: string, provider: string) =>
    say(`Connect ${email} to ${provider}?`, `¿Conectar ${email} a ${provider}?`),
  consequences: (provider: string) =>
    say(
      `Your Valija password is erased, and you are signed out everywhere else. From then on your groups at ${provider} decide your role and companies, which may be less than you have now. Only an owner’s password link undoes this.`,
      `Se borrará tu contraseña de Valija y se cerrará tu sesión en los demás dispositivos. Desde entonces, tus grupos en ${provider} decidirán tu rol y tus empresas, que pueden ser menos que ahora. Solo se deshace con un enlace de contraseña de un propietario.`,
    ),
  losesTwoStep: say(
    'Your two-step sign-in here ends too: the provider asks for its own.',
    'También se desactivará tu verificación en dos pasos: el proveedor pide la suya.',
  ),
  ownerNeeded: say(
    'One owner must keep a password. If you are the last, make someone else an owner first.',
    'Un propietario debe conservar su contraseña. Si eres el último, nombra antes a otro.',
  ),
  submit: say('Connect and erase my password', 'Conectar y borrar mi contraseña'),
  connected: say('Your account is connected', 'Tu cuenta está conectada'),
  connectedTo: (provider: string) =>
    say(
      `You sign in with ${provider}. Your password is changed there, and your groups there decide your role and companies.`,
      `Inicias sesión con ${provider}. La contraseña se cambia allí, y tus grupos deciden tu rol y tus empresas.`,
    ),
};
