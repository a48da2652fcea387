import type { AuditRecord } from '../accounts/audit-record.js';
import { newCompany, requireRoomForCompany, type CompanyFields } from '../accounts/companies.js';
import { LIMITS } from '../base/limits.js';
import { Problem, requireRoom } from '../base/problem.js';
import { CertificateError } from '../p2p/errors.js';
import { identityFromPem, type Identity } from '../p2p/identity/certificate.js';
import { readDeviceId, type PeerFields } from '../peers/peers.js';
import type { QueueContext } from '../queue/context.js';
import { createLanesOf } from '../queue/lanes/peer-lanes.js';
import { isUniqueViolation } from '../store/database-errors.js';
import type { Company, Prisma } from '../store/generated/client.js';
import { records } from '../store/records.js';
import type { Store } from '../store/store.js';
import { newPeerRow } from './peer-changes.js';

const KEYS_PER_WRITE = 5000;

/** Kept small, because Prisma blocks the event loop for about a millisecond for each peer. */
const PEERS_PER_WRITE = 100;

export interface ArrivingCompany extends CompanyFields {
  certificate: string;
  privateKey: string;
}

export interface ReceivedKey {
  senderDeviceId: string;
  senderDocumentId: string;
  sha256: string;
  size: number;
  storedAt: string;
}

export type ArrivingPeer = PeerFields & { deviceId: string };

export interface SentKey {
  /** In base64, because a header's bytes need not be printable. */
  key: string;
  documentId: string;
}

export interface KnownSeller {
  key: string;
  name: string | null;
  accounts: string[];
}

export type MovedItem =
  | { seller: KnownSeller }
  | { peer: ArrivingPeer }
  | { received: ReceivedKey }
  | { sent: SentKey };

/** The company becomes active only once it has all its keys and peers. If anything is wrong, nothing stays. */
export async function importCompany(
  queue: QueueContext,
  tenantId: string,
  arriving: ArrivingCompany,
  items: AsyncIterable<MovedItem> | MovedItem[],
  audit: AuditRecord,
): Promise<Company> {
  const { store } = queue;
  const { prisma, reportSql: sql } = store;
  const row = await newCompany(store, arriving, readIdentity(arriving));

  await requireRoomForCompany(store, tenantId);
  if (await prisma.company.findFirst({ where: { deviceId: row.deviceId, retiredAt: null } })) throw inUse(row.deviceId);

  // The two equal times keep it out of the list of retired companies, where it could be exported with half its keys.
  const now = new Date();
  const dormant = await prisma.company.create({ data: { ...row, tenantId, createdAt: now, retiredAt: now } });

  try {
    const peers = await unpack(store, dormant, items);

    while (peers.length > 0) await prisma.peer.createMany({ data: peers.splice(0, PEERS_PER_WRITE) });

    audit.creates({ type: 'company', id: row.id, name: row.name });
    await sql.batch([
      sql`update companies set retired_at = null where id = ${row.id}`,
      createLanesOf(sql, row.id),
      audit.statement(sql),
    ]);

    return { ...dormant, retiredAt: null };
  } catch (error) {
    await discard(store, dormant);

    throw isUniqueViolation(error) ? inUse(row.deviceId) : error;
  }
}

/** Undoes a failed import, unless a commit of unknown outcome made the company active: then it must keep its keys. */
async function discard({ prisma }: Store, { id }: Company): Promise<void> {
  const { count } = await prisma.company.deleteMany({ where: { id, retiredAt: { not: null } } });
  if (count === 0) return;

  await prisma.duplicateKey.deleteMany({ where: { companyId: id } });
  await prisma.idempotencyKey.deleteMany({ where: { companyId: id } });
  await prisma.seller.deleteMany({ where: { companyId: id } });
}

/** Stores the duplicate keys, the idempotency keys and the sellers. Returns the peers' rows, checked but not yet stored. */
async function unpack(
  store: Store,
  company: Company,
  items: AsyncIterable<MovedItem> | MovedItem[],
): Promise<Prisma.PeerCreateManyInput[]> {
  const peers = new Map<string, Prisma.PeerCreateManyInput>();
  const received: ReceivedKey[] = [];
  const sent: SentKey[] = [];
  const sellers: KnownSeller[] = [];

  const storeKeys = async (): Promise<void> => {
    await storeReceivedKeys(store, company, received.splice(0));
    await storeSentKeys(store, company, sent.splice(0));
    await storeSellers(store, company, sellers.splice(0));
  };

  for await (const item of items) {
    if ('peer' in item) {
      const deviceId = readDeviceId(item.peer.deviceId);
      requireRoom(peers.size, LIMITS.peersPerCompany, 'peers for one company');
      peers.set(deviceId, newPeerRow(store, company, { ...item.peer, deviceId }));
    } else if ('received' in item) {
      received.push(item.received);
    } else if ('seller' in item) {
      sellers.push(item.seller);
    } else {
      sent.push({ ...item.sent, key: readKey(item.sent) });
    }

    if (received.length + sent.length + sellers.length === KEYS_PER_WRITE) await storeKeys();
  }

  await storeKeys();
  peers.delete(company.deviceId);

  return [...peers.values()];
}

function readKey({ key }: SentKey): string {
  const text = Buffer.from(key, 'base64').toString('latin1');
  if (text.length <= LIMITS.idempotencyKeyLength && !text.includes('\0')) return text;

  throw new Problem('invalid_identity', 'The file has an idempotency key that no request can have had.');
}

async function storeSentKeys({ sql }: Store, { id, tenantId }: Company, keys: SentKey[]): Promise<void> {
  await sql`
    insert into idempotency_keys (company_id, key, tenant_id, document_id)
    select ${id}, key, ${tenantId}, "documentId" from ${records(sql, keys)} as sent (key text, "documentId" text)
    on conflict do nothing`;
}

async function storeSellers({ sql }: Store, { id, tenantId }: Company, sellers: KnownSeller[]): Promise<void> {
  await sql`
    insert into sellers (company_id, key, tenant_id, name, position, accounts)
    select ${id}, key, ${tenantId}, name, 0, accounts from ${records(sql, sellers)} as seller (key text, name text, accounts text[])
    on conflict do nothing`;
}

/** The documents stayed at the former deployment, so these keys have an empty `document_id`. */
async function storeReceivedKeys({ sql }: Store, { id, tenantId }: Company, keys: ReceivedKey[]): Promise<void> {
  await sql`
    insert into duplicate_keys (
      key, company_id, namespace, tenant_id, document_id, sha256, size, stored_at
    )
    select "senderDocumentId", ${id}, "senderDeviceId", ${tenantId}, '', sha256, size, "storedAt"
    from ${records(sql, keys)}
      as received ("senderDocumentId" text, "senderDeviceId" text, sha256 text, size int, "storedAt" timestamptz)
    on conflict do nothing`;
}

function readIdentity({ certificate, privateKey }: ArrivingCompany): Identity {
  try {
    const identity = identityFromPem(certificate, privateKey);
    const { asymmetricKeyType, asymmetricKeyDetails } = identity.publicKey;
    if (asymmetricKeyType === 'ed25519' || asymmetricKeyDetails?.namedCurve === 'prime256v1') return identity;

    throw new CertificateError('zcatp2p uses ECDSA P-256 or Ed25519 keys, and this is neither.');
  } catch (error) {
    throw error instanceof CertificateError ? new Problem('invalid_identity', error.message, { cause: error }) : error;
  }
}

function inUse(deviceId: string): Problem {
  return new Problem(
    'device_id_in_use',
    `${deviceId} is an active company in this deployment. Export or delete that one first.`,
  );
}
