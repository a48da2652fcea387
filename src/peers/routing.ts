import { canAccess, type AccessScope } from '../accounts/access-scope.js';
import { LIMITS } from '../base/limits.js';
import { Problem, type ProblemCode } from '../base/problem.js';
import { taxIdsMatch, taxKeyOf } from '../base/tax-id.js';
import { Batcher } from '../store/batcher.js';
import { records } from '../store/records.js';
import type { Sql, Store } from '../store/store.js';
import { readDeviceId } from './peers.js';
import type { RecordedPeer } from './recorded-peer.js';
import { emailAddressOf } from '../base/email-address.js';

const MAX_CANDIDATES = 50;

export interface RouteRequest extends AccessScope {
  from: string | undefined;
  to: string;
  /** `to` was read from an invoice, so it is a tax id whatever it looks like. */
  toBuyer?: boolean;
}

/** The company and the peer that exchange a document. */
export interface Route extends RecordedPeer {
  tenantId: string;
  companyId: string;
}

/** The sender is known, and the recipient is not. */
export class NoRecipient extends Problem {
  readonly companyId: string;

  constructor(companyId: string, code: ProblemCode, message: string) {
    super(code, message);
    this.companyId = companyId;
  }
}

/** How a user named a company or a peer. At most one field is set, and none if `from` was left out. Any text may also be an AS2 id. */
interface Name {
  id?: string;
  deviceId?: string;
  email?: string;
  taxKey?: string;
  as2Id?: string;
}

interface Candidate {
  rank: number;
  companyId: string;
  companyTaxId: string | null;
  peerId: string | null;
  peerDeviceId: string;
  peerTaxId: string | null;
  isClaimed: boolean | null;
  peerAs2Id: string | null;
}

/** Finds the company and the peer that `from` and `to` name. Requests that arrive together share one query. */
export function routeLookup({ sql }: Store): (request: RouteRequest) => Promise<Route> {
  const batcher = new Batcher({ maxItems: 512 }, async (requests: RouteRequest[]) => {
    const keys = requests.map(({ tenantId, companyIds, from, to, toBuyer }) =>
      JSON.stringify([tenantId, companyIds, from, to, toBuyer]),
    );
    const distinct = new Map(requests.map((request, index) => [keys[index], request]));
    const answers = await resolve(sql, [...distinct.values()]);
    const byKey = new Map([...distinct.keys()].map((key, rank) => [key, answers[rank]]));

    return keys.map((key) => byKey.get(key) as Route | Problem);
  });

  return async (request) => {
    const answer = await batcher.submit(request);
    if (answer instanceof Problem) throw answer;

    return answer;
  };
}

async function resolve(sql: Sql, requests: RouteRequest[]): Promise<(Route | Problem)[]> {
  const named = requests.map(({ from, to, toBuyer, companyIds }) =>
    attempt<{ from: Name; to: Name }>(() => ({
      from: nameOf(from ?? companyIds?.[0]),
      to: toBuyer ? { taxKey: taxKeyOf(to) ?? '' } : { ...peerNameOf(to), as2Id: to },
    })),
  );
  const rows = named.flatMap((names, rank) => {
    if (names instanceof Problem) return [];

    const { from, to } = names;

    return {
      rank,
      tenant_id: requests[rank]?.tenantId,
      from_id: from.id,
      from_device_id: from.deviceId,
      from_tax_key: from.taxKey,
      to_id: to.id,
      to_device_id: to.deviceId,
      to_email: to.email,
      to_tax_key: to.taxKey,
      to_as2_id: to.as2Id,
    };
  });

  const candidates = await sql<Candidate[]>`
    select wanted.rank, company.id as company_id, company.tax_id as company_tax_id,
      peer.id as peer_id, coalesce(peer.device_id, '') as peer_device_id, peer.tax_id as peer_tax_id,
      peer.tax_id_claimed as is_claimed, peer.as2_id as peer_as2_id
    from ${records(sql, rows)} as wanted (
      rank int, tenant_id text, from_id text, from_device_id text, from_tax_key text,
      to_id text, to_device_id text, to_email text, to_tax_key text, to_as2_id text
    )
    cross join lateral (
      select * from (
        select id, tax_id, tenant_id, retired_at from companies where id = wanted.from_id
        union all
        select id, tax_id, tenant_id, retired_at from companies
        where device_id = wanted.from_device_id and retired_at is null
        union all
        select id, tax_id, tenant_id, retired_at from companies
        where tenant_id = wanted.tenant_id and tax_key = wanted.from_tax_key
        union all
        (select id, tax_id, tenant_id, retired_at from companies
         where tenant_id = wanted.tenant_id and retired_at is null
           and coalesce(wanted.from_id, wanted.from_device_id, wanted.from_tax_key) is null limit 2)
        offset 0
      ) named
      where tenant_id = wanted.tenant_id and retired_at is null limit ${MAX_CANDIDATES}
    ) company
    left join lateral (
      select * from (
        select id, device_id, tax_id, tax_id_claimed, as2_id, company_id from peers where id = wanted.to_id
        union all
        select id, device_id, tax_id, tax_id_claimed, as2_id, company_id from peers
        where company_id = company.id and device_id = wanted.to_device_id
        union all
        select id, device_id, tax_id, tax_id_claimed, as2_id, company_id from peers
        where company_id = company.id and email = wanted.to_email
        union all
        select id, device_id, tax_id, tax_id_claimed, as2_id, company_id from peers
        where company_id = company.id and tax_key = wanted.to_tax_key
        union all
        select id, device_id, tax_id, tax_id_claimed, as2_id, company_id from peers
        where company_id = company.id and as2_id = wanted.to_as2_id
        offset 0
      ) named
      where company_id = company.id limit ${MAX_CANDIDATES}
    ) peer on true`;

  const byRank = requests.map((): Candidate[] => []);
  for (const candidate of candidates) byRank[candidate.rank]?.push(candidate);

  return requests.map((request, rank) => {
    const names = named[rank];
    if (names instanceof Problem) return names;

    return attempt(() => choose(request, byRank[rank] ?? [], names?.from ?? {}, names?.to ?? {}));
  });
}

function peerNameOf(text: string): Name {
  const email = text.includes('@') ? emailAddressOf(text) : undefined;

  return email === undefined ? nameOf(text) : { email };
}

function nameOf(text: string | undefined): Name {
  if (text === undefined) return {};
  if (/^[a-z]+_[0-9a-z]+$/.test(text)) return { id: text };

  // Text that is too long for a tax id is meant as a Device ID, so a typo is reported as an invalid Device ID.
  if (text.length > LIMITS.taxIdLength) return { deviceId: readDeviceId(text) };

  return { taxKey: taxKeyOf(text) ?? '' };
}

function choose(request: RouteRequest, candidates: Candidate[], fromName: Name, toName: Name): Route {
  const { tenantId, companyIds = [], from, to, toBuyer } = request;

  const fits = (name: Name, text: string | undefined, taxId: string | null): boolean =>
    name.taxKey === undefined || taxIdsMatch(text ?? '', taxId ?? '');

  const ofSender = candidates.filter(
    ({ companyId, companyTaxId }) => canAccess(request, companyId) && fits(fromName, from, companyTaxId),
  );
  const senders = new Set(ofSender.map((candidate) => candidate.companyId));

  if (senders.size === 0) {
    const cause =
      from === undefined
        ? 'There is no active company to send from'
        : `"${from}" is none of your companies, or has been deleted or exported`;

    throw new Problem('unknown_sender', `${cause}. GET /v1/companies lists them; POST /v1/companies creates one.`);
  }

  if (senders.size > 1 || (from === undefined && companyIds.length > 1)) {
    const cause =
      from === undefined ? 'This API key reaches several companies' : `Several companies have tax id ${from}`;

    throw new Problem('ambiguous_sender', `${cause}. Set "from" to the sender's id or Device ID.`);
  }

  const [companyId = ''] = senders;
  const named = ofSender.filter(
    ({ peerId, peerTaxId, peerAs2Id }) => peerId && (peerAs2Id === toName.as2Id || fits(toName, to, peerTaxId)),
  );

  // A tax id that is only claimed never competes with one that a user has recorded.
  const recorded = named.filter(({ isClaimed }) => !isClaimed);
  const peers = toName.taxKey !== undefined && recorded.length > 0 ? recorded : named;
  const [peer] = peers;
  const rival = peers.find(({ peerId }) => peerId !== peer?.peerId);

  if (!peer?.peerId) {
    const remedy = `Add one with POST /v1/companies/${companyId}/peers; GET /v1/companies/${companyId}/lookup looks for it among your companies and through introducers.`;
    const cause = toBuyer
      ? `No peer of the sending company has the tax id of the invoice's buyer, ${to}. Set "to", or give a peer that tax id.`
      : `"${to}" is not a peer of the sending company.`;

    throw new NoRecipient(companyId, 'unknown_recipient', `${cause} ${remedy}`);
  }

  if (rival)
    throw new NoRecipient(
      companyId,
      'ambiguous_recipient',
      `Several peers have ${toName.email ? 'the address' : 'tax id'}${peers.some(({ peerAs2Id }) => peerAs2Id === to) ? ' or AS2 id' : ''} ${to}. Set "to" to an id or a Device ID.`,
    );

  return { tenantId, companyId: peer.companyId, peerId: peer.peerId, peerDeviceId: peer.peerDeviceId };
}

/** Returns a `Problem` instead of throwing it, so that one bad request does not fail the others of its batch. */
function attempt<Value>(step: () => Value): Value | Problem {
  try {
    return step();
  } catch (error) {
    if (error instanceof Problem) return error;

    throw error;
  }
}
