import { counting, say } from './say.js';

const setDirectory = say(
  'Set VALIJA_BACKUP_DIR and restart Valija, or run “valija backup FILE”. If Postgres is backed up by other means, set VALIJA_BACKUP_ELSEWHERE=true.',
  'Define VALIJA_BACKUP_DIR y reinicia Valija, o ejecuta «valija backup ARCHIVO». Si las copias de Postgres se hacen por otros medios, define VALIJA_BACKUP_ELSEWHERE=true.',
);

export const backups = {
  title: say('Backups', 'Copias de seguridad'),
  masterKey: say(
    'The master key is not in a backup, and none can be restored without it. Keep a copy of it somewhere else.',
    'La clave maestra no va en las copias, y sin ella no se puede restaurar ninguna. Guárdala también en otro lugar.',
  ),
  elsewhere: say(
    'VALIJA_BACKUP_ELSEWHERE says that Postgres is backed up by other means, which Valija cannot check.',
    'Según VALIJA_BACKUP_ELSEWHERE, las copias de Postgres se hacen por otros medios, que Valija no puede comprobar.',
  ),
  none: say('No good backup is on record', 'No consta ninguna copia de seguridad válida'),
  overdue: (age: string) =>
    say(`The last good backup is ${age} old`, `La última copia de seguridad válida es de hace ${age}`),
  inFuture: say(
    'The last good backup is dated in the future, so its age is not known',
    'La última copia de seguridad válida tiene fecha futura, y no se sabe su antigüedad',
  ),
  unscheduled: `${say('No running worker has a schedule.', 'Ningún proceso en marcha tiene copias programadas.')} ${setDirectory}`,
  waitForIt: say(
    'Wait for the next one. If it does not end, check the backup directory’s disk and the worker’s log.',
    'Espera a la próxima. Si no termina, revisa el disco de la carpeta de copias y el registro del proceso.',
  ),
  failed: (time: string) => say(`The backup of ${time} failed`, `La copia de seguridad del ${time} falló`),
  causes: {
    disk_full: say(
      'The disk is full. Older backups are untouched. Free space, as by deleting the oldest of them, or back up to a larger disk. It needs room for one backup more than are kept.',
      'El disco está lleno. Las copias anteriores siguen intactas. Libera espacio, por ejemplo borrando las más antiguas, o usa un disco mayor. Debe caber una copia más de las que se conservan.',
    ),
    directory: say(
      'The file could not be written. Check that the directory exists, that its disk is mounted, and that Valija’s user may write there.',
      'No se pudo escribir el archivo. Comprueba que la carpeta existe, que su disco está montado y que el usuario de Valija puede escribir en ella.',
    ),
    verification: say(
      'The file did not read back as it was written, and was deleted. Older backups are untouched. Check the disk, or back up to another.',
      'Al releer el archivo no coincidía con lo escrito, y se borró. Las copias anteriores siguen intactas. Revisa el disco o usa otro.',
    ),
    database: say(
      'The database could not be read. Check that Postgres runs, and has three connections to spare.',
      'No se pudo leer la base de datos. Comprueba que Postgres está en marcha y que le quedan tres conexiones libres.',
    ),
    interrupted: say(
      'Its process ended before it was complete. Look for a restart, a power cut or a lack of memory at that time.',
      'Su proceso terminó antes de completarla. Mira si a esa hora hubo un reinicio, un corte de luz o falta de memoria.',
    ),
    other: say(
      'Mend the cause that the technical detail names. Older backups are untouched.',
      'Corrige la causa que indica el detalle técnico. Las copias anteriores siguen intactas.',
    ),
  },
  lastGood: say('Last good backup', 'Última copia válida'),
  noneYet: say('None', 'Ninguna'),
  size: say('Size', 'Tamaño'),
  encrypted: say('encrypted', 'cifrada'),
  unencrypted: say('not encrypted', 'sin cifrar'),
  file: (host: string) => say(`File, on ${host}`, `Archivo, en ${host}`),
  schedule: say('Schedule', 'Programación'),
  daily: (time: string, zone: string) => say(`Daily at ${time} (${zone})`, `Cada día a las ${time} (${zone})`),
  every: (hours: number, time: string, zone: string) =>
    hours === 1
      ? say(`Every hour from ${time} (${zone})`, `Cada hora desde las ${time} (${zone})`)
      : say(`Every ${hours} hours from ${time} (${zone})`, `Cada ${hours} horas desde las ${time} (${zone})`),
  keeps: counting(
    ['Only the latest is kept', 'The latest # are kept'],
    ['Solo se conserva la última', 'Se conservan las # últimas'],
  ),
  next: say('Next backup', 'Próxima copia'),
  running: say('Under way, started', 'En curso, empezó'),
  now: say('Back up now', 'Hacer una copia ahora'),
  nowHelp: (directory: string) =>
    say(
      `A backup is written to ${directory} and verified, while the gateway goes on working.`,
      `Se guardará una copia en ${directory} y se verificará, sin detener el servicio.`,
    ),
  nowPrunes: counting(
    [
      'Only the latest is kept, so it replaces the one before.',
      'It counts among the # that are kept: if there are that many, the oldest is then deleted.',
    ],
    [
      'Solo se conserva la última, así que sustituirá a la anterior.',
      'Cuenta entre las # que se conservan: si ya hay tantas, después se borrará la más antigua.',
    ],
  ),
  requested: say('Backup requested', 'Copia solicitada'),
};
