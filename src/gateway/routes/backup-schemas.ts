import { Type } from 'typebox';
import { REMEDIES, type FailureCode } from '../../lifecycle/backup/failures.js';
import { BACKUP_STATES } from '../../lifecycle/backup/status.js';
import { Named, Nullable, OneOf, Time } from '../schemas.js';

const place = {
  scheduled: Type.Boolean({ description: 'False for one by `valija backup`, and for the file that was restored.' }),
  host: Type.String({ description: 'The machine on which `path` is.' }),
  path: Type.String(),
};

export const BackupsSchema = Named('Backups', {
  state: {
    ...OneOf([...BACKUP_STATES]),
    description:
      '`overdue`: the last good backup is older than `warnHours`, or dated in the future. `elsewhere`: the operator backs Postgres up by other means.',
  },
  warnHours: Type.Integer(),
  lastGood: Nullable(
    Type.Object(
      { takenAt: Time, ageSeconds: Type.Integer(), bytes: Type.Integer(), encrypted: Type.Boolean(), ...place },
      { description: 'The latest backup that was verified. Whether its file is still there is not checked.' },
    ),
  ),
  failure: Nullable(
    Type.Object(
      {
        startedAt: Time,
        code: OneOf(Object.keys(REMEDIES) as FailureCode[]),
        message: Type.String(),
        remedy: Type.String(),
        ...place,
      },
      { description: "The schedule's last attempt if that failed, or else the last of all if that did." },
    ),
  ),
  runningSince: Nullable(Time),
  schedule: Nullable(
    Type.Object(
      {
        directory: Type.String(),
        time: Type.String({ description: 'HH:MM.' }),
        timeZone: Type.String(),
        everyHours: Type.Integer(),
        keep: Type.Integer(),
        encrypted: Type.Boolean(),
        nextAt: { ...Time, description: 'Now or earlier if a backup is due.' },
      },
      { description: 'Null unless a running worker has `VALIJA_BACKUP_DIR`.' },
    ),
  ),
});
