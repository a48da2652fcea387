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
import type { Store } from '../store/store.js';
import { MOVED_ROWS, ROWS_PER_PAGE, type MovedName } from './moved-rows.js';
import { newPeerRow } from './peer-changes.js';

/** Kept small, because Prisma blocks the event loop for about a millisecond for each peer. */
const PEERS_PER_WRITE = 100;

export interface ArrivingCompany extends CompanyFields {
  certificate: string;
  privateKey: string;
}

/** A line of the file after the first. It has exactly one of these members. */
export type MovedItem = { peer?: PeerFields } & Partial<Record<MovedName, object>>;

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
async function discard({ prisma, reportSql: sql }: Store, { id }: Company): Promise<void> {
  const { count } = await prisma.company.deleteMany({ where: { id, retiredAt: { not: null } } });
  if (count === 0) return;

  for (const table of MOVED_ROWS.flatMap(([, { tables }]) => tables))
    await sql`delete from ${sql(table)} where company_id = ${id}`;
}

/** Stores the `MOVED_ROWS`. Returns the peers' rows, checked but not yet stored. */
async function unpack(
  store: Store,
  company: Company,
  items: AsyncIterable<MovedItem> | MovedItem[],
): Promise<Prisma.PeerCreateManyInput[]> {
  const peers = new Map<string, Prisma.PeerCreateManyInput>();
  const unstored: MovedItem[] = [];

  for await (const item of items) {
    const { peer } = item;

    if (!peer) {
      if (unstored.push(item) === ROWS_PER_PAGE) await storeRows(store, company, unstored.splice(0));
    } else if (peer.deviceId === undefined || readDeviceId(peer.deviceId) !== company.deviceId) {
      requireRoom(peers.size, LIMITS.peersPerCompany, 'peers for one company');

      // Several peers may share an e-mail address, but no other.
      const row = newPeerRow(store, company, peer);
      peers.set(row.deviceId ?? row.as2Id ?? row.id, row);
    }
  }

  await storeRows(store, company, unstored);

  return [...peers.values()];
}

async function storeRows(store: Store, company: Company, items: MovedItem[]): Promise<void> {
  for (const [name, kind] of MOVED_ROWS) {
    const rows = items.flatMap((item) => item[name] ?? []);

    await kind.write(store, company, rows);
  }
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
