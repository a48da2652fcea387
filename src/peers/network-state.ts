import type { AccessScope } from '../accounts/access-scope.js';
import { idCursor, pageSize, toPage, type Page, type PageRequest } from '../base/pages.js';
import { printable } from '../base/text.js';
import type { NetworkStatus } from '../p2p/network/network.js';
import type { PresenceStatus } from '../p2p/network/presence.js';
import { sendingIsPaused } from '../store/deployment.js';
import type { Company } from '../store/generated/client.js';
import { records } from '../store/records.js';
import type { Fragment, Sql, Store } from '../store/store.js';

const COMPANIES_PER_ROUND = 200;

/** A value as it comes back from a JSON column. */
export type AsJson<Value> = Value extends Date
  ? string
  : Value extends object
    ? { [Key in keyof Value]: AsJson<Value[Key]> }
    : Value;

export interface WorkerNetwork extends NetworkStatus {
  host: string;
  listenAddresses: string[];
  advertisedAddresses: string[];
  companyPorts: { port: number; error: string | null }[];
}

export interface CompanyPresence {
  id: string;
  deviceId: string;
  port: number | null;
  workerId: string | null;
  status: AsJson<PresenceStatus> | null;
}

export type PresentCompany = Pick<Company, 'id' | 'deviceId' | 'port'>;

export async function reportWorkerNetwork({ sql }: Store, workerId: string, network: WorkerNetwork): Promise<void> {
  await sql`update workers set network = ${storable(network)}::text::jsonb where id = ${workerId}`;
}

export async function listWorkerNetworks({
  reportSql: sql,
}: Store): Promise<(AsJson<WorkerNetwork> & { id: string })[]> {
  const rows = await sql<{ id: string; network: AsJson<WorkerNetwork> }[]>`
    select id, network from workers where expires_at > now() and network is not null order by id`;

  return rows.map(({ id, network }) => ({ id, ...network }));
}

export async function companiesWithPorts({ sql }: Store): Promise<(PresentCompany & { port: number })[]> {
  return sql`select id, device_id, port from companies where port is not null order by port`;
}

/**
 * Assigns to this worker some of the companies that no live worker holds, and returns all that it holds. Only the
 * holder announces a company and joins a relay for it, because a relay allows one join for each Device ID.
 */
export async function holdPresences({ reportSql: sql }: Store, workerId: string): Promise<PresentCompany[]> {
  const alive = sql`select id from workers where expires_at > now()`;

  const [, held] = await sql.batch([
    sql`
      insert into presences (company_id, tenant_id, worker_id)
      select id, tenant_id, ${workerId} from companies
      where retired_at is null and ${isRealCompany(sql)} and not ${sendingIsPaused(sql)} and not exists (
        select from presences where company_id = companies.id and worker_id in (${alive})
      )
      order by id limit ${COMPANIES_PER_ROUND}
      on conflict (company_id) do update set worker_id = excluded.worker_id, status = null
      where presences.worker_id not in (${alive})`,
    sql<PresentCompany[]>`
      select id, device_id, port from presences join companies on id = company_id
      where worker_id = ${workerId} and retired_at is null and not ${sendingIsPaused(sql)}`,
  ]);

  return held;
}

/** A test partner is reached inside the deployment, so the network is told nothing of it. */
function isRealCompany(sql: Sql): Fragment {
  return sql`not exists (select from test_partners where test_partners.tenant_id = companies.tenant_id)`;
}

export async function reportPresences(
  { sql }: Store,
  workerId: string,
  statuses: Map<string, PresenceStatus>,
): Promise<void> {
  const input = [...statuses].map(([id, status]) => ({ id, status: storable(status) }));

  await sql`
    update presences set status = input.status::jsonb from ${records(sql, input)} as input (id text, status text)
    where company_id = input.id and company_id = any(${[...statuses.keys()]}) and worker_id = ${workerId}`;
}

/** The network presence of each company in the access scope. The operator passes no scope, and gets all. */
export async function listPresences(
  { reportSql: sql }: Store,
  access: AccessScope | undefined,
  page: PageRequest & { companyId?: string },
): Promise<Page<CompanyPresence>> {
  const rows = await sql<CompanyPresence[]>`
    select companies.id, device_id, port, worker_id, status from companies
    left join presences on company_id = companies.id and worker_id in (select id from workers where expires_at > now())
    where retired_at is null and ${isRealCompany(sql)} and companies.id > ${page.cursor === undefined ? '' : idCursor(page.cursor)}
      ${access ? sql`and companies.tenant_id = ${access.tenantId}` : sql``}
      ${access?.companyIds ? sql`and companies.id = any(${access.companyIds})` : sql``}
      ${page.companyId === undefined ? sql`` : sql`and companies.id = ${page.companyId}`}
    order by companies.id limit ${pageSize(page) + 1}`;

  return toPage(rows, page);
}

/** JSON that `jsonb` accepts. Error texts quote servers and routers, and may hold characters such as NUL. */
export function storable(value: object): string {
  return JSON.stringify(value, (_key, inner: unknown) => (typeof inner === 'string' ? printable(inner) : inner));
}
