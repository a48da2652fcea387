import type { AuditRecord } from '../accounts/audit-record.js';
import type { HostedCompanies } from '../accounts/hosted-companies.js';
import type { Language, PeerChannel } from '../base/channels.js';
import { LIMITS } from '../base/limits.js';
import { found, Problem } from '../base/problem.js';
import { privateKeyPemOf } from '../p2p/identity/certificate.js';
import { movedAs2Fields } from '../peers/as2/moving.js';
import { IN_STATE } from '../peers/pairing/accepted-invitations.js';
import { inState } from '../peers/pairing/invitations.js';
import { trustGivenBy } from '../peers/pairing/trust-fields.js';
import type { PeerFields } from '../peers/peers.js';
import type { QueueContext } from '../queue/context.js';
import { closeMailOfRetired } from '../queue/mailboxes/mailbox-lanes.js';
import type { Company, Peer } from '../store/generated/client.js';
import { lock, lockCompany, whenUnlocked } from '../store/locks.js';
import type { Store } from '../store/store.js';
import { sealIdentityFile, type IdentityFile } from './identity-file.js';
import { MOVED_ROWS, ROWS_PER_PAGE } from './moved-rows.js';

/** What is the firm's, or has a secret or a URL of this deployment, and so is not in the file. */
export interface StaysBehind {
  mailAliases: number;
  mailboxes: number;
  mailServers: number;
  guestLinks: number;
  waitingAttachments: number;
  invitations: number;
}

/** A longer idempotency key counts as several, so that the file stays small enough to be imported. */
const KEY_LENGTH = 48;
/** Likewise for the key of a received document. Only an AS2 Message-ID can be longer. */
const RECEIVED_KEY_LENGTH = 64;

/**
 * Retires a company, and returns the file that another deployment imports. Retiring comes first, so that the Device ID
 * is never active twice and no key is added after the file is made. A retired company can be exported again.
 */
export async function exportCompany(
  queue: QueueContext,
  companies: HostedCompanies,
  tenantId: string,
  id: string,
  passphrase: string,
  audit: AuditRecord,
): Promise<IdentityFile & { staysBehind?: StaysBehind }> {
  const { prisma } = queue.store;
  const company = found(await prisma.company.findFirst({ where: { tenantId, id } }), 'company');
  const staysBehind = await countWhatStays(queue.store, company);

  // A repeated export changes nothing, but like a download it is recorded before the private key leaves.
  await (company.retiredAt === null ? moveOut(queue, company, audit) : audit.write());

  const lines = linesOf(queue.store, companies, company);

  return { ...(await sealIdentityFile(company.deviceId, lines, passphrase, queue.store.passwordCost)), staysBehind };
}

async function moveOut(queue: QueueContext, { id: companyId, tenantId }: Company, audit: AuditRecord): Promise<void> {
  const { reportSql: sql } = queue.store;

  const [{ keys }] = await sql<[{ keys: number }]>`
    select (
      (select coalesce(sum(ceil(length(key)::float8 / ${RECEIVED_KEY_LENGTH})), 0) from duplicate_keys where company_id = ${companyId}) +
      (select coalesce(sum(ceil(length(key)::float8 / ${KEY_LENGTH})), 0) from idempotency_keys where company_id = ${companyId})
    )::float8 as keys`;

  if (keys > LIMITS.movedKeys) {
    throw new Problem(
      'limit_reached',
      `A company can move with at most ${LIMITS.movedKeys} keys of sent and received documents, and has ${keys}.`,
    );
  }

  const isRetired = sql`exists (select from companies where id = ${companyId} and retired_at is not null)`;

  // The outbox and inbox locks wait for commits in progress. Afterwards `retired_at` stops the accepting of documents,
  // and the peers' new revision stops the receiving.
  const [, , , retired, lanes] = await whenUnlocked(queue.store, tenantId, () =>
    sql.batch([
      lock(sql, 'outbox', [companyId]),
      lock(sql, 'inbox', [companyId]),
      lockCompany(sql, companyId),
      sql`
      with retired as (
        update companies set retired_at = now(), port = null
        where id = ${companyId}
          and not exists (select from outbox where lane_id in (select id from peers where company_id = ${companyId}))
        returning id
      ),
      fenced as (update peers set revision = revision + 1 where company_id in (select id from retired)),
      no_mail_server as (delete from mail_servers where tenant_id = ${tenantId} and company_id in (select id from retired)),
      unasked as (delete from pending_peers where company_id in (select id from retired) and not ignored),
      no_invitations as (delete from invitations where company_id in (select id from retired)),
      none_accepted as (delete from accepted_invitations where company_id in (select id from retired)),
      audited as (${audit.statement(sql, sql`exists (select from retired)`)})
      select from retired`,
      // The rows of the peers and of the ignored devices stay, for a repeated export.
      sql<{ id: string; epoch: number }[]>`
      delete from lanes where id in (
        select id from lanes where id in (select id from peers where company_id = ${companyId}) and ${isRetired}
        order by id for update
      )
      returning id, epoch`,
      closeMailOfRetired(sql, companyId),
    ]),
  );

  if (retired.length === 0) {
    throw new Problem(
      'documents_waiting',
      'The company still has queued documents. Let them be delivered, or cancel them.',
    );
  }

  for (const { id, epoch } of lanes) queue.signals.revoke(id, epoch + 1);
}

async function* linesOf(store: Store, companies: HostedCompanies, company: Company): AsyncGenerator<object[]> {
  const { id: companyId, name, taxId, email, contentTypes, certificatePem: certificate } = company;
  const privateKey = privateKeyPemOf(companies.identityOf(company));
  yield [{ company: { name, taxId, email: email ?? undefined, contentTypes, certificate, privateKey } }];

  const peers = await store.prisma.peer.findMany({ where: { companyId, test: false }, orderBy: { id: 'asc' } });
  yield peers.map((peer) => ({ peer: fieldsOf(store, peer) }));

  // Read in pages and not with a cursor, because the sweep ends long transactions as those of a frozen process.
  for (const [lineName, kind] of MOVED_ROWS) {
    let last: object | undefined;

    do {
      const rows = await kind.read(store, companyId, last);

      yield rows.map((row) => ({ [lineName]: row }));
      last = rows[ROWS_PER_PAGE - 1];
    } while (last);
  }
}

/** A peer as the request that would add it. */
function fieldsOf(store: Store, peer: Peer): PeerFields {
  const { name, taxId, addresses, paused, allowedNetworks, compression } = peer;
  const { sendBytesPerSecond, receiveBytesPerSecond, taxIdClaimed, declaredTaxId, declaredAddresses, introducedBy } =
    peer;

  return {
    channel: peer.channel === 'zcatp2p' ? undefined : (peer.channel as PeerChannel),
    deviceId: peer.deviceId ?? undefined,
    email: peer.email ?? undefined,
    language: (peer.language as Language | null) ?? undefined,
    as2: movedAs2Fields(store, peer),
    name,
    taxId,
    addresses,
    paused,
    allowedNetworks,
    compression,
    sharedKey: peer.sealedSharedKey && store.vault.open(peer.id, peer.sealedSharedKey).toString('base64'),
    sendBytesPerSecond,
    receiveBytesPerSecond,
    taxIdClaimed,
    declaredTaxId,
    declaredAddresses,
    introducedBy,
    ...trustGivenBy(peer),
  };
}

/** Undefined if there is nothing to tell. */
async function countWhatStays({ prisma }: Store, company: Company): Promise<StaysBehind | undefined> {
  const where = { tenantId: company.tenantId, companyId: company.id };

  const counts = {
    mailAliases: company.mailAliases.length,
    mailboxes: await prisma.mailbox.count({ where }),
    mailServers: await prisma.mailServer.count({ where }),
    guestLinks: await prisma.guestLink.count({ where: { ...where, revokedAt: null, expiresAt: { gt: new Date() } } }),
    waitingAttachments: await prisma.mailAttachment.count({ where: { ...where, state: 'waiting' } }),
    invitations:
      (await prisma.invitation.count({ where: { ...where, ...inState('open', new Date()) } })) +
      (await prisma.acceptedInvitation.count({ where: { ...where, ...IN_STATE.waiting } })),
  };

  return Object.values(counts).some(Boolean) ? counts : undefined;
}
