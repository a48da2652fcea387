import { counting, say } from './say.js';

export const shell = {
  skip: say('Skip to content', 'Saltar al contenido'),
  menu: say('Menu', 'Menú'),
  sections: say('Sections', 'Secciones'),
  language: say('Language', 'Idioma'),
  theme: say('Theme', 'Tema'),
  themes: {
    system: say('Theme of the system', 'Tema del sistema'),
    light: say('Light theme', 'Tema claro'),
    dark: say('Dark theme', 'Tema oscuro'),
  },
  apiReference: say('API reference', 'Referencia de la API'),
  signOut: say('Sign out', 'Cerrar sesión'),
  needAttention: counting(
    ['# thing needs attention', '# things need attention'],
    ['# asunto requiere atención', '# asuntos requieren atención'],
  ),

  unreachable: say('The gateway is not answering', 'La pasarela no responde'),
  unreachableHelp: say(
    'What you see may be out of date. It will catch up by itself.',
    'Lo que ves puede no estar al día. Se actualizará solo en cuanto vuelva.',
  ),
  continueAsOther: say('Continue as that user', 'Continuar como ese usuario'),
  notFound: say('Page not found', 'Página no encontrada'),
  notFoundHelp: say('There is nothing at this address', 'No hay nada en esta dirección'),
  goHome: say('Go to the start', 'Ir al inicio'),
  crashed: say('Something went wrong', 'Algo ha fallado'),
  crashedHelp: say(
    'This page could not be shown. Your documents are not affected.',
    'No se ha podido mostrar esta página. Tus documentos no se ven afectados.',
  ),
  reload: say('Reload', 'Recargar'),
};
