import { Rocket } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { LatestDocuments } from '../documents/latest-documents.js';
import { UntypedNotice } from '../filing/typing/untyped-files.js';
import { formatCount } from '../formats/numbers.js';
import { useScope } from '../navigation/scope.js';
import { SendButton } from '../sending/send-button.js';
import { guide } from '../texts/guide.js';
import { overview } from '../texts/overview.js';
import { words } from '../texts/words.js';
import { ButtonLink } from '../ui/button.js';
import { Figure } from '../ui/figure.js';
import { Item } from '../ui/item.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { Activity } from './activity.js';
import { Attention } from './attention.js';
import { figuresOf, useOverview } from './use-overview.js';

export function OverviewView(): ReactNode {
  const { change } = useRights();
  const companyId = useScope();
  const answer = useOverview('brisk');
  const state = usable(answer);
  if (!state) return <PendingPage title={words.overview} from={answer} />;

  const { sent, delivered, received, filed, queued, failed } = figuresOf(state);
  const failuresNote = state.dismissed > 0 ? overview.failuresDismissed(state.dismissed) : overview.failuresNote;

  const figure = (status: string, label: string, count: number, note: string): ReactNode => (
    <Figure label={label} value={formatCount(count)} note={note} to={`/documents?status=${status}`} />
  );

  return (
    <Page title={words.overview} description={overview.description} actions={<SendButton />}>
      {change && sent + received + filed === 0 && (
        <ul className="card items">
          <Item
            tone="info"
            icon={Rocket}
            title={guide.invitation}
            actions={<ButtonLink to="/start">{guide.continue}</ButtonLink>}
          >
            <small>{guide.description}</small>
          </Item>
        </ul>
      )}
      <Attention state={state} />
      <UntypedNotice companyId={companyId} />
      <div className="figures">
        {figure('delivered', overview.delivered, delivered, overview.deliveredOf(sent))}
        {figure('received', overview.received, received, overview.receivedNote)}
        {filed > 0 && figure('filed', overview.filed, filed, overview.filedNote)}
        {figure('queued', overview.queued, queued, overview.queuedNote)}
        {figure('failed', overview.failures, failed, failuresNote)}
      </div>
      <Activity />
      <LatestDocuments companyId={companyId} />
    </Page>
  );
}
