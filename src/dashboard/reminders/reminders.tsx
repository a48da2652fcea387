import { BellRing } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { senderName } from '../documents/naming.js';
import { documentList } from '../texts/document-list.js';
import { reminders as texts } from '../texts/register/mails.js';
import { Badge } from '../ui/badge.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Loaded } from '../ui/states.js';
import { Time } from '../ui/time.js';
import { ReminderDialog } from './reminder-dialog.js';

/** A sale's earlier reminders, and the way to another. */
export function Reminders({ balance }: { balance: Answer<'getInvoiceBalance'> }): ReactNode {
  const { change } = useRights();
  const params = { id: balance.documentId, index: balance.index };
  const answer = useAnswer('listReminders', { params });
  const isUndelivered = balance.documentStatus === 'failed' || balance.documentStatus === 'queued';

  return (
    <Loaded from={answer}>
      {({ data, obstacle }) => (
        <>
          {data.length > 0 && <Earlier list={data} />}
          {change && obstacle === 'already_reminded' && <small>{texts.notAgainToday}</small>}
          {change && obstacle === null && (
            <div className="row">
              <DialogButton small icon={BellRing} opens={<ReminderDialog {...{ params, isUndelivered }} />}>
                {texts.remind}
              </DialogButton>
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}

function Earlier({ list }: { list: Answer<'listReminders'>['data'] }): ReactNode {
  return (
    <div className="stack-tight">
      <h3>{texts.title}</h3>
      <ul className="stack-tight" aria-label={texts.title}>
        {list.map(({ day, email, sentBy, createdAt, outcome }) => (
          <li key={day} className="lines">
            <div className="row">
              <span>{email}</span>
              {outcome === 'taken' ? <Badge>{texts.taken}</Badge> : <Badge tone="warning">{texts.unknown}</Badge>}
            </div>
            <small>
              <Time at={createdAt} /> {sentBy && documentList.by(senderName(sentBy))}
            </small>
            {outcome === 'unknown' && <small>{texts.unknownHelp}</small>}
          </li>
        ))}
      </ul>
    </div>
  );
}
