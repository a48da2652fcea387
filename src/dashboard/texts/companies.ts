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

  moveOut: say('Move to another gateway', 'Trasladar a otra pasarela'),
  moveOutHelp: say(
    'This retires the company here and saves a file with its identity and peers. Partners keep the same Device ID. Its documents stay readable here.',
    'La empresa se da de baja aquí y se descarga un archivo con su identidad y sus contactos. Conserva su ID de dispositivo, y sus documentos se podrán seguir consultando aquí.',
  ),
  moveOutSubmit: say('Retire and save the file', 'Dar de baja y descargar'),
  passphrase: say('Passphrase of the file', 'Frase de paso del archivo'),
  moveIn: say('Bring from another gateway', 'Traer de otra pasarela'),
  moveInHelp: say(
    'Use the file that was saved when the company was moved out. Bring it into one gateway only.',
    'Usa el archivo que se descargó al trasladar la empresa. Tráelo a una sola pasarela.',
  ),
  companyFile: say('The company’s file', 'Archivo de la empresa'),
  notCompanyFile: say('That is not a company’s file.', 'Ese no es el archivo de una empresa.'),
};
