import { LIMITS } from '../../src/base/limits.js';
import type { Gateway } from '../contenders/gateway.js';
import { median } from '../report/figures.js';
import { FILE_KINDS, OLD_PREFIX, type History } from './seed.js';

const FULL_PAGE = LIMITS.defaultPageSize;

/** In a shorter history, the narrower filters match less than a page. */
const FILLS_EVERY_PAGE = 3000;

/** A request is repeated until either limit is reached, so that a slow request does not stretch the run. */
const REPEAT = { times: 25, forMs: 1000 };

export interface ListRequest {
  name: string;
  route: string;
  /** A fast answer with the wrong rows would prove nothing. */
  expectedRows: number | 'some';
  /** Finds the rows in an answer. By default, they are its `data`. */
  rowsOf?: (answer: Answer) => unknown[];
}

interface Answer {
  data: unknown[];
  entries: unknown[];
  sums: unknown[];
  lines: { to_pay: { sums: unknown[] } };
  unreachablePeers: { data: unknown[] };
}

interface Landmark {
  id: string;
  filename: string;
  eventId: string;
  day: string;
}

/** The list and search requests to time. They go to the sender, which has both the history and the backlog. */
export async function listRequests({ pair, delivered, online, offline }: History): Promise<ListRequest[]> {
  const [middle] = await pair.sender.sql<[Landmark]>`
    select documents.id, filename, event.id as event_id, to_char(documents.created_at, 'YYYY-MM-DD') as day
    from (select id, document_id from events order by position offset ${Math.floor(delivered / 2)} limit 1) as event
    join documents on documents.id = event.document_id`;

  const documents = (name: string, query: string, expectedRows: ListRequest['expectedRows']): ListRequest => ({
    name,
    route: `/v1/documents?${query}`,
    expectedRows,
  });

  const narrowPage = delivered >= FILLS_EVERY_PAGE ? FULL_PAGE : 'some';

  return [
    documents('list', '', FULL_PAGE),
    documents('filtered list', `direction=outbound&status=delivered&companyId=${online.companyId}`, FULL_PAGE),
    documents('deep page', `cursor=${middle.id}`, FULL_PAGE),
    documents('file name, rare', `q=${middle.filename.slice(-'00000000.xml'.length)}`, 1),
    documents('file name, common', `q=${FILE_KINDS[0]}`, FULL_PAGE),
    documents('file name, absent', 'q=customs-declaration', 0),
    documents('file name, short and absent', 'q=zq', 0),
    documents('file name, common and old', `q=${OLD_PREFIX}`, narrowPage),
    documents('document id', `q=${middle.id}`, 1),
    documents('Device ID, online peer', `q=${online.peerDeviceId}`, FULL_PAGE),
    documents('Device ID, offline peer', `q=${offline.peerDeviceId}`, FULL_PAGE),
    documents('a period', `createdFrom=${daysBefore(middle.day, 30)}&createdTo=${middle.day}`, narrowPage),
    documents('invoices of a party', 'party=munoz', FULL_PAGE),
    documents('invoices of a tax id', 'taxId=ESA40312877', 'some'),
    documents('invoices of a quarter', `issuedFrom=${daysBefore(middle.day, 90)}&issuedTo=${middle.day}`, narrowPage),
    documents('invoices by amount', 'minTotal=1000&maxTotal=2000', narrowPage),
    documents('invoices by status', 'invoiceStatus=rejected', narrowPage),
    { name: 'overview', route: '/v1/overview', expectedRows: 1, rowsOf: (answer) => answer.unreachablePeers.data },
    { name: 'charts', route: '/v1/activity', expectedRows: 'some' },
    {
      name: 'timeline',
      route: `/v1/documents/${middle.id}/timeline`,
      expectedRows: 2,
      rowsOf: (answer) => answer.entries,
    },
    { name: 'events, first page', route: '/v1/events', expectedRows: FULL_PAGE },
    { name: 'events, deep page', route: `/v1/events?cursor=${middle.eventId}`, expectedRows: FULL_PAGE },
    { name: 'events, quiet company', route: '/v1/events?companyId=com_none', expectedRows: 0 },
  ];
}

function daysBefore(day: string, days: number): string {
  return new Date(Date.parse(day) - days * 86_400_000).toISOString().slice(0, 10);
}

/** The median milliseconds of a request through HTTP. */
export async function timeRequest(gateway: Gateway, request: ListRequest): Promise<number> {
  const { name, route, expectedRows, rowsOf = ({ data }: Answer): unknown[] => data } = request;
  const deadline = performance.now() + REPEAT.forMs;
  const durationsMs = [];

  do {
    const startedAt = performance.now();
    const { length } = rowsOf(await gateway.get<Answer>(route));
    durationsMs.push(performance.now() - startedAt);

    if (expectedRows === 'some' ? length === 0 : length !== expectedRows)
      throw new Error(`"${name}" gave ${length} rows, not ${expectedRows}.`);
  } while (durationsMs.length < REPEAT.times && performance.now() < deadline);

  return median(durationsMs);
}
