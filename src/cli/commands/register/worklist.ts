import { describeQuarter } from '../../../base/calendar/quarters.js';
import type { Answer, Item } from '../../../client/index.js';
import type { Line } from '../../../queue/register/row.js';
import { collect, companyFilterOf } from '../../choose.js';
import { tenantClient } from '../../connection.js';
import { EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { columns, table } from '../../terminal.js';
import { quarterFlag } from './operands.js';
import { moneyText, paragraph, STILL_COUNTING } from './words.js';

type Worklist = Answer<'getWorklist'>;

/** An indented line is a part of the one above it. */
const LINE_WORDS: Record<Line, string> = {
  to_answer: 'Received, to answer',
  answer_overdue: '  waiting too long',
  warned: 'Received with a warning',
  to_pay: 'To pay',
  pay_soon: '  due within 7 days',
  pay_overdue: '  overdue',
  rejected: 'Sent and rejected',
  unanswered: 'Sent and unanswered',
  to_collect: 'To collect',
  collect_overdue: '  overdue',
  undelivered: 'Invoices not delivered',
  to_report: 'Statuses not yet delivered',
  report_overdue: '  past their deadline',
  reported_late: 'Statuses reported late',
  after_closing: 'Came for a closed quarter',
};

const CLIENT_HEADINGS = [
  ...['CLIENT', 'TAX ID', 'TO ANSWER', 'WARNED', 'TO PAY', 'TO COLLECT', 'REJECTED', 'TO TYPE', 'FAILED'],
  ...['ISSUED', 'RECEIVED', 'QUARTER'],
];

export async function showWorklist(invocation: Invocation): Promise<number> {
  const quarter = quarterFlag(invocation);
  const valija = await tenantClient(invocation);
  const query = { ...quarter, companyId: await companyFilterOf(valija, invocation) };
  const worklist = await valija.call('getWorklist', { query });
  const caveat = paragraph([worklist.isBehind && STILL_COUNTING]);

  if (!invocation.has('clients') && !invocation.has('silent')) {
    invocation.answer(worklist, [...workLines(worklist), '', ...quarterLines(worklist), ...caveat]);

    return EXIT.ok;
  }

  const { year, isBehind } = worklist;
  const silent = invocation.has('silent') || undefined;
  const data = await collect(valija.iterate('listWorklistClients', { query: { ...query, silent, sort: 'urgency' } }));

  invocation.answer({ data, year, quarter: worklist.quarter, isBehind }, [
    ...table(CLIENT_HEADINGS, data.map(rowOf), silent ? 'No client is silent.' : 'No companies.'),
    ...paragraph([data.length > 0 && `The last three columns are of ${describeQuarter(worklist)}.`]),
    ...caveat,
  ]);

  return EXIT.ok;
}

function workLines({ lines, untyped, failed, waitingSince }: Worklist): string[] {
  const rows = [
    ...(Object.keys(LINE_WORDS) as Line[]).map((line) => [
      line === 'to_answer' && waitingSince ? `${LINE_WORDS[line]} (since ${waitingSince})` : LINE_WORDS[line],
      lines[line].count,
      sumsText(lines[line]),
      `invoices --line ${line}`,
    ]),
    ['Files whose facts must be typed', untyped, null, 'documents --untyped'],
    ['Failed deliveries', failed, null, 'status'],
  ].filter(([, count]) => count !== 0);

  return table(['WHAT', 'COUNT', 'SUM', 'SEE "valija …"'], rows, 'Nothing needs doing.');
}

function quarterLines(worklist: Worklist): string[] {
  const { issued, received, clients } = worklist;
  const quarter = describeQuarter(worklist);

  return [
    ...columns([
      [`Issued in ${quarter}`, issued.count, sumsText(issued)],
      [`Received in ${quarter}`, received.count, sumsText(received)],
    ]),
    ...(clients.count > 1
      ? [`Clients: ${clients.count}. Have sent nothing: ${clients.silent}. Closed: ${clients.closed}. See --clients.`]
      : []),
  ];
}

function sumsText({ sums }: Worklist['issued']): string {
  return sums.map(({ amount, currency }) => moneyText(amount, currency)).join(', ');
}

function rowOf(client: Item<'listWorklistClients'>): (string | number | null)[] {
  const { name, taxId, lines, untyped, failed, issued, received, isSilent, isClosed } = client;

  const withOverdue = (line: Line, overdue: Line): string =>
    lines[overdue].count === 0 ? String(lines[line].count) : `${lines[line].count} (${lines[overdue].count} overdue)`;

  return [
    ...[name, taxId, withOverdue('to_answer', 'answer_overdue'), lines.warned.count],
    ...[withOverdue('to_pay', 'pay_overdue'), withOverdue('to_collect', 'collect_overdue')],
    ...[lines.rejected.count, untyped, failed, issued.count, received.count],
    [isClosed ? 'closed' : 'open', ...(isSilent ? ['sent nothing'] : [])].join(', '),
  ];
}
