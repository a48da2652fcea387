// What one company makes of an address that mail comes from.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { pageArguments, toPage, type Page, type PageRequest } from '../../base/pages.js';
import { notFound, requireRoom } from '../../base/problem.js';
import type { MailSender } from '../../store/generated/client.js';
import { onlyRow } from '../../store/statements.js';
import type { Store } from '../../store/store.js';

export const SENDER_DECISIONS = ['approved', 'blocked'] as const;

export type SenderDecision = (typeof SENDER_DECISIONS)[number];

export interface SenderRef {
  tenantId: string;
  companyId: string;
  address: string;
}

export interface Standing {
  /** A peer's address counts as approved, unless it is blocked. Null for a stranger. */
  decision: SenderDecision | null;
  /** Set if exactly one of the company's peers has the address. */
  peerId: string | null;
  /** Several sellers use the address, as with an invoicing service, so it proves none of them. */
  isShared: boolean;
}

export async function standingOf({ reportSql: sql }: Store, sender: SenderRef): Promise<Standing> {
  const { tenantId, companyId, address } = sender;

  const rows = await sql<Standing[]>`
    with holders as (select id, company_id, tax_key from peers where tenant_id = ${tenantId} and email = ${address})
    select
      coalesce(
        (select decision from mail_senders where company_id = ${companyId} and address = ${address}),
        (select 'approved' from holders where company_id = ${companyId} limit 1)
      ) as decision,
      (select min(id) from holders where company_id = ${companyId} having count(*) = 1) as peer_id,
      (select count(distinct tax_key) > 1 from holders)
        or (select count(*) > 1 from mail_sellers where tenant_id = ${tenantId} and address = ${address}) as is_shared`;

  return onlyRow(rows);
}

export async function recordDecision(
  { prisma }: Store,
  sender: SenderRef,
  decision: SenderDecision,
  audit: AuditRecord,
): Promise<MailSender> {
  const { companyId, address } = sender;
  const others = await prisma.mailSender.count({ where: { companyId, address: { not: address } } });

  requireRoom(others, LIMITS.mailSendersPerCompany, 'approved and blocked addresses for one company');

  return audit.commit((transaction) =>
    transaction.mailSender.upsert({
      where: { companyId_address: { companyId, address } },
      create: { id: newId('snd'), ...sender, decision },
      update: { decision },
    }),
  );
}

export async function listSenders(
  { prisma }: Store,
  company: Omit<SenderRef, 'address'>,
  page: PageRequest,
): Promise<Page<MailSender>> {
  return toPage(await prisma.mailSender.findMany(pageArguments(company, page)), page);
}

/** The address is a stranger's again. What was filed or discarded meanwhile stays so. */
export async function forgetSender(
  where: Pick<MailSender, 'tenantId' | 'companyId' | 'id'>,
  audit: AuditRecord,
): Promise<void> {
  await audit.commit(async (transaction) => {
    if ((await transaction.mailSender.deleteMany({ where })).count === 0) throw notFound('sender');
  });
}
