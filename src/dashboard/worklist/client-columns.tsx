import type { ReactNode } from 'react';
import type { Quarter } from '../../base/calendar/quarters.js';
import type { Answer } from '../../client/index.js';
import { formatCount } from '../formats/numbers.js';
import { Link } from '../navigation/link.js';
import { withScope } from '../navigation/scope.js';
import { lists } from '../texts/register/lists.js';
import { clients, lineNames, worklist, type Line } from '../texts/register/worklist.js';
import { Badge, type Tone } from '../ui/badge.js';
import type { Column } from '../ui/table.js';
import { TwoLines } from '../ui/two-lines.js';
import { Sums } from './figures.js';
import { booksPath, ClosedBadge, quarterListPath } from './quarter-card.js';
import { quarterName } from './quarters.js';
import { UNTYPED_PATH } from './untyped-line.js';
import { LINE_TONES, linePath } from './work-lines.js';

type Client = Answer<'listWorklistClients'>['data'][number];

/** A row names what is pressing. The client's own page has the other lines. */
const PRESSING: Line[] = [
  'report_overdue',
  'pay_overdue',
  'rejected',
  'answer_overdue',
  'warned',
  'after_closing',
  'collect_overdue',
  'pay_soon',
  'to_answer',
];

export function clientColumns(quarter: Quarter): Column<Client>[] {
  const totalOf = (client: Client, side: 'issued' | 'received'): ReactNode =>
    client[side].count > 0 && (
      <span className="lines">
        <Sums sums={client[side].sums} />
        <small>
          <Link to={quarterListPath(client.id, side, quarter)}>{lists.count(client[side].count)}</Link>
        </small>
      </span>
    );

  return [
    { label: clients.client, kind: 'title', cell: ({ name, taxId }) => <TwoLines second={taxId}>{name}</TwoLines> },
    { label: worklist.toDo, onPhone: 'line', cell: (client) => <Tasks client={client} /> },
    { label: clients.sales, kind: 'number', cell: (client) => totalOf(client, 'issued') },
    { label: clients.purchases, kind: 'number', cell: (client) => totalOf(client, 'received') },
    {
      label: quarterName(quarter),
      kind: 'short',
      onPhone: 'inline',
      cell: ({ isSilent, isClosed }) => (
        <span className="badges">
          {isSilent && <Badge tone="warning">{clients.silent}</Badge>}
          <ClosedBadge isClosed={isClosed} />
        </span>
      ),
    },
    {
      label: clients.books,
      kind: 'actions',
      onPhone: 'inline',
      cell: ({ id, name }) => (
        <Link to={booksPath(id, quarter)} className="button" data-small aria-label={clients.booksOf(name)}>
          {clients.books}
        </Link>
      ),
    },
  ];
}

function Tasks({ client }: { client: Client }): ReactNode {
  const all: [name: string, count: number, tone: Tone, path: string][] = [
    [clients.failed, client.failed, 'danger', '/documents?status=failed&dismissed=false&test=false'],
    ...PRESSING.map((line): (typeof all)[number] => [
      lineNames[line],
      client.lines[line].count,
      LINE_TONES[line],
      linePath(line),
    ]),
    [clients.untyped, client.untyped, 'info', UNTYPED_PATH],
  ];

  const tasks = all.filter(([, count]) => count > 0);
  if (tasks.length === 0) return <small>{clients.nothingPressing}</small>;

  return (
    <span className="tasks">
      {tasks.map(([name, count, tone, path]) => (
        <Link key={name} to={withScope(path, client.id)} className="badge" data-tone={tone}>
          {`${name}: ${formatCount(count)}`}
        </Link>
      ))}
    </span>
  );
}
