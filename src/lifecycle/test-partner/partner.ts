// A test partner is a real company with a real session, so that an integration meets real receipts and statuses. It lives in
// a tenant of its own, which no list shows. So the firm gains only a peer, and nothing of the partner's side is the firm's.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { newCompany } from '../../accounts/companies.js';
import { TEST_PARTNER, type TestAnswer } from '../../base/channels.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { notFound, Problem } from '../../base/problem.js';
import type { PeerFields } from '../../peers/peers.js';
import type { QueueContext } from '../../queue/context.js';
import { isUniqueViolation } from '../../store/database-errors.js';
import type { Company, Peer, TestPartner } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import { addPeer, changePeer, removePeer, type ChangeOptions } from '../peer-changes.js';
import { deleteTenant } from '../retire.js';

export interface TestPartnerState {
  partner: TestPartner;
  /** The served company's. */
  peer: Peer;
  /** The served company, as the partner's peer. The partner is offline while this is paused. */
  ownPeer: Peer;
}

export async function getTestPartner({ prisma }: Store, company: Company): Promise<TestPartnerState> {
  const partner = await prisma.testPartner.findUnique({ where: { servedCompanyId: company.id } });
  const peer = partner?.peerId ? await prisma.peer.findUnique({ where: { id: partner.peerId } }) : null;
  const ownPeer = partner && (await prisma.peer.findFirst({ where: { companyId: partner.companyId } }));
  if (!partner || !peer || !ownPeer) throw notFound('test partner');

  return { partner, peer, ownPeer };
}

/** Adds the company's test partner if need be, and changes what is given. A repeated call finishes one that failed halfway. */
export async function setTestPartner(
  queue: QueueContext,
  company: Company,
  { onInvoice: answer, offline }: { onInvoice?: TestAnswer; offline?: boolean },
  audit: AuditRecord,
): Promise<void> {
  const { prisma } = queue.store;

  await deleteUnusedTestPartners(queue);

  const { tenantId, companyId } = await ensurePartner(queue.store, company, answer, audit);
  const { deviceId } = await prisma.company.findUniqueOrThrow({ where: { id: companyId } });
  const served = { deviceId: company.deviceId, name: company.name, taxId: company.taxId };

  const ownPeer = await ensurePeer(queue, { tenantId, companyId }, { ...served, paused: offline }, audit);

  await ensurePeer(queue, { tenantId: company.tenantId, companyId: company.id }, { ...TEST_PARTNER, deviceId }, audit, {
    alongside: (transaction, { id }) => transaction.testPartner.update({ where: { tenantId }, data: { peerId: id } }),
  });

  if (offline !== undefined && offline !== ownPeer.paused) {
    await changePeer(queue, { tenantId, companyId, id: ownPeer.id }, { paused: offline }, audit);
  }
}

/** The company's test documents stay, still marked as tests. */
export async function removeTestPartner(queue: QueueContext, company: Company, audit: AuditRecord): Promise<void> {
  const { tenantId, companyId, id } = (await getTestPartner(queue.store, company)).peer;

  await removePeer(queue, { tenantId, companyId, id }, audit);
  await deleteUnusedTestPartners(queue);
}

/** Those whose peer is gone or whose company has been retired, in whichever way, and those that were never finished. */
export async function deleteUnusedTestPartners(queue: QueueContext): Promise<void> {
  const unused = await queue.store.reportSql<{ tenantId: string }[]>`
    select tenant_id from test_partners
    where case when peer_id is null then created_at < now() - interval '1 hour' else not exists (
      select from peers join companies on companies.id = peers.company_id where peers.id = peer_id and retired_at is null
    ) end`;

  for (const { tenantId } of unused) await deleteTenant(queue, tenantId).catch(ignoring('not_found'));
}

async function ensurePartner(
  store: Store,
  company: Company,
  answer: TestAnswer | undefined,
  audit: AuditRecord,
): Promise<TestPartner> {
  const where = { servedCompanyId: company.id };
  const known = await store.prisma.testPartner.findUnique({ where });

  if (known && answer === undefined) return known;
  if (known) return audit.commit((transaction) => transaction.testPartner.update({ where, data: { answer } }));

  const own = await newCompany(store, TEST_PARTNER);
  const { keptDays, storageBytes } = LIMITS.testPartner;

  const tenant = {
    ...{ id: newId('ten'), name: TEST_PARTNER.name, isTestPartner: true },
    ...{ retentionDays: keptDays, maxStorageBytes: storageBytes, companies: { create: own } },
  };

  try {
    return await audit.commit((transaction) =>
      transaction.testPartner.create({
        data: { ...where, companyId: own.id, answer: answer ?? 'accept', tenant: { create: tenant } },
      }),
    );
  } catch (error) {
    if (!isUniqueViolation(error)) throw error;

    // Another request has just added it.
    return ensurePartner(store, company, answer, audit);
  }
}

async function ensurePeer(
  queue: QueueContext,
  company: { tenantId: string; companyId: string },
  fields: PeerFields & { deviceId: string },
  audit: AuditRecord,
  options: ChangeOptions = {},
): Promise<Peer> {
  const { prisma } = queue.store;
  const where = { companyId: company.companyId, deviceId: fields.deviceId };

  if ((await prisma.peer.count({ where })) === 0) {
    await addPeer(queue, company, { ...fields, test: true, addresses: [] }, audit, options).catch(
      ignoring('peer_exists'),
    );
  }

  return prisma.peer.findFirstOrThrow({ where });
}

/** For a step that another process may have just taken. */
function ignoring(code: Problem['code']): (error: unknown) => void {
  return (error) => {
    if (!(error instanceof Problem && error.code === code)) throw error;
  };
}
