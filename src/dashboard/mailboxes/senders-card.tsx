import { Ban, Check } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { usePaging } from '../navigation/paging.js';
import { mailSenders as texts } from '../texts/mailboxes.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Item } from '../ui/item.js';
import { Pager } from '../ui/paged-table.js';

type Sender = Answer<'listMailSenders'>['data'][number];

const APPEARANCES = { approved: { tone: 'good', icon: Check }, blocked: { tone: 'danger', icon: Ban } } as const;

/** Renders nothing while no address is approved or blocked. */
export function SendersCard({ companyId }: { companyId: string }): ReactNode {
  const { change } = useRights();
  const paging = usePaging('senderCursor');
  const { data: page } = useAnswer(
    'listMailSenders',
    { params: { id: companyId }, query: paging.query },
    { pace: 'still' },
  );
  if (!page || (page.data.length === 0 && paging.query.cursor === undefined)) return null;

  const forget = (sender: Sender): ReactNode => (
    <DialogButton small opens={<ForgetDialog sender={sender} />}>
      {texts.forget}
    </DialogButton>
  );

  return (
    <Card title={texts.title} description={texts.description} flush>
      <ul className="items">
        {page.data.map((sender) => (
          <Item
            key={sender.id}
            {...APPEARANCES[sender.decision]}
            title={sender.address}
            actions={change && forget(sender)}
          >
            <small>{texts.decisions[sender.decision]}</small>
          </Item>
        ))}
      </ul>
      <Pager paging={paging} nextCursor={page.nextCursor} />
    </Card>
  );
}

function ForgetDialog({ sender: { id, companyId, address } }: { sender: Sender }): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={texts.forgetTitle(address)}
      description={texts.forgetHelp}
      submitLabel={texts.forget}
      submit={() => valija.call('forgetMailSender', { params: { id: companyId, senderId: id } })}
      success={texts.forgotten}
    />
  );
}
