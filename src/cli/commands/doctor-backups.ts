import type { Schemas } from '../../client/index.js';
import { passed } from '../../peers/connection-tests.js';
import { sizeText } from '../terminal.js';
import type { DoctorStep } from './doctor-background.js';

type Backups = Schemas['Backups'];

const STEP = 'Find a recent backup';

/** A gateway without a backup still works, so nothing here makes the doctor fail. */
export function describeBackups(backups: Backups): DoctorStep[] {
  const { state, failure } = backups;

  if (state === 'elsewhere') {
    const detail = 'VALIJA_BACKUP_ELSEWHERE says that Postgres is backed up by other means, which Valija cannot check.';

    return [{ step: STEP, outcome: 'skipped', detail, advice: null }];
  }

  const detail = `${lastGoodText(backups)} ${nextText(backups)}`;
  const age: DoctorStep =
    state === 'fresh' ? passed(STEP, detail) : { step: STEP, outcome: 'warning', detail, advice: adviceFor(backups) };
  if (!failure) return [age];

  return [
    age,
    {
      step: `Back up to ${failure.path} on ${failure.host}`,
      outcome: 'warning',
      detail: `The attempt of ${failure.startedAt} failed. ${failure.message}`,
      advice: failure.remedy,
    },
  ];
}

function lastGoodText({ state, lastGood, warnHours }: Backups): string {
  if (!lastGood) return 'No good backup is on record.';

  const { ageSeconds, takenAt, path, host, bytes, encrypted } = lastGood;
  const file = `${path} on ${host}, ${sizeText(bytes)}, ${encrypted ? 'encrypted' : 'not encrypted'}`;
  const age = `${(ageSeconds / 3600).toFixed(1)} hours old`;

  if (state === 'fresh') return `The last good one is ${age}: ${file}.`;

  return ageSeconds === 0
    ? `The last good one is dated ${takenAt}, in the future, so its age is not known: ${file}.`
    : `The last good one is ${age}, and was overdue at ${warnHours}: ${file}.`;
}

function nextText({ runningSince, schedule }: Backups): string {
  if (runningSince !== null) return `One has been running since ${runningSince}.`;

  return schedule ? `The next is due at ${schedule.nextAt}.` : 'No running worker has a schedule.';
}

function adviceFor({ schedule, failure }: Backups): string {
  if (!schedule)
    return 'Set VALIJA_BACKUP_DIR, or run "valija backup FILE". If Postgres is backed up by other means, set VALIJA_BACKUP_ELSEWHERE=true.';

  return failure
    ? 'Mend the failure below. The operator\'s page then has "Back up now".'
    : "Wait for that backup. If it does not end, check the backup directory's disk and the worker's log.";
}
