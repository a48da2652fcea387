import { counting, say } from '../say.js';

export const pendingDecisions = {
  selectAll: say('Select all on this page', 'Seleccionar todos los de esta página'),
  nameHint: (name: string) =>
    say(
      `It calls itself “${name}”. Leave this empty to use that.`,
      `Dice llamarse «${name}». Déjalo vacío para usar ese nombre.`,
    ),
  taxIdHint: (taxId: string) =>
    say(
      `It says ${taxId}. Leave this empty to keep that as unverified. One that you type counts as confirmed.`,
      `Dice tener el ${taxId}. Déjalo vacío para anotarlo sin verificar. El que escribas tú cuenta como confirmado.`,
    ),
  accept: {
    button: say('Accept selected', 'Aceptar la selección'),
    title: counting(['Accept # peer?', 'Accept # peers?'], ['¿Aceptar a # contacto?', '¿Aceptar a # contactos?']),
    help: say(
      'They can then send documents. Each keeps the name that it declares, and its tax ID as unverified unless another peer has that. Anyone can claim any name, so check the Device IDs with their owners.',
      'Podrán enviar documentos. Cada uno conserva el nombre que declara, y su NIF sin verificar salvo que lo tenga otro contacto. Cualquiera puede atribuirse un nombre, así que confirma los ID de dispositivo con sus titulares.',
    ),
    submit: counting(['Accept # peer', 'Accept # peers'], ['Aceptar # contacto', 'Aceptar # contactos']),
    done: say('Accepted', 'Aceptado'),
  },
  ignore: {
    button: say('Ignore selected', 'Ignorar la selección'),
    title: counting(['Ignore # caller?', 'Ignore # callers?'], ['¿Ignorar # solicitud?', '¿Ignorar # solicitudes?']),
    help: say(
      'You can still accept them later, under “Ignored callers”.',
      'Aún podrás aceptarlas más adelante, en «Solicitudes ignoradas».',
    ),
    submit: counting(['Ignore # caller', 'Ignore # callers'], ['Ignorar # solicitud', 'Ignorar # solicitudes']),
    done: say('Ignored', 'Ignorada'),
  },
  gone: say(
    'It is no longer pending. Look for it among the peers.',
    'Ya no está pendiente. Búscalo entre los contactos.',
  ),
};
