import type { AuditRecord } from '../accounts/audit-record.js';
import type { HostedCompanies } from '../accounts/hosted-companies.js';
import { LIMITS } from '../base/limits.js';
import { found, Problem } from '../base/problem.js';
import { privateKeyPemOf } from '../p2p/identity/certificate.js';
import type { QueueContext } from '../queue/context.js';
import type { Company } from '../store/generated/client.js';
import { lock, lockCompany, whenUnlocked } from '../store/locks.js';
import type { Sql, Store } from '../store/store.js';
import { sealIdentityFile, type IdentityFile } from './identity-file.js';
import type { KnownSeller, ReceivedKey, SentKey } from './move-in.js';

const KEYS_PER_READ = 5000;

/** A longer idempotency key counts as several, so that the file stays small enough to be imported. */
const KEY_LENGTH = 48;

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
): Promise<IdentityFile> {
  const { prisma } = queue.store;
  const company = found(await prisma.company.findFirst({ where: { tenantId, id } }), 'company');

  // A repeated export changes nothing, but like a download it is recorded before the private key leaves.
  await (company.retiredAt === null ? moveOut(queue, company, audit) : audit.write());

  return sealIdentityFile(
    company.deviceId,
    linesOf(queue.store, companies, company),
    passphrase,
    queue.store.passwordCost,
  );
}

async function moveOut(queue: QueueContext, { id: companyId, tenantId }: Company, audit: AuditRecord): Promise<void> {
  const { reportSql: sql } = queue.store;

  const [{ keys }] = await sql<[{ keys: number }]>`
    select (
      (select count(*) from duplicate_keys where company_id = ${companyId}) +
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
      unasked as (delete from pending_peers where company_id in (select id from retired)),
      audited as (${audit.statement(sql, sql`exists (select from retired)`)})
      select from retired`,
      // The peers' rows stay, for a repeated export.
      sql<{ id: string; epoch: number }[]>`
      delete from lanes where id in (
        select id from lanes where id in (select id from peers where company_id = ${companyId}) and ${isRetired}
        order by id for update
      )
      returning id, epoch`,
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

async function* linesOf(
  { prisma, reportSql, vault }: Store,
  companies: HostedCompanies,
  company: Company,
): AsyncGenerator<object[]> {
  const { id: companyId, name, taxId, certificatePem: certificate } = company;
  yield [{ company: { name, taxId, certificate, privateKey: privateKeyPemOf(companies.identityOf(company)) } }];

  yield (await prisma.peer.findMany({ where: { companyId } })).map((peer) => {
    const { deviceId, name, taxId, addresses, paused, allowedNetworks, compression } = peer;
    const { sendBytesPerSecond, receiveBytesPerSecond } = peer;
    const sharedKey = peer.sealedSharedKey && vault.open(peer.id, peer.sealedSharedKey).toString('base64');
    const settings = {
      addresses,
      paused,
      allowedNetworks,
      compression,
      sharedKey,
      sendBytesPerSecond,
      receiveBytesPerSecond,
    };

    return { peer: { deviceId, name, taxId, ...settings } };
  });

  // Read in pages and not with a cursor, because the sweep ends long transactions as those of a frozen process.
  yield* receivedKeysOf(reportSql, companyId);
  yield* sentKeysOf(reportSql, companyId);
  yield* sellersOf(reportSql, companyId);
}

/** Without them, whoever first sent an invoice to the new firm would set a seller's accounts. */
async function* sellersOf(sql: Sql, companyId: string): AsyncGenerator<object[]> {
  let after: string | undefined = '';

  while (after !== undefined) {
    const rows: KnownSeller[] = await sql<KnownSeller[]>`
      select key, name, (accounts || confirmed_accounts)[:${LIMITS.movedAccounts}] as accounts from sellers
      where company_id = ${companyId} and key > ${after} order by key limit ${KEYS_PER_READ}`;

    yield rows.map((seller) => ({ seller }));
    after = rows[KEYS_PER_READ - 1]?.key;
  }
}

async function* receivedKeysOf(sql: Sql, companyId: string): AsyncGenerator<object[]> {
  let last: Pick<ReceivedKey, 'senderDocumentId' | 'senderDeviceId'> | undefined = {
    senderDocumentId: '',
    senderDeviceId: '',
  };

  while (last) {
    const rows: ReceivedKey[] = await sql<ReceivedKey[]>`
      select namespace as sender_device_id, key as sender_document_id, sha256, size, stored_at from duplicate_keys
      where company_id = ${companyId}
        and (key, company_id, namespace) > (${last.senderDocumentId}, ${companyId}, ${last.senderDeviceId})
      order by key, namespace limit ${KEYS_PER_READ}`;

    yield rows.map((received) => ({ received }));
    last = rows[KEYS_PER_READ - 1];
  }
}

async function* sentKeysOf(sql: Sql, companyId: string): AsyncGenerator<object[]> {
  let after: string | undefined = '';

  while (after !== undefined) {
    const rows: SentKey[] = await sql<SentKey[]>`
      select key, document_id from idempotency_keys where company_id = ${companyId} and key > ${after}
      order by key limit ${KEYS_PER_READ}`;

    yield rows.map(({ key, documentId }) => ({
      sent: { key: Buffer.from(key, 'latin1').toString('base64'), documentId },
    }));
    after = rows[KEYS_PER_READ - 1]?.key;
  }
}
