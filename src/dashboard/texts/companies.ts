import { counting, say } from './say.js';

export const companies = {
  description: say(
    'Your firm and its clients. Each has a Device ID and peers of its own.',
    'Tu despacho y sus clientes. Cada empresa tiene su ID de dispositivo y sus contactos.',
  ),
  all: say('All companies', 'Todas las empresas'),
  switch: say('Switch company', 'Cambiar de empresa'),
  retired: say('Retired company', 'Empresa dada de baja'),
  retiredNamed: (name: string) => say(`${name} (retired)`, `${name} (de baja)`),
  retiredHelp: say(
    'It no longer sends or receives, and has no peers. Its documents stay readable.',
    'Ya no envía ni recibe, y no tiene contactos. Sus documentos se pueden seguir consultando.',
  ),
  unknown: say('Unknown company', 'Empresa desconocida'),
  unknownHelp: say(
    'This link is for a company that does not exist, or that you have no access to.',
    'Este enlace es de una empresa que no existe o a la que no tienes acceso.',
  ),
  count: counting(['# company', '# companies'], ['# empresa', '# empresas']),
  empty: say('No companies yet', 'Todavía no hay empresas'),
  emptyHelp: say(
    'A company is who sends and receives documents.',
    'Una empresa es quien envía y recibe los documentos.',
  ),
  add: say('Add company', 'Añadir empresa'),
  added: say('Company added', 'Empresa añadida'),
  edit: say('Edit company', 'Editar empresa'),
  legalName: say('Company name', 'Razón social'),
  taxIdHint: say('As it appears on its invoices.', 'Tal como figura en sus facturas.'),

  identityHelp: say(
    'Give it to your partners so that they can add this company. It is no secret.',
    'Dáselo a tus clientes y proveedores para que añadan esta empresa. No es secreto.',
  ),
  qrCode: say('The Device ID as a QR code', 'El ID de dispositivo en código QR'),
  reachableAt: say('Partners can call it at', 'Dirección en la que recibe conexiones'),
  address: say('Address', 'Dirección'),
  ownPort: say('Port of its own', 'Puerto propio'),

  retire: say('Retire company', 'Dar de baja la empresa'),
  retireTitle: (name: string) => say(`Retire ${name}?`, `¿Dar de baja ${name}?`),
  retireHelp: say(
    'It stops sending and receiving, and its queued documents fail. All its documents stay readable.',
    'Dejará de enviar y recibir, y sus documentos en cola fallarán. Todos sus documentos se podrán seguir consultando.',
  ),
  retireDone: say('Company retired', 'Empresa dada de baja'),
};
