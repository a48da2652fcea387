import { DatabaseBackup } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { formatBytes } from '../formats/numbers.js';
import { formatDuration, formatExactTime } from '../formats/times.js';
import { backups as texts } from '../texts/backups.js';
import { textFor } from '../texts/say.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Fact, Facts } from '../ui/facts.js';
import { Notice } from '../ui/notice.js';
import { ExactTime, RelativeTime } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';

type Backups = Schemas['Backups'];
type Schedule = NonNullable<Backups['schedule']>;

export function BackupWarnings({ backups }: { backups: Backups }): ReactNode {
  const { state, failure, schedule } = backups;

  return (
    <>
      {(state === 'none' || state === 'overdue') && (
        <Notice tone="warning" title={lackOf(backups)}>
          {schedule ? !failure && texts.waitForIt : texts.unscheduled}
        </Notice>
      )}
      {failure && (
        <Notice tone="warning" title={texts.failed(formatExactTime(failure.startedAt))}>
          {textFor(texts.causes, failure.code) ?? texts.causes.other}
          <TechnicalDetail>{`${failure.host}: ${failure.path}\n${failure.message}`}</TechnicalDetail>
        </Notice>
      )}
    </>
  );
}

function lackOf({ lastGood }: Backups): string {
  if (!lastGood) return texts.none;

  return lastGood.ageSeconds === 0 ? texts.inFuture : texts.overdue(formatDuration(lastGood.ageSeconds * 1000));
}

export function BackupsCard({ backups }: { backups: Backups }): ReactNode {
  const { state, lastGood, schedule, runningSince } = backups;

  return (
    <Card title={texts.title} description={texts.masterKey} actions={schedule && <BackUpNow schedule={schedule} />}>
      {state === 'elsewhere' && <p>{texts.elsewhere}</p>}
      {(state !== 'elsewhere' || lastGood) && (
        <Facts>
          <Fact label={texts.lastGood}>
            {lastGood ? (
              <TwoLines second={<ExactTime at={lastGood.takenAt} />}>
                <RelativeTime at={lastGood.takenAt} />
              </TwoLines>
            ) : (
              texts.noneYet
            )}
          </Fact>
          <Fact label={texts.size}>
            {lastGood && `${formatBytes(lastGood.bytes)}, ${lastGood.encrypted ? texts.encrypted : texts.unencrypted}`}
          </Fact>
          <Fact label={texts.schedule}>
            {schedule && <TwoLines second={texts.keeps(schedule.keep)}>{timesOf(schedule)}</TwoLines>}
          </Fact>
          {runningSince === null ? (
            <Fact label={texts.next}>{schedule && <RelativeTime at={schedule.nextAt} upcoming />}</Fact>
          ) : (
            <Fact label={texts.running}>
              <RelativeTime at={runningSince} />
            </Fact>
          )}
          {lastGood && (
            <Fact label={texts.file(lastGood.host)} wide>
              <code>{lastGood.path}</code>
            </Fact>
          )}
        </Facts>
      )}
    </Card>
  );
}

function timesOf({ everyHours, time, timeZone }: Schedule): string {
  return everyHours === 24 ? texts.daily(time, timeZone) : texts.every(everyHours, time, timeZone);
}

/** It is confirmed, because each backup may push the oldest out. */
function BackUpNow({ schedule }: { schedule: Schedule }): ReactNode {
  const valija = useValija();

  const confirming = (
    <FormDialog
      title={texts.now}
      description={texts.nowHelp(schedule.directory)}
      submitLabel={texts.now}
      submit={() => valija.call('requestBackup')}
      success={texts.requested}
    >
      <p>{texts.nowPrunes(schedule.keep)}</p>
    </FormDialog>
  );

  return (
    <DialogButton icon={DatabaseBackup} opens={confirming}>
      {texts.now}
    </DialogButton>
  );
}
