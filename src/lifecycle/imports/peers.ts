import { indexCompanies, type CompanyIndex, type IndexedCompany } from '../../accounts/company-index.js';
import { groupBy } from '../../base/group-by.js';
import { LIMITS } from '../../base/limits.js';
import { Problem, requireRoom } from '../../base/problem.js';
import { taxKeyOf } from '../../base/tax-id.js';
import { peerColumns, readDeviceId, type PeerFields } from '../../peers/peers.js';
import type { QueueContext } from '../../queue/context.js';
import type { Store } from '../../store/store.js';
import { addPeer, changePeer } from '../peer-changes.js';
import { addressesIn } from './addresses.js';
import { compareWithStored, markRepeat, nameKeyOf, taxIdWarner } from './compare.js';
import {
  noteCounts,
  noteDoubt,
  noteProblem,
  shareIds,
  startRows,
  type ImportedRow,
  type ImportRequest,
} from './rows.js';
import { requireOtherDevice } from '../../peers/peer-address.js';

/** A row that has passed every check. */
interface Entry {
  row: ImportedRow;
  companyId: string;
  deviceId: string;
  fields: Pick<PeerFields, 'name' | 'taxId' | 'addresses'>;
}

/** Adds each row's peer to the company that the row names, or else to the only company in the access scope. */
export async function importPeers(queue: QueueContext, request: ImportRequest): Promise<ImportedRow[]> {
  const { store } = queue;
  const companies = await indexCompanies(store.prisma, request.access);
  const rows = startRows(request.rows, 'deviceId');
  const entries: Entry[] = [];

  for (const row of rows.filter(({ error }) => !error)) {
    try {
      entries.push(entryOf(store, row, companies));
    } catch (thrown) {
      noteProblem(row, thrown);
    }
  }

  for (const [companyId, itsEntries] of groupBy(entries, (entry) => entry.companyId)) {
    await planPeers(store, companyId, itsEntries, request.update);
  }

  // The entry goes with the first peer's commit and cannot be altered, so it has the counts of the plan.
  noteCounts(request.audit, rows);

  for (const entry of request.dryRun ? [] : entries) {
    await carryOut(queue, entry, request).catch((thrown: unknown) => noteProblem(entry.row, thrown));
  }

  return shareIds(rows);
}

function entryOf(store: Store, row: ImportedRow, companies: CompanyIndex): Entry {
  const company = onlyOne(row.company === undefined ? companies.all : companies.find(row.company), row.company);
  row.companyName = company.name;

  const deviceId = requireOtherDevice(company, readDeviceId(row.deviceId ?? ''));
  const fields = { name: row.name, taxId: row.taxId, addresses: addressesIn(row.addresses ?? 'dynamic') };

  if (fields.addresses.length > LIMITS.addressesPerPeer) {
    throw new Problem('invalid_address', `A peer may have at most ${LIMITS.addressesPerPeer} addresses.`);
  }

  // Called only to validate, so that a dry run reports bad addresses too.
  peerColumns(store, company.id, fields);

  return { row, companyId: company.id, deviceId, fields };
}

/** Settles the outcomes of one company's rows. A peer is known by its Device ID alone. */
async function planPeers({ prisma }: Store, companyId: string, entries: Entry[], update: boolean): Promise<void> {
  const byDevice = groupBy(entries, ({ deviceId }) => deviceId);
  const taxKeys = entries.flatMap(({ row }) => taxKeyOf(row.taxId ?? null) ?? []);

  let count = await prisma.peer.count({ where: { companyId } });
  const stored = await prisma.peer.findMany({
    where: { companyId, OR: [{ deviceId: { in: [...byDevice.keys()] } }, { taxKey: { in: taxKeys } }] },
    select: { id: true, deviceId: true, name: true, taxId: true, addresses: true },
  });

  const peers = new Map(stored.map((peer) => [peer.deviceId, { ...peer, addresses: peer.addresses.join(', ') }]));

  for (const [deviceId, same] of byDevice) {
    const rows = same.map(({ row }) => row);
    const peer = peers.get(deviceId);

    if (peer) compareWithStored(rows, peer, update);
    else planNew(rows, count++);
  }

  doubtHandovers(entries, peers);

  const mended = new Set(
    entries.flatMap(({ row }) =>
      row.outcome === 'updated' && row.changes.some(({ field }) => field === 'taxId') ? row.id : [],
    ),
  );
  const holders = [
    ...stored.filter(({ id }) => !mended.has(id)),
    ...entries.map(({ deviceId, fields }) => ({ deviceId, ...fields })),
  ];
  const warn = taxIdWarner(holders.map((each) => ({ ...each, name: each.name ?? each.deviceId ?? '' })));
  for (const { row, deviceId } of entries) warn(row, (other) => other.deviceId !== deviceId);
}

/**
 * A row that renames a peer, while another gives its stored name to another Device ID, would hand one partner's settings
 * and queued documents to another. A peer cannot follow its name to a new Device ID, so both rows are refused.
 */
function doubtHandovers(entries: Entry[], peers: Map<string | null, { name: string | null }>): void {
  const storedKeyOf = ({ deviceId }: Entry): string => nameKeyOf(peers.get(deviceId)?.name ?? '');
  const keyOf = ({ fields }: Entry): string => nameKeyOf(fields.name ?? '');

  const newlyNamed = entries.filter((entry) => keyOf(entry) !== '' && keyOf(entry) !== storedKeyOf(entry));
  const byNewName = groupBy(newlyNamed, keyOf);

  for (const renamed of newlyNamed.filter(({ row }) => row.outcome === 'updated')) {
    const heirs = byNewName.get(storedKeyOf(renamed));

    if (heirs) for (const { row } of [renamed, ...heirs]) noteDoubt(row, 'name_moved');
  }
}

function planNew(rows: ImportedRow[], peers: number): void {
  const [first, ...repeats] = rows;

  try {
    requireRoom(peers, LIMITS.peersPerCompany, 'peers for one company');
    for (const row of repeats) markRepeat(row, first ?? row);
  } catch (thrown) {
    for (const row of rows) noteProblem(row, thrown);
  }
}

async function carryOut(queue: QueueContext, entry: Entry, request: ImportRequest): Promise<void> {
  const { row, companyId, deviceId, fields } = entry;
  const company = { tenantId: request.access.tenantId, companyId };

  try {
    if (row.outcome === 'new') row.id = (await addPeer(queue, company, { deviceId, ...fields }, request.audit)).id;
  } catch (thrown) {
    if (!(thrown instanceof Problem && thrown.code === 'peer_exists')) throw thrown;

    // Another import has added it since the plan was made, and the database has refused a second.
    const peer = await queue.store.prisma.peer.findFirst({ where: { companyId, deviceId } });
    if (!peer) throw thrown;

    compareWithStored([row], { ...peer, addresses: peer.addresses.join(', ') }, request.update);
  }

  if (row.outcome !== 'updated' || row.id === null) return;

  // Only what changes, since a peer that is given addresses drops its connection.
  const changed = Object.fromEntries(row.changes.map(({ field }) => [field, fields[field]]));
  await changePeer(queue, { ...company, id: row.id }, changed, request.audit);
}

function onlyOne([company, rival]: IndexedCompany[], named: string | undefined): IndexedCompany {
  if (company && !rival) return company;

  const code = company ? 'ambiguous_sender' : 'unknown_sender';
  if (named === undefined)
    throw new Problem(code, 'It names no company. Add a "Company" column, or import into one with companyId.');

  throw new Problem(
    code,
    `"${named}" is the name or tax id of ${company ? 'several' : 'none'} of the companies to import into.`,
  );
}
