import { counting, say } from '../say.js';

export const introducers = {
  title: say('Introductions', 'Presentaciones'),
  description: say(
    'An accounting firm or an association can make its clients known to each other, if both sides agree.',
    'Un despacho o una asociación puede dar a conocer a sus clientes entre sí, si ambas partes están de acuerdo.',
  ),
  adopts: say(
    'Saying yes also keeps this peer if its own introduction is withdrawn.',
    'Si dices que sí, este contacto se conservará aunque se retire su propia presentación.',
  ),

  introducedBy: (name: string) => say(`Introduced by ${name}`, `Presentado por ${name}`),
  introducedHelp: say(
    'It can be removed when that introduction ends, unless you keep it.',
    'Puede eliminarse cuando termine esa presentación, salvo que lo conserves.',
  ),
  keep: say('Keep', 'Conservar'),
  keepTitle: (name: string) => say(`Keep ${name}?`, `¿Conservar a ${name}?`),
  keepHelp: say(
    'It becomes a peer like those that you added yourself, and stays until you remove it.',
    'Pasa a ser un contacto como los que añades tú, y se queda hasta que lo elimines.',
  ),
  kept: say('Peer kept', 'Contacto conservado'),
  willBeIgnored: say(
    'It will be ignored from now on, so that no introducer adds it again. You can undo that under “Ignored callers”.',
    'A partir de ahora se ignorará, para que ningún presentador vuelva a añadirlo. Puedes deshacerlo en «Solicitudes ignoradas».',
  ),
  willGo: counting(
    [
      '# peer that it introduced will be removed, and any documents queued for that peer will fail.',
      '# peers that it introduced will be removed, and any documents queued for them will fail.',
    ],
    [
      'Se eliminará # contacto que presentó, y fallarán los documentos que tenga en cola.',
      'Se eliminarán # contactos que presentó, y fallarán los documentos que tengan en cola.',
    ],
  ),
  noneWillGo: say('No other peer will be removed.', 'No se eliminará ningún otro contacto.'),
  moreMeanwhile: say(
    'Nothing was changed, because more peers would be removed than was shown. Check the count, then confirm again.',
    'No se ha cambiado nada porque se eliminarían más contactos de los indicados. Revisa cuántos y vuelve a confirmar.',
  ),
};

/** Each `answers` says what the other side has chosen, and so why nothing happens yet. */
export const trusting = {
  on: say('We trust it as an introducer', 'Confiamos en él como presentador'),
  off: say('We do not trust it as an introducer', 'No confiamos en él como presentador'),
  help: say(
    'The companies that it introduces become peers by themselves, and can send to this company. You can also search among its clients.',
    'Las empresas que presente pasarán a ser contactos automáticamente y podrán enviar documentos a esta empresa. También podrás buscar entre sus clientes.',
  ),
  answers: {
    none: say(
      'It has not said that it vouches for us. Until it does, it introduces nobody and answers no search.',
      'No ha indicado que nos avale. Hasta entonces no presenta a nadie ni responde a las búsquedas.',
    ),
    listed: say(
      'It lets us search among its clients, and introduces none unasked.',
      'Nos deja buscar entre sus clientes, y no presenta a ninguno por su cuenta.',
    ),
    introduced: say(
      'It offers to introduce its clients to us, and lets us search among them.',
      'Se ofrece a presentarnos a sus clientes, y nos deja buscar entre ellos.',
    ),
  },
  start: say('Trust as introducer', 'Confiar como presentador'),
  startTitle: (name: string) => say(`Trust ${name} as an introducer?`, `¿Confiar en ${name} como presentador?`),
  options: say('Options', 'Opciones'),
  optionsTitle: (name: string) => say(`${name} as an introducer`, `${name} como presentador`),
  skipRemovals: say(
    'Keep the peers that it has introduced, even if it withdraws them',
    'Conservar los contactos que haya presentado, aunque los retire',
  ),
  skipsRemovals: say('The peers that it withdraws are kept.', 'Los contactos que retire se conservan.'),
  stop: say('Stop trusting', 'Dejar de confiar'),
  stopTitle: (name: string) =>
    say(`Stop trusting ${name} as an introducer?`, `¿Dejar de confiar en ${name} como presentador?`),
  stopHelp: say('It stays a peer itself.', 'Seguirá siendo un contacto.'),
  keepAll: say('Keep those peers instead', 'Conservar esos contactos'),
};

export const visibility = {
  states: {
    none: say('We do not let it make us known', 'No le permitimos darnos a conocer'),
    listed: say('It may name us to its clients who search', 'Puede darnos a conocer a los clientes que busquen'),
    introduced: say('It may introduce us to its clients', 'Puede presentarnos a sus clientes'),
  },
  answers: {
    none: say(
      'It has not said that it vouches for us. Until it does, it names us to nobody.',
      'No ha indicado que nos avale. Hasta entonces no nos da a conocer a nadie.',
    ),
    listed: say(
      'It offers to name us only to those who search.',
      'Se ofrece a darnos a conocer solo a quienes busquen.',
    ),
    introduced: say('It offers to introduce us to its clients.', 'Se ofrece a presentarnos a sus clientes.'),
  },
  change: say('Choose who learns of us', 'Elegir quién nos conoce'),
  title: (name: string) => say(`May ${name} make us known?`, `¿Puede ${name} darnos a conocer?`),
  help: say(
    'Its clients would learn this company’s name, tax ID, Device ID and addresses. It hears of a change when it is next connected.',
    'Sus clientes conocerían el nombre, el NIF, el ID de dispositivo y las direcciones de esta empresa. Se enterará del cambio en cuanto esté conectado.',
  ),
  choices: {
    none: say('No', 'No'),
    listed: say('Only to its clients who search', 'Solo a los clientes que busquen'),
    introduced: say('To all the clients that it introduces', 'A todos los clientes que presente'),
  },
};

export const vouching = {
  states: {
    none: say('We do not vouch for it', 'No lo avalamos'),
    listed: say('We vouch for it in searches', 'Lo avalamos en las búsquedas'),
    introduced: say('We vouch for it, and offer to introduce it', 'Lo avalamos y nos ofrecemos a presentarlo'),
  },
  answers: {
    none: say(
      'It has not agreed to be made known. Until it does, we name it to nobody.',
      'No ha aceptado que se le dé a conocer. Hasta entonces no se lo nombramos a nadie.',
    ),
    listed: say(
      'It agrees to be named only to those who search.',
      'Acepta que se le dé a conocer solo a quienes busquen.',
    ),
    introduced: say('It agrees to be introduced.', 'Acepta que se le presente.'),
  },
  marks: {
    listed: say('Vouched for in searches', 'Avalado en búsquedas'),
    introduced: say('Vouched for', 'Avalado'),
  },
  introducerMark: say('Introducer', 'Presentador'),
  change: say('Choose how we vouch', 'Elegir cómo avalamos'),
  title: (name: string) => say(`Do we vouch for ${name}?`, `¿Avalamos a ${name}?`),
  manyTitle: counting(
    ['Do we vouch for # peer?', 'Do we vouch for # peers?'],
    ['¿Avalamos a # contacto?', '¿Avalamos a # contactos?'],
  ),
  help: say(
    'Those that you vouch for learn of each other, each only as far as it has agreed. Clients that were introduced to a peer may lose it when you stop introducing it.',
    'Los contactos que avalas se conocen entre sí, cada uno solo hasta donde haya aceptado. Los clientes a los que presentaste un contacto pueden perderlo si dejas de presentarlo.',
  ),
  choices: {
    none: say('No', 'No'),
    listed: say(
      'In searches: it can find the others, and be found',
      'En búsquedas: puede encontrar a los demás, y ellos a él',
    ),
    introduced: say(
      'Introduce: it and the other introduced ones become each other’s peers',
      'Presentar: él y los demás presentados pasan a ser contactos entre sí',
    ),
  },
  choose: say('Choose one of the three.', 'Elige una de las tres opciones.'),
  selectAll: say('Select all Valija peers on this page', 'Seleccionar todos los contactos con Valija de esta página'),
};
