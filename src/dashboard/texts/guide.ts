import { counting, say } from './say.js';

export const guide = {
  title: say('Getting started', 'Primeros pasos'),
  description: say('Three steps to your first delivered invoice.', 'Tres pasos hasta entregar tu primera factura.'),
  skip: say('Go to the overview', 'Ir al resumen'),
  done: say('Done', 'Hecho'),
  company: say('1. Name your company', '1. Identifica tu empresa'),
  companyHelp: say(
    'The name and tax ID that are on your invoices.',
    'La razón social y el NIF que figuran en tus facturas.',
  ),
  saveCompany: say('Save company', 'Guardar empresa'),
  identity: say('What to give your partners', 'Lo que debes dar a tus clientes y proveedores'),
  identityHelp: say('Your Device ID and your address.', 'Tu ID de dispositivo y tu dirección.'),
  partner: say('2. Connect with a partner', '2. Conecta con un cliente o proveedor'),
  notConnected: say('Not connected yet', 'Aún sin conectar'),
  partnerHelp: say(
    'Add them by their Device ID. If they add you first, they appear here for you to accept.',
    'Añádelo con su ID de dispositivo. Si te añade antes a ti, aparecerá aquí para que lo aceptes.',
  ),
  document: say('3. Deliver a first document', '3. Entrega tu primer documento'),
  notDelivered: say('Not delivered yet', 'Aún sin entregar'),
  queued: counting(
    ['# document is waiting: see why', '# documents are waiting: see why'],
    ['# documento en espera: mira por qué', '# documentos en espera: mira por qué'],
  ),
  failed: counting(
    ['# document has failed: see why', '# documents have failed: see why'],
    ['# documento ha fallado: mira por qué', '# documentos han fallado: mira por qué'],
  ),
  documentHelp: (days: number) =>
    say(
      `An electronic invoice, a PDF or any other file. It waits up to ${days} days for your partner to take it.`,
      `Una factura electrónica, un PDF o cualquier otro archivo. Espera hasta ${days} días a que la otra parte lo reciba.`,
    ),
  partnerFirst: say('Add a partner first.', 'Antes, añade un cliente o proveedor.'),
  invitation: say('Send your first invoice', 'Envía tu primera factura'),
  continue: say('Open the guide', 'Abrir la guía'),
};
