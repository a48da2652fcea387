import type { Bench } from '../bench.js';
import { startGateway, type Gateway } from '../contenders/gateway.js';
import { showNumber } from '../report/figures.js';
import { STRAIN_FLAGS } from '../system/strain.js';
import { waitUntil } from '../system/wait.js';

const ROWS_PER_STATEMENT = 50_000;
const COUNTING_TIMEOUT_MS = 30 * 60_000;

export interface Firm {
  name: string;
  gateway: Gateway;
  companyIds: string[];
  year: number;
  /** How fast the gateway has worked its register out, as it does after an upgrade. */
  countedPerSecond: number;
}

/**
 * A gateway with last year's documents, dealt out to its companies in turn, so that one company's lie scattered. Of a
 * thousand, two are files to type and the others invoices: three fifths purchases, and four fifths paid. They are written
 * by SQL and have no content. The gateway works the register out itself.
 */
export async function startFirm(bench: Bench, name: string, companies: number, documents: number): Promise<Firm> {
  const gateway = await startGateway(bench, name, 'receiver', { nodeFlags: STRAIN_FLAGS });
  const { sql, tenantId } = gateway;
  const year = new Date().getUTCFullYear() - 1;
  const companyIds: string[] = [];

  while (companyIds.length < companies)
    companyIds.push(
      (await gateway.post<{ id: string }>('/v1/companies', { name: `Cliente ${companyIds.length} SL` })).id,
    );

  // An empty register that is up to date is left alone while the invoices are written.
  await gateway.get('/v1/worklist');
  await sql`set synchronous_commit = off`;

  for (let first = 0; first < documents; first += ROWS_PER_STATEMENT) {
    const last = Math.min(first + ROWS_PER_STATEMENT, documents) - 1;

    await insertDocuments({ gateway, companyIds, year }, first, last, documents);
    bench.progress(`${name}: ${showNumber(last + 1)} documents`);
  }

  await sql`vacuum analyze`;

  const startedAt = performance.now();
  const isCounted = async (): Promise<boolean> =>
    (await sql`select from register_states where not exists (select from register_stale)`).length > 0;

  await sql`delete from register_states where tenant_id = ${tenantId}`;
  await waitUntil('the invoices are counted', isCounted, 500, COUNTING_TIMEOUT_MS);
  const countedPerSecond = (documents * 1000) / (performance.now() - startedAt);

  await sql`vacuum analyze`;
  await sql`checkpoint`;

  return { name, gateway, companyIds, year, countedPerSecond };
}

async function insertDocuments(
  { gateway, companyIds, year }: Pick<Firm, 'gateway' | 'companyIds' | 'year'>,
  first: number,
  last: number,
  all: number,
): Promise<void> {
  const { sql, tenantId } = gateway;

  await sql`
    with drawn as (
      select number, md5(number::text) as noise, abs(hashint4(number)::bigint) as lot, number / ${companyIds.length}::int as serial,
        (${companyIds}::text[])[1 + number % ${companyIds.length}::int] as company_id,
        make_date(${year}, 1, 1) + interval '364 days' * number / ${all}::int + interval '6 hours' as at
      from generate_series(${first}::int, ${last}::int) as number
    ),
    made as (
      select *, 'doc_' || lpad(to_hex(number), 12, '0') || left(noise, 20) as id, nextval('positions') as position,
        lot % 500 = 0 as is_untyped, lot / 500 % 5 < 3 as inbound, lot / 2500 % 5 > 0 as is_paid,
        round(lot % 99991 / 100.0, 2) as net, round(lot % 99991 * 0.0021, 2) as tax,
        'Proveedores y clientes ' || lot % 97 || ' SL' as party, 'A' || 40312870 + lot % 97 as party_id
      from drawn
    ),
    stored as (
      insert into documents (
        id, tenant_id, company_id, peer_id, peer_device_id, channel, proof, position, status, content_type, size, sha256,
        created_at, body_erased_at, no_invoice_reason, reader_version
      )
      select id, ${tenantId}, company_id, '', '', 'upload', 'uploader', position, case when inbound then 'received' else 'filed' end,
        'application/xml', 8192, noise || noise, at, at, case when is_untyped then '{"code": "not_an_invoice"}'::jsonb end, 2
      from made
    )
    insert into invoices (
      document_id, index, tenant_id, company_id, position, inbound, number, parties, issue_date, total, identity, status, status_at,
      facts, details
    )
    select id, 0, ${tenantId}, company_id, position, inbound, 'f' || serial, lower(party), at::date, net + tax, left(noise, 22),
      case when is_paid then 'paid' else 'pending' end, case when is_paid then at end,
      json_build_object(
        'format', 'ubl', 'kind', 'invoice', 'mark', null, 'series', 'F', 'number', serial::text, 'issueDate', at::date,
        'dueDate', at::date + 30, 'currency', 'EUR', 'total', (net + tax)::text, 'amountPayable', (net + tax)::text,
        'net', net::text, 'tax', tax::text, 'withheld', '0', 'gross', (net + tax)::text,
        'sellerName', case when inbound then party end, 'sellerTaxId', case when inbound then party_id end,
        'buyerName', case when not inbound then party end, 'buyerTaxId', case when not inbound then party_id end
      ),
      json_build_object('taxes', json_build_array(json_build_object(
        'type', 'vat', 'rate', '21', 'base', net::text, 'amount', tax::text, 'category', 'S', 'code', null, 'regime', null
      )))
    from made where not is_untyped`;
}
