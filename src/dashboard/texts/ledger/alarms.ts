import type { Answer } from '../../../client/index.js';
import type { Explanation } from '../delivery-errors.js';
import { say } from '../say.js';

export type Alarm = Answer<'getLedger'>['alarms'][number];

export const alarmTexts: Record<Alarm['reason'], Explanation> = {
  rolled_back: {
    cause: say(
      'This company’s data has gone back to an earlier state',
      'Los datos de esta empresa han vuelto a un estado anterior',
    ),
    remedy: say(
      'An old copy of this gateway’s disk or database was put back, or a second copy is running. Have its operator make sure that only one runs. Then resume the recovery, here or at the peer.',
      'Se ha repuesto una copia antigua del disco o de la base de datos de esta pasarela, o hay una segunda copia en marcha. Pide a su operador que se asegure de que solo funciona una. Después reanuda la recuperación, aquí o en el contacto.',
    ),
  },
  partner_rolled_back: {
    cause: say(
      'The peer’s data has gone back to an earlier state',
      'Los datos del contacto han vuelto a un estado anterior',
    ),
    remedy: say(
      'An old copy of its gateway’s disk or database was put back, or a second copy is running. Ask them to make sure that only one runs. Then resume the recovery, here or at the peer.',
      'Se ha repuesto una copia antigua del disco o de la base de datos de su pasarela, o hay una segunda copia en marcha. Pídele que se asegure de que solo funciona una. Después reanuda la recuperación, aquí o en el contacto.',
    ),
  },
  cloned: {
    cause: say('Two gateways are acting as this company', 'Dos pasarelas actúan como esta empresa'),
    remedy: say(
      'The peer’s documents may be split between them. The other may be a copy of this gateway, or a former firm’s. Have the operator make sure that only one runs. Then ask the peer to press “Resume recovery” on its page for your company: this alarm cannot be lifted from here.',
      'Los documentos del contacto pueden estar repartidos entre ambas. La otra puede ser una copia de esta pasarela o la de un despacho anterior. Pide al operador que se asegure de que solo funciona una. Después pide al contacto que pulse «Reanudar la recuperación» en su página de tu empresa: esta alarma no se puede levantar desde aquí.',
    ),
  },
  partner_cloned: {
    cause: say('Two gateways are acting as the peer', 'Dos pasarelas actúan como el contacto'),
    remedy: say(
      'Your documents may be split between them. Call the peer, and ask them to make sure that only one runs. Then resume the recovery here: they cannot lift this alarm themselves.',
      'Tus documentos pueden estar repartidos entre ambas. Llama al contacto y pídele que se asegure de que solo funciona una. Después reanuda aquí la recuperación: el contacto no puede levantar esta alarma.',
    ),
  },
};

export const alarms = {
  reportedBy: {
    this_gateway: say('This gateway noticed it.', 'Lo ha detectado esta pasarela.'),
    partner: say('The peer’s gateway reported it.', 'Lo ha comunicado la pasarela del contacto.'),
  } satisfies Record<Alarm['reportedBy'], string>,
  stillFlowing: say(
    'New documents are still sent and received. Only the recovery of lost ones has stopped.',
    'Los documentos nuevos se siguen enviando y recibiendo. Solo se ha detenido la recuperación de los perdidos.',
  ),
  stoppedWith: (name: string) => say(`Recovery with ${name} has stopped`, `Se ha detenido la recuperación con ${name}`),
  resume: say('Resume recovery', 'Reanudar la recuperación'),
  resumeTitle: (name: string) => say(`Resume recovery with ${name}?`, `¿Reanudar la recuperación con ${name}?`),
  resumeHelp: say(
    'Each side then gets the documents that it lacks. If a second copy still runs, both copies could get the same invoice, and it could be paid twice.',
    'Cada parte recibirá los documentos que le falten. Si sigue en marcha una segunda copia, las dos podrían recibir la misma factura, y podría pagarse dos veces.',
  ),
  resumeChecked: say(
    'I have made sure that only one gateway runs on each side',
    'He comprobado que solo funciona una pasarela en cada parte',
  ),
  resumeDone: say(
    'Recovery goes on as soon as the two gateways have compared',
    'La recuperación seguirá en cuanto las dos pasarelas hayan comparado',
  ),
};
