import { groupBy } from '../../base/group-by.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { Batcher } from '../../store/batcher.js';
import { records } from '../../store/records.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { BATCH_LIMITS, GATHER_MS } from '../batching.js';
import type { Chunk } from '../documents/bodies.js';
import { INVOICE_BYTES, invoiceCount } from '../documents/invoices.js';
import type { Lease } from '../lanes/lanes.js';
import { eventColumns, eventDocument, type EventRow } from './events.js';
import { noteCallsMissed } from './missed-calls.js';

const PAGE = { calls: 128, bytes: 1024 * 1024 };
const LANES_PER_STATEMENT = 64;

export interface CallRequest {
  lease: Lease;
  /** First calls (those that have not failed yet) up to this position have been started by this run of the lane. */
  after: string;
  /** The positions of the retries that are in progress, which must not be read again. */
  busy: string[];
  /** If set, no first call is read while any call waits for its retry. */
  ordered: boolean;
}

export interface Call {
  position: string;
  dueAt: Date;
  failures: number;
  event: EventRow;
  /** The body of a received document, if it is small enough to go into the call. Clear it once it has been used. */
  content: Chunk | undefined;
}

export interface CallPage {
  calls: Call[];
  more: boolean;
}

export interface CallResult {
  laneId: string;
  call: Pick<Call, 'position' | 'dueAt' | 'event'>;
  outcome: 'succeeded' | 'retrying' | 'failed';
  at: Date;
  nextAttemptAt: Date | undefined;
  response: string | undefined;
  statusCode: number | undefined;
  error: string | undefined;
  durationMs: number;
}

interface CallRow extends EventRow, Pick<Call, 'position' | 'dueAt' | 'failures'> {
  rank: number;
  candidates: number;
  compressed: boolean;
  bytes: Buffer | null;
}

/** Returns the function that gives an endpoint's owner its due calls: retries, then first calls in event order. */
export function callReader(store: Store): (request: CallRequest) => Promise<CallPage> {
  const batcher = new Batcher({ maxItems: LANES_PER_STATEMENT }, async (requests: CallRequest[]) =>
    pagesOf(requests, await dueCalls(store, requests)),
  );

  return (request) => batcher.submit(request);
}

/** Returns the function that records an attempt, and removes its call or sets when it is due again. */
export function callRecorder(store: Store): (result: CallResult) => Promise<void> {
  const batcher = new Batcher({ maxItems: BATCH_LIMITS.maxItems, gatherMs: GATHER_MS }, (results: CallResult[]) =>
    record(store, results),
  );

  return (result) => batcher.submit(result);
}

function dueCalls(store: Store, requests: CallRequest[]): Fragment<CallRow> {
  const { sql } = store;
  const input = requests.map(({ lease, after, busy, ordered }, rank) => ({
    rank,
    lane_id: lease.laneId,
    epoch: lease.epoch,
    after,
    busy,
    ordered,
  }));

  return sql<CallRow[]>`
    select input.rank, call.*, body.compressed, body.bytes
    from ${records(sql, input)} as input (rank int, lane_id text, epoch int, after bigint, busy bigint[], ordered boolean)
    cross join lateral (select from lanes where id = input.lane_id and epoch = input.epoch limit 1) as held
    cross join lateral (
      select due.position, due.due_at, due.failures, ${eventColumns(sql)}, count(*) over ()::int as candidates,
        sum(least(coalesce(documents.size, 0), ${LIMITS.inlineContentBytes}) + ${invoiceCount(sql)} * ${INVOICE_BYTES})
          over (order by due.failures = 0, due.position rows between unbounded preceding and 1 preceding) as bytes_before
      from (
        (select * from webhook_calls
         where lane_id = input.lane_id and due_at > 'epoch' and due_at <= ${store.now()} and position <> all(input.busy)
         order by due_at, position limit ${PAGE.calls / 2})
        union all
        (select * from webhook_calls where lane_id = input.lane_id and due_at = 'epoch' and position > input.after
           and not (input.ordered and exists (
             select from webhook_calls where lane_id = input.lane_id and due_at > 'epoch'
           ))
         order by position limit ${PAGE.calls})
      ) as due
      cross join lateral (select * from events where id = due.event_id offset 0) as events
      ${eventDocument(sql)}
    ) as call
    left join lateral (
      select compressed, bytes from body_chunks
      where document_id = call.id and index = 0
        and call.event_type = 'document.received' and call.size <= ${LIMITS.inlineContentBytes} limit 1
    ) as body on true
    where coalesce(call.bytes_before, 0) < ${PAGE.bytes}
    order by input.rank, call.failures = 0, call.position`;
}

function pagesOf(requests: CallRequest[], rows: CallRow[]): CallPage[] {
  const byRank = groupBy(rows, (row) => row.rank);

  return requests.map((_, rank) => {
    const laneRows = byRank.get(rank) ?? [];
    const candidates = laneRows[0]?.candidates ?? 0;

    return { calls: laneRows.map(callOf), more: candidates >= PAGE.calls / 2 || laneRows.length < candidates };
  });
}

function callOf(row: CallRow): Call {
  const { position, dueAt, failures, compressed, bytes } = row;

  // The event is kept until its call is recorded. Bytes that live that long are freed only by a full collection.
  row.bytes = null;

  return { position, dueAt, failures, event: row, content: bytes ? { compressed, bytes } : undefined };
}

async function record({ sql }: Store, results: CallResult[]): Promise<undefined[]> {
  const withOutcome = (wanted: CallResult['outcome']): CallResult[] =>
    results.filter(({ outcome }) => outcome === wanted);
  const [succeeded, failed, retrying] = [withOutcome('succeeded'), withOutcome('failed'), withOutcome('retrying')];
  const remove = sql`delete from webhook_calls using`;

  // A retry updates its row. A newly inserted row would escape a concurrent deletion of the endpoint's calls.
  const postpone = sql`update webhook_calls set due_at = result.next_attempt_at, failures = failures + 1 from`;

  await sql.batch([
    ...(succeeded.length > 0 ? [recordAttempts(sql, succeeded, remove)] : []),
    ...(failed.length > 0
      ? [recordAttempts(sql, failed, remove, sql`, missed as (${sql.unsafe(noteCallsMissed('made'))})`)]
      : []),
    ...(retrying.length > 0 ? [recordAttempts(sql, retrying, postpone)] : []),
  ]);

  return [];
}

/** `change` is the start of a statement about the calls' rows, up to its list of further tables. `steps` may read `made`. */
function recordAttempts(sql: Queryable, results: CallResult[], change: Fragment, steps: Fragment = sql``): Fragment {
  const input = results.map(
    ({ laneId, call, outcome, at, nextAttemptAt, response, statusCode, error, durationMs }) => ({
      id: newId('wha'),
      lane_id: laneId,
      due_at: call.dueAt,
      position: call.position,
      document_id: call.event.id,
      outcome,
      at,
      next_attempt_at: nextAttemptAt,
      // An answer may quote the document, so none is kept once its content has been erased.
      response: call.event.bodyErasedAt ? undefined : response,
      status_code: statusCode,
      error,
      duration_ms: durationMs,
    }),
  );

  return sql`
    with made as (
      ${change} (
        select input.*, (
          select ctid from webhook_calls
          where lane_id = input.lane_id and due_at = input.due_at and position = input.position
        ) as address
        from ${records(sql, input)} as input (
          id text, lane_id text, due_at timestamptz, position bigint, document_id text, outcome text, at timestamptz,
          next_attempt_at timestamptz, response text, status_code int, error text, duration_ms int
        ) offset 0
      ) as result
      where webhook_calls.ctid = result.address
      returning result.*, tenant_id, event_id
    ) ${steps}
    insert into webhook_attempts (
      webhook_id, id, tenant_id, event_id, outcome, status_code, error, response, next_attempt_at, duration_ms, at,
      document_id
    )
    select lane_id, id, tenant_id, event_id, outcome, status_code, error, response, next_attempt_at, duration_ms, at,
      document_id
    from made`;
}
