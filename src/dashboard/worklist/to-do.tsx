import { Check, Rocket } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useCurrentCompanyId, useSpansCompanies } from '../companies/use-companies.js';
import { useUntypedCount } from '../filing/typing/untyped-files.js';
import { useScope } from '../navigation/scope.js';
import { Attention } from '../overview/attention.js';
import { figuresOf, useAttentionCount, type Overview } from '../overview/use-overview.js';
import { guide } from '../texts/guide.js';
import { overview } from '../texts/overview.js';
import { worklist } from '../texts/register/worklist.js';
import { ButtonLink } from '../ui/button.js';
import { Item } from '../ui/item.js';
import { Loaded } from '../ui/states.js';
import { ClientsCard } from './clients-card.js';
import { StillCounting } from './figures.js';
import { QuarterCard } from './quarter-card.js';
import { UntypedLine } from './untyped-line.js';
import { useWorklist } from './use-worklist.js';
import { hasWork, WorkLines } from './work-lines.js';

/** The first page. Whatever is empty is left out, so that a quiet day makes a short page. */
export function ToDo({ state }: { state: Overview }): ReactNode {
  const answer = useWorklist();
  const companyId = useCurrentCompanyId();
  const spansCompanies = useSpansCompanies();
  const untyped = useUntypedCount(useScope());

  const { sent, received, filed } = figuresOf(state);
  const isFirstDay = sent + received + filed === 0;
  const hasOtherWork = useAttentionCount(state, 'steady') > 0 || untyped.count > 0;

  return (
    <>
      {useRights().change && isFirstDay && <GuideInvitation />}
      {answer.data?.isBehind && <StillCounting />}
      <Attention state={state} undelivered={answer.data?.lines.undelivered} />
      <UntypedLine />
      <Loaded from={answer}>
        {(work) => (
          <>
            {!hasOtherWork && !hasWork(work) && !work.isBehind && <AllWell />}
            <WorkLines work={work} />
            {work.clients.count > 0 && spansCompanies && <ClientsCard work={work} />}
            {work.clients.count > 0 && companyId !== undefined && !isFirstDay && (
              <QuarterCard companyId={companyId} work={work} />
            )}
          </>
        )}
      </Loaded>
    </>
  );
}

function GuideInvitation(): ReactNode {
  return (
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
  );
}

function AllWell(): ReactNode {
  return (
    <ul className="card items">
      <Item tone="good" icon={Check} title={overview.allWell}>
        <small>{worklist.nothingToDo}</small>
      </Item>
    </ul>
  );
}
