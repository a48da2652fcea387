import { counting, say } from './say.js';

export const moving = {
  out: say('Move to another gateway', 'Trasladar a otra pasarela'),
  outTitle: (name: string) => say(`Move ${name} to another gateway?`, `¿Trasladar ${name} a otra pasarela?`),
  outHelp: say(
    'This retires the company here and saves a file with its identity, its peers and the senders that you have approved or blocked. Its documents stay readable here. If you lose the file or its passphrase, you can save a new one.',
    'La empresa se da de baja aquí y se descarga un archivo con su identidad, sus contactos y los remitentes que has aprobado o bloqueado. Sus documentos se podrán seguir consultando aquí. Si pierdes el archivo o su frase de paso, podrás descargar otro.',
  ),
  outSubmit: say('Retire and save the file', 'Dar de baja y descargar'),
  partnersNeedAddress: say(
    'Its Device ID stays the same, and the new gateway calls its peers with the new address. Those that it cannot call, or that run an old Valija or another program, will need the address from you.',
    'Su ID de dispositivo no cambia, y la nueva pasarela llamará a sus contactos para darles su dirección. A quienes no pueda llamar, o usen un Valija antiguo u otro programa, tendrás que dársela tú.',
  ),
  staysBehind: say('What does not move', 'Lo que no se traslada'),
  staysBehindHelp: say(
    'Its mailbox, its mail server, its aliases in the firm’s mailbox, its guest links, its invitations and the codes that still wait for an inviter. Mail that was not approved stays in the firm’s tray, where its files can be downloaded.',
    'Su buzón, su servidor de correo, sus alias en el buzón del despacho, sus enlaces de invitado, sus invitaciones y los códigos que aún esperan respuesta. El correo sin aprobar se queda en la bandeja del despacho, donde se pueden descargar sus archivos.',
  ),
  passphrase: say('Passphrase of the file', 'Frase de paso del archivo'),
  passphraseAgain: say('The same again', 'Repítela'),

  in: say('Bring from another gateway', 'Traer de otra pasarela'),
  inHelp: say(
    'Use the file that was saved when the company was moved out. Bring it into one gateway only.',
    'Usa el archivo que se descargó al trasladar la empresa. Tráelo a una sola pasarela.',
  ),
  companyFile: say('The company’s file', 'Archivo de la empresa'),
  notCompanyFile: say('That is not a company’s file.', 'Ese no es el archivo de una empresa.'),
  tellPartners: say('Check that its peers connect', 'Comprueba que sus contactos se conectan'),
  arrivedHelp: say(
    'This gateway calls them with the new address. Give it yourself to any that does not connect, or that runs an old Valija or another program. If this page shows no address, ask whoever runs this gateway.',
    'Esta pasarela los llama para darles la nueva dirección. Dásela tú a quien no se conecte, o use un Valija antiguo u otro programa. Si esta página no muestra ninguna dirección, pídesela a quien administra esta pasarela.',
  ),
  setUpMail: say(
    'If it had a mailbox, a mail server or links to upload through, set them up anew here.',
    'Si tenía buzón, servidor de correo o enlaces para subir archivos, configúralos de nuevo aquí.',
  ),

  retiredCompanies: say('Retired companies', 'Empresas dadas de baja'),
  retiredHelp: say(
    'They neither send nor receive here. Their documents stay readable.',
    'Aquí no envían ni reciben. Sus documentos se pueden seguir consultando.',
  ),
  noneRetired: say('No company has been retired', 'No hay empresas dadas de baja'),
  retired: say('Retired', 'Dada de baja'),
  retiredOn: say('Retired on', 'Fecha de baja'),
  broughtBack: say('Brought back', 'Recuperada'),
  broughtBackHelp: say(
    'This company was brought back. Only its earlier documents are here.',
    'Esta empresa se ha recuperado. Aquí solo están sus documentos anteriores.',
  ),

  steps: say('To move it, or to bring it back here', 'Para trasladarla o recuperarla aquí'),
  keepFile: say('1. Have its file and the passphrase', '1. Ten a mano su archivo y la frase de paso'),
  keepFileHelp: say(
    'If either is missing, an owner can save a new file.',
    'Si te falta alguna de las dos cosas, un propietario puede descargar otro archivo.',
  ),
  bringIn: say('2. Bring it into one gateway', '2. Tráela a una sola pasarela'),
  bringInHelp: say(
    'There, an owner chooses Companies › More actions › Bring from another gateway. Webhooks and API keys must be set up anew.',
    'Allí, un propietario elige Empresas › Más acciones › Traer de otra pasarela. Los webhooks y las claves de API hay que crearlos de nuevo.',
  ),
  tellPeers: counting(
    ['3. Check that its peer connects there', '3. Check that its # peers connect there'],
    ['3. Comprueba que su contacto se conecta allí', '3. Comprueba que sus # contactos se conectan allí'],
  ),
  tellPeersHelp: say(
    'The new gateway calls them with its address. Give it yourself to any that it cannot call, or that runs an old Valija or another program. Until then their documents may wait, and can expire.',
    'La nueva pasarela los llama para darles su dirección. Dásela tú a quien no pueda llamar, o use un Valija antiguo u otro programa. Hasta entonces, sus documentos pueden quedar en espera y caducar.',
  ),
  newFile: say('Save a new file', 'Descargar otro archivo'),
  newFileTitle: (name: string) => say(`A new file for ${name}`, `Otro archivo de ${name}`),
  newFileHelp: say(
    'It knows the company as it was when it was retired here. If the company has worked at another gateway since, move it from there instead, or documents could arrive twice.',
    'Refleja la empresa tal como estaba al darla de baja aquí. Si después ha funcionado en otra pasarela, trasládala desde allí, o podrían llegar documentos por duplicado.',
  ),
};
