import { CertificateError } from '../p2p/errors.js';
import { identityFromPem, type Identity } from '../p2p/identity/certificate.js';
import { newCompany, requireRoomForCompany, type CompanyFields } from '../store/companies.js';
import { isUniqueViolation } from '../store/database-errors.js';
import type { Company } from '../store/generated/client.js';
import { LIMITS } from '../store/limits.js';
import { peerColumns, readDeviceId, type PeerFields } from '../store/peers.js';
import { Problem, requireRoom } from '../store/problem.js';
import type { Store } from '../store/store.js';
import { addPeer } from './peer-lanes.js';
import type { Queue } from './queue.js';
import { records } from './records.js';

const KEYS_PER_WRITE = 5000;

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

export type Belonging = { peer: ArrivingPeer } | { received: ReceivedKey };

/** The company becomes active only once it has all its duplicate keys. If anything is wrong, nothing stays. */
export async function importCompany(
  queue: Queue,
  tenantId: string,
  arriving: ArrivingCompany,
  belongings: AsyncIterable<Belonging> | Belonging[] = [],
): Promise<Company> {
  const { store } = queue;
  const { prisma } = store;
  const row = await newCompany(store, arriving, readIdentity(arriving));

  await requireRoomForCompany(store, tenantId);
  if (await prisma.company.findFirst({ where: { deviceId: row.deviceId, retiredAt: null } })) throw inUse(row.deviceId);

  const dormant = await prisma.company.create({ data: { ...row, tenantId, retiredAt: new Date() } });
  let company: Company;
  let peers: ArrivingPeer[];

  try {
    peers = await unpack(store, dormant, belongings);
    company = await prisma.company.update({ where: { id: row.id }, data: { retiredAt: null } });
  } catch (error) {
    await prisma.duplicateKey.deleteMany({ where: { companyId: row.id } });
    await prisma.company.delete({ where: { id: row.id } });

    throw isUniqueViolation(error) ? inUse(row.deviceId) : error;
  }

  for (const peer of peers) await addPeer(queue, { tenantId, companyId: row.id }, peer);

  return company;
}

/** Stores the duplicate keys, and returns the peers, checked. */
async function unpack(
  store: Store,
  company: Company,
  belongings: AsyncIterable<Belonging> | Belonging[],
): Promise<ArrivingPeer[]> {
  const peers = new Map<string, ArrivingPeer>();
  const keys: ReceivedKey[] = [];

  for await (const belonging of belongings) {
    if ('peer' in belonging) {
      requireRoom(peers.size, LIMITS.peersPerCompany, 'peers for one company');
      peerColumns(store, company.id, belonging.peer);
      peers.set(readDeviceId(belonging.peer.deviceId), belonging.peer);
    } else if (keys.push(belonging.received) === KEYS_PER_WRITE) {
      await storeKeys(store, company, keys.splice(0));
    }
  }

  await storeKeys(store, company, keys);
  peers.delete(company.deviceId);

  return [...peers.values()];
}

/** The documents stayed behind, so these keys name none. */
async function storeKeys({ sql }: Store, { id, tenantId }: Company, keys: ReceivedKey[]): Promise<void> {
  await sql`
    insert into duplicate_keys (
      sender_document_id, company_id, sender_device_id, tenant_id, document_id, sha256, size, stored_at
    )
    select "senderDocumentId", ${id}, "senderDeviceId", ${tenantId}, '', sha256, size, "storedAt"
    from ${records(sql, keys)}
      as key ("senderDocumentId" text, "senderDeviceId" text, sha256 text, size int, "storedAt" timestamptz)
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
