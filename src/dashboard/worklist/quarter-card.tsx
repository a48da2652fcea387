import { BookOpen, Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Quarter } from '../../base/calendar/quarters.js';
import { Link } from '../navigation/link.js';
import { useFilters } from '../navigation/parameters.js';
import { withScope } from '../navigation/scope.js';
import { lists } from '../texts/register/lists.js';
import { clients } from '../texts/register/worklist.js';
import { Badge } from '../ui/badge.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { Select } from '../ui/fields.js';
import { formatSums } from './figures.js';
import { quarterName, useChosenQuarter, useOfferedQuarters } from './quarters.js';
import type { Worklist } from './use-worklist.js';

export function booksPath(companyId: string, { year, quarter }: Quarter): string {
  return `/books?company=${companyId}&year=${year}&quarter=${quarter}`;
}

export function quarterListPath(companyId: string, side: 'issued' | 'received', { year, quarter }: Quarter): string {
  return withScope(`/invoices?side=${side}&year=${year}&quarter=${quarter}`, companyId);
}

export function QuarterSelect(): ReactNode {
  const [, change] = useFilters();
  const chosen = useChosenQuarter();
  const offered = useOfferedQuarters(chosen);
  const valueOf = ({ year, quarter }: Quarter): string => `${year} ${quarter}`;

  return (
    <Select
      aria-label={clients.quarter}
      options={Object.fromEntries(offered.map((each) => [valueOf(each), quarterName(each)]))}
      value={valueOf(chosen)}
      onChange={({ target }) => {
        const [year, quarter] = target.value.split(' ');

        change({ year, quarter });
      }}
    />
  );
}

export function ClosedBadge({ isClosed }: { isClosed: boolean }): ReactNode {
  return isClosed ? (
    <Badge tone="good" icon={Lock}>
      {clients.closed}
    </Badge>
  ) : (
    <Badge>{clients.open}</Badge>
  );
}

/** What a client's row says of its quarter, for the page of one company. */
export function QuarterCard({ companyId, work }: { companyId: string; work: Worklist }): ReactNode {
  const total = (side: 'issued' | 'received'): ReactNode => (
    <span className="lines">
      <Link to={quarterListPath(companyId, side, work)}>{lists.count(work[side].count)}</Link>
      {formatSums(work[side].sums)}
    </span>
  );

  const actions = (
    <>
      <QuarterSelect />
      <ButtonLink icon={BookOpen} to={booksPath(companyId, work)}>
        {clients.books}
      </ButtonLink>
    </>
  );

  return (
    <Card title={clients.quarter} description={<ClosedBadge isClosed={work.clients.closed > 0} />} actions={actions}>
      <Facts>
        <Fact label={clients.sales}>{total('issued')}</Fact>
        <Fact label={clients.purchases}>{total('received')}</Fact>
      </Facts>
    </Card>
  );
}
