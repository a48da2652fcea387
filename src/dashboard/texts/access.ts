import { counting, say } from './say.js';

const minuteCount = counting(['# minute', '# minutes'], ['# minuto', '# minutos']);

export const access = {
  signIn: say('Sign in', 'Iniciar sesión'),
  signInHelp: say('Invoices, straight from company to company.', 'Facturas, directas de empresa a empresa.'),
  email: say('E-mail address', 'Correo electrónico'),
  password: say('Password', 'Contraseña'),
  passwordHint: (least: number) => say(`At least ${least} characters.`, `Al menos ${least} caracteres.`),
  wrongCredentials: say('The e-mail address or the password is wrong.', 'El correo o la contraseña no son correctos.'),
  showTyped: say('Show what I type', 'Mostrar lo que escribo'),
  notTheSame: say('The two are not the same.', 'No coincide con la anterior.'),
  lockedOut: (minutes: number, time: string) =>
    say(
      `Too many failed attempts. Try again in ${minuteCount(minutes)}, at ${time}.`,
      `Demasiados intentos fallidos. Vuelve a probar dentro de ${minuteCount(minutes)} (${time}).`,
    ),
  resetLinkWorks: say(
    'A reset link lets you in at once.',
    'Con un enlace para cambiar la contraseña puedes entrar ya.',
  ),
  cookieDropped: say(
    'The password is right, but the browser did not keep the cookie. Open Valija at its https:// address, and allow its cookies.',
    'La contraseña es correcta, pero el navegador no ha guardado la cookie. Abre Valija en su dirección https:// y permite sus cookies.',
  ),
  whichFirm: say('You have an account in several firms. Choose one.', 'Tienes cuenta en varios despachos. Elige uno.'),
  forgotten: say('Forgotten your password?', '¿Has olvidado la contraseña?'),
  forgottenHelp: say(
    'Ask an owner for a reset link, under Settings › Users. If you are the only owner, ask whoever runs this gateway.',
    'Pide a un propietario un enlace para cambiarla, en Ajustes › Usuarios. Si no hay otro propietario, pídeselo a quien administra esta pasarela.',
  ),

  welcome: say('Welcome to Valija', 'Te damos la bienvenida a Valija'),
  yourName: say('Your name', 'Tu nombre'),
  whichOwner: say('Which account is yours?', '¿Cuál es tu cuenta?'),
  haveAccount: say('I already have an account', 'Ya tengo una cuenta'),
  linkSpent: say('This link no longer works', 'Este enlace ya no es válido'),

  operatorLink: say('Sign in as the operator', 'Entrar como operador'),
  userLink: say('Sign in as a user', 'Entrar como usuario'),
  operatorTitle: say('Operator sign-in', 'Acceso del operador'),
  operatorHelp: say(
    'For whoever runs this deployment: tenants, workers and the network.',
    'Para quien administra esta instalación: despachos, procesos y red.',
  ),
  adminToken: say('Admin token', 'Token de administración'),
  adminTokenHint: say(
    'Printed at the first start, or set as VALIJA_ADMIN_TOKEN. It is kept only until this tab closes.',
    'Se muestra en el primer arranque o se fija con VALIJA_ADMIN_TOKEN. Solo se guarda hasta que cierres esta pestaña.',
  ),
  wrongToken: say(
    'That is not this deployment’s admin token.',
    'Ese no es el token de administración de esta instalación.',
  ),

  refusedTitle: say('No access', 'Sin acceso'),
  refused: say('Your role does not allow this', 'Tu rol no permite hacer esto'),
  refusedHelp: say(
    'If you need it, ask an owner to change your role.',
    'Si lo necesitas, pide a un propietario que cambie tu rol.',
  ),
};

const createAccount = say('Create account', 'Crear cuenta');
const setPassword = say('Set password and sign in', 'Guardar contraseña y entrar');

/** The page that a one-time link opens, by what the link is for. */
export const linkPurposes = {
  first_owner: {
    title: access.welcome,
    help: () =>
      say(
        'Create the owner’s account. You can invite your colleagues afterwards.',
        'Crea la cuenta de propietario. Después podrás invitar a tus compañeros.',
      ),
    submit: createAccount,
  },
  another_owner: {
    title: say('Become an owner', 'Alta de otro propietario'),
    help: (tenant: string) =>
      say(
        `This adds an owner to ${tenant}, which has one already. If you have only forgotten your password, ask for a reset link instead.`,
        `Esto añade un propietario a ${tenant}, que ya tiene alguno. Si solo has olvidado la contraseña, pide un enlace para cambiarla.`,
      ),
    submit: createAccount,
  },
  invitation: {
    title: access.welcome,
    help: (tenant: string) => say(`Choose your password for ${tenant}.`, `Elige tu contraseña para ${tenant}.`),
    submit: setPassword,
  },
  reset: {
    title: say('Reset your password', 'Cambia tu contraseña'),
    help: (tenant: string) =>
      say(
        `Choose a new password for ${tenant}. You will be signed out everywhere else.`,
        `Elige una contraseña nueva para ${tenant}. Se cerrará tu sesión en los demás dispositivos.`,
      ),
    submit: setPassword,
  },
};
