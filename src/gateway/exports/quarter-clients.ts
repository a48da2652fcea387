import type { Period, Quarter } from '../../base/calendar/quarters.js';
import { searchableName } from '../../accounts/name-search.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { periodsOf } from '../../reports/books/contents.js';
import { meetsFilter } from '../../reports/register/invoice-filter.js';
import type { InvoiceExport } from './invoice-sheet.js';

export const ORIGINALS_OF = ['quarter', 'year', 'none'] as const;

export interface QuarterQuery extends Quarter {
  companyId?: string;
  originals?: (typeof ORIGINALS_OF)[number];
}

export interface QuarterClient {
  id: string;
  name: string;
  taxId: string | null;
  isRetired: boolean;
}

/** The quarters whose invoices the ZIP is about. */
export function spanOf(query: QuarterQuery): { first: Period; last: Period } {
  const { first, last } = periodsOf(query);

  return { first: query.originals === 'year' ? first : last, last };
}

/** Whom a quarter's ZIP has a folder for, by name. A retired company has one if it is asked for, or has invoices there. */
export async function chooseClients({ report, access }: InvoiceExport, query: QuarterQuery): Promise<QuarterClient[]> {
  const { tenantId, companyIds } = access;
  const { first, last } = spanOf(query);
  const most = LIMITS.exportedQuarter;

  return report(async ({ reportSql: sql }) => {
    const rows = sql`register_rows as row where ${meetsFilter(sql, access, {})} and period between ${first} and ${last}`;

    const clients = await sql<QuarterClient[]>`
      select id, name, tax_id, retired_at is not null as is_retired from companies
      where tenant_id = ${tenantId} ${companyIds ? sql`and id = any(${companyIds})` : sql``} and case
        when retired_at is null or ${query.companyId !== undefined} then true
        else (select true from ${rows} and row.company_id = companies.id limit 1)
      end
      order by ${searchableName(sql)}, created_at, id limit ${most.clients + 1}`;
    if (clients.length > most.clients) throw tooLarge(most.clients, 'clients. Download each by its companyId');
    if (query.originals === 'none') return clients;

    // A ZIP ends with a directory of its files, which is held in memory until then.
    const beyond = await sql`select from ${rows} offset ${most.invoices} limit 1`;
    if (beyond.length > 0)
      throw tooLarge(most.invoices, 'originals. Download each client by its companyId, or pass originals=none');

    return clients;
  });
}

function tooLarge(limit: number, what: string): Problem {
  return new Problem('too_large', `A quarter's ZIP holds at most ${limit} ${what}.`, { facts: { limit } });
}
