import { randomBytes } from 'node:crypto';
import type postgres from 'postgres';
import { LIMITS } from '../../src/base/limits.js';
import { formatDeviceId } from '../../src/p2p/identity/device-id.js';
import { freePort } from '../../test/support/free-port.js';
import type { Bench } from '../bench.js';
import type { Gateway } from '../contenders/gateway.js';
import { addPeer, type Lane, type LaneEnd, type ValijaPair } from '../contenders/valija.js';
import { showNumber } from '../report/figures.js';
import { together, waitUntil } from '../system/wait.js';
import { backdateCompanies, changeSums, type Fragment } from './ledger-sums.js';
import { BLOCK_POSITIONS } from '../../src/queue/search/summary.js';

const DAY_MS = 86_400_000;
const ROWS_PER_STATEMENT = 100_000;
const BACKLOG_SHARE = 0.1;
const BUYERS = 500;

/** File names start with each of these in turn. Only documents of the kind `invoice` get a row in `invoices`. */
export const FILE_KINDS = ['delivery-note', 'purchase-order', 'price-list', 'invoice', 'stock-count'] as const;

/** The file names of this oldest share of the history have a prefix, which no later one has. */
const OLD_NAMES = 0.2;
export const OLD_PREFIX = 'f2019';

export interface History {
  pair: ValijaPair;
  delivered: number;
  queued: number;
  online: LaneEnd;
  offline: LaneEnd;
}

/** Documents numbered from `first`, spread evenly over a time. */
interface Series {
  first: number;
  count: number;
  fromMs: number;
  spanMs: number;
}

/**
 * Gives a pair that has carried nothing yet a year of delivered documents, and a tenth as many queued for a peer that
 * is offline. Indexes stay in place, so that they grow as they do under traffic. Bodies are small, and receipt
 * signatures are filler of the right length.
 */
export async function seedHistory(bench: Bench, pair: ValijaPair, delivered: number): Promise<History> {
  const [lane] = pair.lanes;
  if (!lane) throw new Error('History needs a lane.');

  const { sender, receiver, webhookId } = pair;
  const { sending: online, receiving } = lane;
  const unanswered = `tcp://127.0.0.1:${await freePort()}`;
  const offline = await addPeer(sender, online.companyId, formatDeviceId(randomBytes(32)), [unanswered]);

  const now = Date.now();
  const queued = Math.ceil(delivered * BACKLOG_SHARE);
  const past = pastYear(delivered);
  const backlog = { first: delivered + 1, count: queued, fromMs: now - 2 * DAY_MS, spanMs: DAY_MS };

  await together(
    seed(bench, sender, [
      [past, deliveredRows(sender, online)],
      [backlog, queuedRows(sender, offline)],
    ]),
    seed(bench, receiver, [[past, receivedRows(receiver, receiving, webhookId)]]),
  );

  await sender.sql`update lanes set sent_through = ${delivered * 2 - 1} where id = ${online.peerId}`;

  return { pair, delivered, queued, online, offline };
}

/**
 * Gives a pair that has carried nothing yet a year of ledger entries, and only the rows that a comparison reads: the
 * sender's documents, whose content counts as erased, and the receiver's duplicate keys.
 */
export async function seedLedger(
  bench: Bench,
  { sender, receiver }: ValijaPair,
  lane: Lane,
  entries: number,
): Promise<void> {
  const past = pastYear(entries);

  const seedSide = async (gateway: Gateway, rows: Fragment): Promise<void> => {
    await insertRows(bench, gateway, [[past, rows]]);
    await settle(gateway);
  };

  await together(
    seedSide(sender, sentEntries(sender, lane.sending, true)),
    seedSide(receiver, receivedEntries(receiver, lane.receiving)),
  );
}

function pastYear(count: number): Series {
  return { first: 1, count, fromMs: Date.now() - 367 * DAY_MS, spanMs: 365 * DAY_MS };
}

async function insertRows({ progress }: Bench, { sql, node }: Gateway, parts: [Series, Fragment][]): Promise<void> {
  await sql`set synchronous_commit = off`;
  await sql`set work_mem = '256MB'`;
  await sql`set maintenance_work_mem = '256MB'`;
  await sql`set gin_pending_list_limit = '128MB'`;

  for (const [series, steps] of parts) {
    const end = series.first + series.count;
    await backdateCompanies(sql, series.fromMs);

    for (let first = series.first; first < end; first += ROWS_PER_STATEMENT) {
      const last = Math.min(first + ROWS_PER_STATEMENT, end) - 1;

      await sql`with made as (${madeRows(sql, series, first, last)}), ${steps} select setval('positions', ${last * 2})`;
      progress(`the ${node.name} has ${showNumber(last)} documents`);
    }
  }
}

async function seed(bench: Bench, gateway: Gateway, parts: [Series, Fragment][]): Promise<void> {
  const { sql } = gateway;
  await insertRows(bench, gateway, parts);

  await sql`
    insert into tally_changes (tenant_id, position, company_id, at, queued, bytes, sent, received, delivered, within_second, within_minute, within_hour, within_day, first_position, last_position)
    select tenant_id, nextval('positions'), company_id, hour, queued, bytes, queued + delivered, received, delivered,
      delivered, delivered, delivered, delivered, first_position, last_position
    from (
      select tenant_id, company_id, date_trunc('hour', created_at) as hour, sum(size) as bytes,
        min(position) as first_position, max(position) as last_position,
        count(*) filter (where status = 'queued') as queued, count(*) filter (where status = 'received') as received,
        count(*) filter (where status = 'delivered') as delivered
      from documents group by 1, 2, 3
    ) as hours`;
  await sql`
    insert into parties (tenant_id, text, position)
    select tenant_id, party, min(position) from document_search, unnest(parties) as party group by 1, 2`;
  await summariseSearches(gateway);
  await waitUntil('the counts are merged', async () => (await sql`select from tally_changes limit 1`).length === 0);
  await settle(gateway);
}

/** Notes the seeded blocks as changed, as their commits would have. Release 0.1.0 has no summaries. */
async function summariseSearches({ sql }: Gateway): Promise<void> {
  const [{ exists }] = await sql<[{ exists: boolean }]>`select to_regclass('search_changes') is not null as exists`;
  if (!exists) return;

  await sql`
    insert into search_changes (tenant_id, block, position)
    select tenant_id, position / ${BLOCK_POSITIONS}::int, min(position) from document_search group by 1, 2`;
  await waitUntil(
    'the searches are summarised',
    async () => (await sql`select from search_changes limit 2`).length < 2,
  );
}

async function settle({ sql }: Gateway): Promise<void> {
  await sql`vacuum analyze`;
  await sql`checkpoint`;
}

/** Every value is derived from the document's number, so the sender's and the receiver's rows match. */
function madeRows(sql: postgres.Sql, series: Series, first: number, last: number): Fragment {
  const stepMs = series.spanMs / series.count;

  return sql`
    select at, body, length(body) as size, encode(sha256(body), 'hex') as sha256,
      number * 2 - 1 as position, number * 2 as event_position, noise::uuid::text as idempotency_key,
      case when number <= ${OLD_NAMES * series.count}::float8 and ${series.first === 1} then ${`${OLD_PREFIX}-`} else '' end
        || kind || '-' || to_char(at, 'YYYY-MM') || '-' || lpad(number::text, 8, '0') || '.xml' as filename,
      case when kind <> 'invoice' then '{"code": "not_an_invoice"}'::jsonb end as no_invoice_reason,
      number, 'f' || number as invoice_number, 'A' || (40312870 + number / 5 % ${BUYERS}::int) as buyer_tax_id,
      'cliente ' || translate(md5((number / 5 % ${BUYERS}::int)::text), '0123456789', 'ilmnoprstu') as buyer,
      number::bigint * 7919 % 1000000 / 100.0 as total,
      'doc_' || stamp || substr(noise, 1, 20) as outbound_id, 'doc_' || stamp || substr(noise, 13) as inbound_id,
      'evt_' || stamp || substr(noise, 5, 20) as event_id, 'wha_' || stamp || substr(noise, 9, 20) as attempt_id
    from (
      select number, to_timestamp(ms / 1000.0) as at, lpad(to_hex(ms), 12, '0') as stamp, md5(number::text) as noise,
        (${[...FILE_KINDS]}::text[])[1 + number % ${FILE_KINDS.length}::int] as kind,
        convert_to('<?xml version="1.0" encoding="UTF-8"?><stockReport serial="' || number || '"/>', 'UTF8') as body
      from generate_series(${first}::int, ${last}::int) as number
      cross join lateral (
        select (${series.fromMs}::float8 + (number - ${series.first}::int) * ${stepMs}::float8)::bigint as ms
      ) as moment
      offset 0
    ) as numbered`;
}

function deliveredRows(gateway: Gateway, end: LaneEnd): Fragment {
  const { sql, tenantId } = gateway;

  return sql`
    ${sentEntries(gateway, end, false)},
    ${keyRows(gateway, end)},
    ${contentRows(gateway, end.companyId, 'outbound_id')},
    raised as (
      insert into events (id, tenant_id, position, company_id, type, document_id, created_at)
      select event_id, ${tenantId}, event_position, ${end.companyId}, 'document.delivered', outbound_id, at from made
    )`;
}

function queuedRows(gateway: Gateway, end: LaneEnd): Fragment {
  const { sql, tenantId } = gateway;

  return sql`
    stored as (
      insert into documents (${outboundColumns(sql)}, status)
      select ${outboundValues(gateway, end)}, 'queued' from made
    ),
    ${keyRows(gateway, end)},
    ${contentRows(gateway, end.companyId, 'outbound_id')},
    queued as (
      insert into outbox (lane_id, position, tenant_id, document_id, size, expires_at)
      select ${end.peerId}, position, ${tenantId}, outbound_id, size, ${expiry(sql)} from made
    )`;
}

function receivedRows(gateway: Gateway, end: LaneEnd, webhookId: string): Fragment {
  const { companyId, peerId, peerDeviceId } = end;
  const { sql, tenantId } = gateway;

  return sql`
    stored as (
      insert into documents (
        id, tenant_id, company_id, peer_id, peer_device_id, position, status, content_type, filename, size, sha256,
        created_at, sender_document_id, no_invoice_reason
      )
      select inbound_id, ${tenantId}, ${companyId}, ${peerId}, ${peerDeviceId}, position, 'received',
        'application/xml', filename, size, sha256, at, outbound_id, no_invoice_reason
      from made
    ),
    ${receivedEntries(gateway, end)},
    ${contentRows(gateway, companyId, 'inbound_id')},
    raised as (
      insert into events (id, tenant_id, position, company_id, type, document_id, created_at)
      select event_id, ${tenantId}, event_position, ${companyId}, 'document.received', inbound_id, at from made
    ),
    called as (
      insert into webhook_attempts (webhook_id, id, tenant_id, event_id, document_id, outcome, status_code, duration_ms, at)
      select ${webhookId}, attempt_id, ${tenantId}, event_id, inbound_id, 'succeeded', 204, 2, at from made
    )`;
}

function sentEntries(gateway: Gateway, end: LaneEnd, isErased: boolean): Fragment {
  const { sql } = gateway;

  return sql`
    stored as (
      insert into documents (
        ${outboundColumns(sql)}, status, delivered_at, receipt_stored_at, receipt_signature, body_erased_at
      )
      select ${outboundValues(gateway, end)}, 'delivered', at, at, sha512(body) || substr(body, 1, 7),
        case when ${isErased} then at end
      from made
    ),
    ${sumRows(gateway, end, false)}`;
}

function receivedEntries(gateway: Gateway, end: LaneEnd): Fragment {
  const { sql, tenantId } = gateway;

  return sql`
    keyed as (
      insert into duplicate_keys (key, company_id, namespace, tenant_id, document_id, sha256, size, stored_at)
      select outbound_id, ${end.companyId}, ${end.peerDeviceId}, ${tenantId}, inbound_id, sha256, size, at from made
    ),
    ${sumRows(gateway, end, true)}`;
}

function sumRows({ sql, tenantId }: Gateway, { companyId, peerDeviceId }: LaneEnd, isInbound: boolean): Fragment {
  const entries = sql`select ${tenantId}::text, ${companyId}::text, ${peerDeviceId}::text, outbound_id, sha256 from made`;

  return sql`summed as (${changeSums(sql, isInbound, entries)})`;
}

function outboundColumns(sql: postgres.Sql): Fragment {
  return sql`
    id, tenant_id, company_id, peer_id, peer_device_id, position, lane_position, content_type, filename, size, sha256,
    created_at, ttl_seconds, expires_at, no_invoice_reason`;
}

function outboundValues({ sql, tenantId }: Gateway, { companyId, peerId, peerDeviceId }: LaneEnd): Fragment {
  return sql`
    outbound_id, ${tenantId}, ${companyId}, ${peerId}, ${peerDeviceId}, position, position, 'application/xml',
    filename, size, sha256, at, ${LIMITS.defaultTtlSeconds}::int, ${expiry(sql)}, no_invoice_reason`;
}

function expiry(sql: postgres.Sql): Fragment {
  return sql`at + make_interval(secs => ${LIMITS.defaultTtlSeconds})`;
}

function keyRows({ sql, tenantId }: Gateway, { companyId }: LaneEnd): Fragment {
  return sql`
    keyed as (
      insert into idempotency_keys (company_id, key, tenant_id, document_id)
      select ${companyId}, idempotency_key, ${tenantId}, outbound_id from made
    )`;
}

function contentRows({ sql, tenantId }: Gateway, companyId: string, idColumn: 'outbound_id' | 'inbound_id'): Fragment {
  return sql`
    bodies as (
      insert into body_chunks (document_id, index, tenant_id, compressed, bytes)
      select ${sql(idColumn)}, 0, ${tenantId}, false, body from made
    ),
    searchable as (
      insert into document_search (document_id, tenant_id, position, text, parties)
      select ${sql(idColumn)}, ${tenantId}, position,
        filename || case when no_invoice_reason is null then ' ' || invoice_number else '' end,
        case when no_invoice_reason is null
          then array['construcciones munoz sl b00000018', lower(buyer || ' ' || buyer_tax_id)] else '{}' end
      from made
    ),
    listed as (
      insert into invoices (
        document_id, index, tenant_id, company_id, position, inbound, facts, number, parties, issue_date, total,
        seller_tax_key, buyer_tax_key, identity, status
      )
      select ${sql(idColumn)}, 0, ${tenantId}, ${companyId}, position, ${idColumn === 'inbound_id'},
        json_build_object(
          'format', 'facturae', 'kind', 'invoice', 'series', 'F', 'number', number::text, 'issueDate', at::date,
          'dueDate', null, 'currency', 'EUR', 'total', round(total, 2)::text, 'amountPayable', null,
          'sellerName', 'Construcciones Muñoz SL', 'sellerTaxId', 'B00000018', 'buyerName', buyer, 'buyerTaxId', buyer_tax_id
        ),
        invoice_number, 'construcciones munoz sl ' || buyer, at::date, total, 'B00000018', buyer_tax_id, left(sha256, 22),
        case when number / 5 % 10 = 0 then 'rejected' else 'pending' end
      from made where no_invoice_reason is null
    )`;
}
