import { counting, say } from './say.js';

export const guide = {
  title: say('Getting started', 'Primeros pasos'),
  description: say(
    'Three steps to your first invoice. Your partners need not use Valija.',
    'Tres pasos hasta tu primera factura. No hace falta que tus clientes y proveedores usen Valija.',
  ),
  skip: say('Go to the overview', 'Ir al resumen'),
  done: say('Done', 'Hecho'),
  company: say('1. Name your company', '1. Identifica tu empresa'),
  companyHelp: say(
    'The name and tax ID that are on your invoices.',
    'La razón social y el NIF que figuran en tus facturas.',
  ),
  saveCompany: say('Save company', 'Guardar empresa'),
  identity: say('To pair without a code', 'Para vincular sin código'),
  identityHelp: say(
    'Give the partner your Device ID and your address. When it adds you, it appears in step 2 for you to accept.',
    'Da a la otra parte tu ID de dispositivo y tu dirección. Cuando te añada, aparecerá en el paso 2 para que la aceptes.',
  ),
  partner: say('2. Add a partner', '2. Añade un cliente o proveedor'),
  notConnected: say('Not connected yet', 'Aún sin conectar'),
  partnerHelp: say(
    'If they use Valija, invite them or paste the code that they sent you. Add anybody else by their e-mail address.',
    'Si usa Valija, invítalo o pega el código que te haya enviado. A los demás, añádelos con su correo.',
  ),
  document: say('3. Send a first document', '3. Envía tu primer documento'),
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

export const firstDay = {
  title: say('With no partner on Valija', 'Sin que nadie más use Valija'),
  description: say('Any of these works from the first day.', 'Cualquiera de estas opciones sirve desde el primer día.'),
  uploading: say('Upload the invoices that you have', 'Sube las facturas que ya tienes'),
  uploadingHelp: say(
    'Files or a ZIP. The company’s tax ID tells its sales from its purchases.',
    'Archivos o un ZIP. El NIF de la empresa distingue las ventas de las compras.',
  ),
  upload: say('Upload files', 'Subir archivos'),
  mailing: say('Send by mail', 'Envía por correo'),
  mailingHelp: say(
    'A customer needs only an e-mail address, and this gateway a mail server.',
    'Al cliente le basta con un correo, y a esta pasarela, con un servidor de correo.',
  ),
  addByMail: say('Add a mail peer', 'Añadir un contacto por correo'),
  receiving: say('Receive by mail', 'Recibe por correo'),
  receivingHelp: say(
    'What suppliers attach to their mails becomes documents.',
    'Lo que los proveedores adjuntan a sus correos se convierte en documentos.',
  ),
  connect: say('Connect a mailbox', 'Conectar un buzón'),
};
