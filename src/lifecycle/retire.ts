import type { AuditRecord } from '../accounts/audit-record.js';
import { getCompany } from '../accounts/companies.js';
import { getTenant } from '../accounts/tenants.js';
import type { QueueContext } from '../queue/context.js';
import { removeWebhook } from '../queue/events/webhook-lanes.js';
import { closeMailOfRetired } from '../queue/mailboxes/mailbox-lanes.js';
import { lockCompany } from '../store/locks.js';
import { removePeer } from './peer-changes.js';

/** The company stops sending and receiving. Its documents, receipts and events stay. */
export async function retireCompany(
  queue: QueueContext,
  tenantId: string,
  companyId: string,
  audit: AuditRecord,
): Promise<void> {
  const { prisma, reportSql: sql } = queue.store;
  const where = { tenantId, companyId };

  // Repeats until the company has no peers. A peer added meanwhile would keep its session, and the retired company
  // would go on receiving.
  for (;;) {
    await getCompany(queue.store, tenantId, companyId);

    // Otherwise its introducers would add peers, or their removal would remove some, while this loop does.
    await prisma.peer.updateMany({ where, data: { introducer: false, introducedBy: null } });

    for (const { id } of await prisma.peer.findMany({ where })) await removePeer(queue, { ...where, id }, audit);
    for (const { id } of await prisma.webhook.findMany({ where })) await removeWebhook(queue, tenantId, id, audit);

    const [, retired] = await sql.batch([
      lockCompany(sql, companyId),
      sql`
        with retired as (
          update companies set retired_at = now(), port = null
          where id = ${companyId} and not exists (select from peers where company_id = ${companyId}) returning id
        ),
        no_mail_server as (delete from mail_servers where tenant_id = ${tenantId} and company_id in (select id from retired)),
        no_presence as (delete from presences where company_id in (select id from retired)),
        no_pending_peers as (delete from pending_peers where company_id in (select id from retired)),
        no_invitations as (delete from invitations where company_id in (select id from retired)),
        none_accepted as (delete from accepted_invitations where company_id in (select id from retired)),
        no_as2_identity as (delete from as2_identities where company_id in (select id from retired)),
        no_as2_keys as (delete from as2_keys where company_id in (select id from retired)),
        audited as (${audit.statement(sql, sql`exists (select from retired)`)})
        select from retired`,
      closeMailOfRetired(sql, companyId),
    ]);

    if (retired.length > 0) return;
  }
}

/** Cuts off the tenant's keys, users and peers at once. `purgeDeletedTenants` erases its other rows later. */
export async function deleteTenant(
  { store, signals }: QueueContext,
  tenantId: string,
  audit?: AuditRecord,
): Promise<void> {
  const { prisma } = store;
  const where = { tenantId };

  await getTenant(store, tenantId);
  const running = await prisma.lane.findMany({ where: { tenantId, owner: { not: null } } });

  await prisma.$transaction([
    prisma.tenant.update({ where: { id: tenantId }, data: { deletedAt: new Date() } }),
    prisma.apiKey.deleteMany({ where }),
    prisma.user.deleteMany({ where }),
    prisma.userLink.deleteMany({ where }),
    prisma.signInProvider.deleteMany({ where }),
    prisma.company.updateMany({ where: { tenantId, retiredAt: null }, data: { retiredAt: new Date(), port: null } }),
    prisma.mailServer.deleteMany({ where }),
    prisma.presence.deleteMany({ where }),
    prisma.invitation.deleteMany({ where }),
    prisma.acceptedInvitation.deleteMany({ where }),
    prisma.peer.deleteMany({ where }),
    prisma.as2Identity.deleteMany({ where }),
    prisma.as2Key.deleteMany({ where }),
    prisma.webhook.deleteMany({ where }),
    prisma.lane.deleteMany({ where }),
    prisma.mailbox.deleteMany({ where }),
    prisma.testPartner.deleteMany({ where }),
    ...(audit ? [audit.write()] : []),
  ]);

  for (const { id, epoch } of running) signals.revoke(id, epoch + 1);
}
