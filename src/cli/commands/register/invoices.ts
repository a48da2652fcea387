import { DOCUMENT_CHANNELS } from '../../../base/channels.js';
import type { Answer, Input } from '../../../client/index.js';
import { KINDS } from '../../../invoice/model/parts.js';
import { INVOICE_STATUSES } from '../../../queue/documents/invoices.js';
import { WARNING_CODES } from '../../../queue/invoices/warnings.js';
import { LEFT_OUT_REASONS, LINES } from '../../../queue/register/row.js';
import { collect, companyFilterOf } from '../../choose.js';
import { tenantClient } from '../../connection.js';
import { EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { columns, table } from '../../terminal.js';
import { quarterFlag } from './operands.js';
import { moneyText, numberOf, paragraph, partyOf, standingOf, STILL_COUNTING, type Entry } from './words.js';

const COUNT = { usual: 20, most: 100_000, page: 500 };

type Totals = Omit<Answer<'listInvoices'>, 'data' | 'nextCursor'>;

export async function listInvoices(invocation: Invocation): Promise<number> {
  const wanted = invocation.number('limit', 1, COUNT.most) ?? COUNT.usual;
  const filter = filterOf(invocation);

  const valija = await tenantClient(invocation);
  const query = {
    ...filter,
    companyId: await companyFilterOf(valija, invocation),
    limit: Math.min(wanted, COUNT.page),
  };
  const { data: first, nextCursor: cursor, ...totals } = await valija.call('listInvoices', { query });
  const rest =
    cursor === null || first.length >= wanted
      ? []
      : await collect(valija.iterate('listInvoices', { query: { ...query, cursor } }), wanted - first.length);
  const data = [...first, ...rest];

  invocation.answer({ data, ...totals }, [...listLines(data), ...totalLines(totals, data.length)]);

  return EXIT.ok;
}

function filterOf(invocation: Invocation): NonNullable<Input<'listInvoices'>['query']> {
  return {
    line: invocation.choice('line', [...LINES]),
    side: invocation.choice('side', ['issued', 'received']),
    status: invocation.choices('status', INVOICE_STATUSES),
    kind: invocation.choices('kind', KINDS),
    channel: invocation.choices('channel', DOCUMENT_CHANNELS),
    warning: invocation.choices('warning', ['any', 'none', ...WARNING_CODES]),
    party: invocation.text('party'),
    number: invocation.text('number'),
    currency: invocation.text('currency'),
    issuedFrom: invocation.day('issued-from'),
    issuedTo: invocation.day('issued-to'),
    dueFrom: invocation.day('due-from'),
    dueTo: invocation.day('due-to'),
    ...quarterFlag(invocation),
    outstanding: invocation.has('outstanding') || undefined,
    leftOut: invocation.choice('left-out', ['any', ...LEFT_OUT_REASONS]),
    sort: invocation.choice('sort', ['issueDate', 'dueDate', 'arrivedOn', 'gross', 'outstanding', 'party', 'number']),
    order: invocation.choice('order', ['desc', 'asc']),
  };
}

function listLines(entries: Entry[]): string[] {
  const hasSeveral = new Set(entries.map(({ companyId }) => companyId)).size > 1;
  const ifSeveral = (cell: string): string[] => (hasSeveral ? [cell] : []);

  return table(
    ['ID', ...ifSeveral('COMPANY'), 'SIDE', 'NUMBER', 'DATE', 'DUE', 'PARTY', 'GROSS', 'OUTSTANDING', 'STATUS'],
    entries.map((entry) => {
      const { id, companyName, side, dueDate, gross, outstanding, leftOut, invoice } = entry;

      return [
        ...[id, ...ifSeveral(companyName), side, numberOf(entry), invoice.issueDate, dueDate, partyOf(entry)],
        ...[moneyText(gross, invoice.currency), leftOut === null ? outstanding : null, standingOf(entry)],
      ];
    }),
    'No invoices.',
  );
}

function totalLines({ count, sums, leftOut, isBehind }: Totals, shown: number): string[] {
  const incomplete = sums.reduce((all, sum) => all + sum.incomplete, 0);
  const reasons = leftOut.map((each) => `${each.count} ${each.reason}`).join(', ');
  const rows = sums.map((sum) => [sum.currency, sum.count, sum.net, sum.tax, sum.gross, sum.outstanding]);

  return [
    ...paragraph(
      rows.length === 0 ? [] : columns([['CURRENCY', 'COUNT', 'NET', 'TAX', 'GROSS', 'OUTSTANDING'], ...rows]),
    ),
    ...paragraph([
      shown < count && `${shown} of ${count} are shown, and the sums are of all. --limit shows more.`,
      incomplete > 0 && `With no net amount or tax, and so only in the gross: ${incomplete}.`,
      reasons !== '' && `In no sum: ${reasons}. "--left-out any" lists them.`,
      isBehind && STILL_COUNTING,
    ]),
  ];
}
