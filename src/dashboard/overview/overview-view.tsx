import type { ReactNode } from 'react';
import { LatestDocuments } from '../documents/latest-documents.js';
import { formatCount } from '../formats/numbers.js';
import { useFilters } from '../navigation/parameters.js';
import { useScope } from '../navigation/scope.js';
import { SendButton } from '../sending/send-button.js';
import { overview } from '../texts/overview.js';
import { worklist } from '../texts/register/worklist.js';
import { words } from '../texts/words.js';
import { Figure } from '../ui/figure.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { Tabs } from '../ui/tabs.js';
import { ToDo } from '../worklist/to-do.js';
import { Activity } from './activity.js';
import { figuresOf, useOverview, type Overview } from './use-overview.js';

export function OverviewView(): ReactNode {
  const [{ view }] = useFilters();
  const answer = useOverview('brisk');
  const state = usable(answer);
  if (!state) return <PendingPage title={words.overview} from={answer} />;

  const showsDeliveries = view === 'deliveries';

  const tabs = [
    { to: '/', label: worklist.toDo, isCurrent: !showsDeliveries },
    { to: '/?view=deliveries', label: worklist.deliveries, isCurrent: showsDeliveries },
  ];

  return (
    <Page title={words.overview} description={overview.description} actions={<SendButton />}>
      <Tabs label={words.overview} tabs={tabs} />
      {showsDeliveries ? <Deliveries state={state} /> : <ToDo state={state} />}
    </Page>
  );
}

function Deliveries({ state }: { state: Overview }): ReactNode {
  const { sent, delivered, received, filed, queued, failed } = figuresOf(state);
  const failuresNote = state.dismissed > 0 ? overview.failuresDismissed(state.dismissed) : overview.failuresNote;

  const figure = (status: string, label: string, count: number, note: string): ReactNode => (
    <Figure label={label} value={formatCount(count)} note={note} to={`/documents?status=${status}`} />
  );

  return (
    <>
      <div className="figures">
        {figure('delivered', overview.delivered, delivered, overview.deliveredOf(sent))}
        {figure('received', overview.received, received, overview.receivedNote)}
        {filed > 0 && figure('filed', overview.filed, filed, overview.filedNote)}
        {figure('queued', overview.queued, queued, overview.queuedNote)}
        {figure('failed', overview.failures, failed, failuresNote)}
      </div>
      <Activity />
      <LatestDocuments companyId={useScope()} />
    </>
  );
}
