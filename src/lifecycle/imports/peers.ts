import { indexCompanies, type CompanyIndex, type IndexedCompany } from '../../accounts/company-index.js';
import type { Language } from '../../base/channels.js';
import { groupBy } from '../../base/group-by.js';
import { LIMITS } from '../../base/limits.js';
import { Problem, requireRoom } from '../../base/problem.js';
import { requireOtherDevice } from '../../peers/peer-address.js';
import { peerColumns, readDeviceId } from '../../peers/peers.js';
import type { QueueContext } from '../../queue/context.js';
import type { Store } from '../../store/store.js';
import { addPeer, changePeer } from '../peer-changes.js';
import { addressesIn } from './addresses.js';
import { compareWithStored, markRepeat, nameKeyOf, taxIdWarner } from './compare.js';
import { findCandidates, identityOf, matchPeers, type Entry, type StoredPeer } from './peer-matches.js';
import {
  noteBadEmail,
  noteCounts,
  noteDoubt,
  noteProblem,
  shareIds,
  startRows,
  type ImportedRow,
  type ImportRequest,
} from './rows.js';

/** Adds each row's peer to the company that the row names, or else to the only company in the access scope. */
export async function importPeers(queue: QueueContext, request: ImportRequest): Promise<ImportedRow[]> {
  const { store } = queue;
  const companies = await indexCompanies(store.prisma, request.access);
  const rows = startRows(request.rows, 'deviceId');
  const entries: Entry[] = [];

  for (const row of rows.filter(({ error }) => !error)) {
    try {
      if (row.deviceId ?? row.as2Id ?? row.email) entries.push(entryOf(store, row, companies));
      else noteBadEmail(row);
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

  const { name, taxId, email } = row;
  const common = { name, taxId, email, language: row.language as Language | undefined };

  if (row.deviceId === undefined) {
    // Network addresses are for Device IDs, and a list of customers has postal ones.
    row.addresses = undefined;

    return { row, companyId: company.id, fields: { ...common, channel: row.as2Id === undefined ? 'email' : 'as2' } };
  }

  const deviceId = requireOtherDevice(company, readDeviceId(row.deviceId));
  const fields = { ...common, deviceId, addresses: addressesIn(row.addresses ?? 'dynamic') };

  if (fields.addresses.length > LIMITS.addressesPerPeer) {
    throw new Problem('invalid_address', `A peer may have at most ${LIMITS.addressesPerPeer} addresses.`);
  }

  // Called only to validate, so that a dry run reports bad addresses too.
  peerColumns(store, company.id, fields);

  return { row, companyId: company.id, fields };
}

/** Settles the outcomes of one company's rows. */
async function planPeers(store: Store, companyId: string, entries: Entry[], update: boolean): Promise<void> {
  let count = await store.prisma.peer.count({ where: { companyId } });
  const stored = await findCandidates(store, companyId, entries);
  const matches = matchPeers(entries, stored);

  const peerOf = (entry: Entry): StoredPeer | undefined => matches.get(entry)?.at(0);
  const partnerOf = (entry: Entry): string => peerOf(entry)?.id ?? identityOf(entry);

  for (const [{ row, fields }, found] of matches) {
    if (found.length > 1) noteDoubt(row, 'several_peers');
    if (found.length === 0 && fields.channel === 'as2') noteDoubt(row, 'as2_peer');
  }

  const sound = entries.filter(({ row }) => !row.error);

  for (const same of groupBy(sound, partnerOf).values()) {
    const rows = same.map(({ row }) => row);
    const peer = same.map(peerOf).at(0);

    if (!peer) planNew(rows, count++);
    else if (peer.channel !== 'as2') compareWithStored(rows, peer, update);
    else for (const row of rows) Object.assign(row, { outcome: 'exists', id: peer.id } satisfies Partial<ImportedRow>);
  }

  doubtHandovers(
    sound.filter(({ fields }) => fields.deviceId),
    peerOf,
  );

  const mended = new Set(
    sound.flatMap(({ row }) =>
      row.outcome === 'updated' && row.changes.some(({ field }) => field === 'taxId') ? row.id : [],
    ),
  );
  const holders = [
    ...stored.filter(({ id }) => !mended.has(id)),
    ...sound.map((entry) => ({ id: partnerOf(entry), ...entry.fields })),
  ];
  const warn = taxIdWarner(holders.map((each) => ({ ...each, name: each.name ?? each.deviceId ?? each.email ?? '' })));
  for (const entry of sound) warn(entry.row, (other) => other.id !== partnerOf(entry));
}

/**
 * A row that renames a peer, while another gives its stored name to another Device ID, would hand one partner's settings
 * and queued documents to another. A peer cannot follow its name to a new Device ID, so both rows are refused.
 */
function doubtHandovers(entries: Entry[], peerOf: (entry: Entry) => StoredPeer | undefined): void {
  const storedKeyOf = (entry: Entry): string => nameKeyOf(peerOf(entry)?.name ?? '');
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
  const { row, companyId, fields } = entry;
  const company = { tenantId: request.access.tenantId, companyId };

  try {
    if (row.outcome === 'new') row.id = (await addPeer(queue, company, fields, request.audit)).id;
  } catch (thrown) {
    if (!(thrown instanceof Problem && thrown.code === 'peer_exists')) throw thrown;

    // Another import has added it since the plan was made, and the database has refused a second.
    const [peer] = matchPeers([entry], await findCandidates(queue.store, companyId, [entry])).get(entry) ?? [];
    if (!peer) throw thrown;

    compareWithStored([row], peer, request.update);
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
