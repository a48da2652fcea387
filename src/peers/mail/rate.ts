// How many mails a tenant may send in an hour, counted across all processes. The hour starts with its first mail.
import type { AuditRecord } from '../../accounts/audit-record.js';
import type { Store } from '../../store/store.js';
import { MailFault } from './faults.js';

export interface MailRate {
  limit: number;
  sent: number;
  /** Null while no hour is running. */
  resetsAt: Date | null;
}

export class MailRates {
  readonly #store: Store;
  readonly #defaultLimit: number;

  constructor(store: Store, defaultLimit: number) {
    this.#store = store;
    this.#defaultLimit = defaultLimit;
  }

  async of(tenantId: string): Promise<MailRate> {
    const [rate] = await this.#store.sql<MailRate[]>`
      select coalesce(max_mails_per_hour, ${this.#defaultLimit}) as limit, coalesce(sent, 0) as sent, resets_at
      from tenants left join mail_rates on tenant_id = ${tenantId} and resets_at > now() where id = ${tenantId}`;

    return rate ?? { limit: 0, sent: 0, resetsAt: null };
  }

  async requireRoom(tenantId: string): Promise<void> {
    const rate = await this.of(tenantId);
    if (rate.sent >= rate.limit) throw rateLimited(rate);
  }

  /** Counts a mail that is about to be sent, or throws. */
  async take(tenantId: string, audit?: AuditRecord): Promise<void> {
    const { sql } = this.#store;
    const isOver = sql`rate.resets_at <= now()`;

    const taken = await sql`
      with taken as (
        insert into mail_rates as rate (tenant_id, sent, resets_at) values (${tenantId}, 1, now() + interval '1 hour')
        on conflict (tenant_id) do update
        set sent = case when ${isOver} then 1 else rate.sent + 1 end,
          resets_at = case when ${isOver} then excluded.resets_at else rate.resets_at end
        where ${isOver}
          or rate.sent < (select coalesce(max_mails_per_hour, ${this.#defaultLimit}) from tenants where id = ${tenantId})
        returning sent
      ),
      audited as (${audit ? audit.statement(sql) : sql`select`})
      select from taken`;

    if (taken.length === 0) throw rateLimited(await this.of(tenantId));
  }

  /** For a mail that the server has put off, so that its retries do not use up the hour. */
  async giveBack(tenantId: string): Promise<void> {
    await this.#store.sql`update mail_rates set sent = sent - 1 where tenant_id = ${tenantId} and sent > 0`;
  }
}

/** After the clock was set back: no tenant's hour lasts longer than an hour from now. */
export async function shortenMailRates({ reportSql: sql }: Store): Promise<void> {
  await sql`update mail_rates set resets_at = now() + interval '1 hour' where resets_at > now() + interval '1 hour'`;
}

function rateLimited({ limit, resetsAt }: MailRate): MailFault {
  const until = resetsAt ? ` More can go from ${resetsAt.toISOString()}.` : '';

  return new MailFault(
    'mail_rate_limited',
    `This tenant has reached its limit of ${limit} mails an hour (maxMailsPerHour), which the operator can raise.${until}`,
  );
}
