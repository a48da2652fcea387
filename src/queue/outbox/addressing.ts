import { canAccess, type AccessScope } from '../../accounts/access-scope.js';
import { Problem } from '../../base/problem.js';
import { splitTaxId, taxIdsMatch } from '../../base/tax-id.js';
import {
  isSamePartner,
  namesPartner,
  partnerName,
  recordColumnsOf,
  recordIn,
  type RecordedPeer,
} from '../../peers/recorded-peer.js';
import { NoRecipient, routeLookup, type Route, type RouteRequest } from '../../peers/routing.js';
import type { Store } from '../../store/store.js';
import { documentById } from '../documents/documents.js';
import { readInvoicesOf, type Findings } from '../documents/invoice-rows.js';
import { isIssuedByBuyer } from '../invoices/own-warnings.js';
import { noteShortCut } from '../short-cuts.js';
import { documentWithKey } from './accept.js';

type Correspondents = RecordedPeer & { companyId: string };

const MAX_KNOWN_ROUTES = 10_000;
const REMEDY = `Set "to" to a peer's id, Device ID or tax id.`;

/** What a request says of where its document goes. */
export interface Address extends AccessScope {
  from?: string;
  to?: string;
  replyTo?: string;
  idempotencyKey: string | undefined;
}

/** Decides which company sends a document, and to which peer. */
export class Addressing {
  readonly #store: Store;
  readonly #findRoute: ReturnType<typeof routeLookup>;
  /**
   * A short cut: routes by peer id, which spare a query when a request names both ends by their ids. An entry cannot
   * mislead, because a peer never changes its company and the accepting commit checks that both still exist.
   */
  readonly #known = new Map<string, Route>();

  constructor(store: Store) {
    this.#store = store;
    this.#findRoute = routeLookup(store);
  }

  /** The route that `to` or `replyTo` names. Undefined if the request has neither: `byBuyer` then finds the route. */
  async byName(address: Address): Promise<Route | undefined> {
    const { tenantId, companyIds, replyTo, idempotencyKey } = address;
    const answered = replyTo === undefined ? undefined : await correspondentsOf(this.#store, address, replyTo);
    const { from = answered?.companyId, to = answered && partnerName(answered) } = address;
    if (to === undefined) return undefined;

    const known = this.#known.get(to);
    const isKnown = known?.tenantId === tenantId && known.companyId === from && canAccess(address, from);
    const route = isKnown ? known : await this.#find({ tenantId, companyIds, from, to }, idempotencyKey);
    if (isKnown) noteShortCut('remembered route');
    if (answered) requireSameCorrespondents(answered, route);

    if (this.#known.size >= MAX_KNOWN_ROUTES) this.#known.clear();
    if (route.peerId === to) this.#known.set(to, route);

    return route;
  }

  /** Call it when a document was not accepted. If its remembered route no longer exists, this throws the reason. */
  async recheck(address: Address): Promise<void> {
    if (this.#known.delete(address.to ?? '')) await this.byName(address);
  }

  async byBuyer({ tenantId, companyIds, from, idempotencyKey }: Address, findings: Findings): Promise<Route> {
    const request = { tenantId, companyIds, from, toBuyer: true };
    const toSeller = await this.#bySeller(request, findings, idempotencyKey);
    if (toSeller) return toSeller;

    let to: string;

    try {
      to = buyerOf(findings);
    } catch (error) {
      // An earlier try of this request may have been read and accepted. No peer has the empty tax id, so asking for
      // that finds only the document stored under this Idempotency-Key, if there is any.
      return this.#find({ ...request, to: '' }, idempotencyKey).catch((other: unknown) => {
        throw other instanceof Problem ? error : other;
      });
    }

    return this.#find({ ...request, to }, idempotencyKey);
  }

  /** Self-billed invoices go to their seller, but only when it is their buyer who sends them. */
  async #bySeller(
    request: Omit<RouteRequest, 'to'>,
    findings: Findings,
    key: string | undefined,
  ): Promise<Route | undefined> {
    const read = readInvoicesOf(findings);
    const to = read[0]?.invoice.sellerTaxId;
    const isOneSellers = read.every(
      ({ invoice, facts }) => facts.isSelfBilled && taxIdsMatch(invoice.sellerTaxId ?? '', to ?? ''),
    );
    if (typeof to !== 'string' || !isOneSellers) return undefined;

    const found = await this.#find({ ...request, to }, key).catch((error: unknown) => {
      if (error instanceof NoRecipient) return error;

      throw error;
    });

    const sender = await this.#store.prisma.company.findUnique({ where: { id: found.companyId } });
    if (!read.every((each) => isIssuedByBuyer(each, sender?.taxId ?? null))) return undefined;
    if (found instanceof NoRecipient) throw found;

    return found;
  }

  /**
   * If no recipient is found but the Idempotency-Key was used before, returns the first document's route, on which
   * nothing will be stored. The peer may have been deleted or changed since that first request, and a caller who got an
   * error instead of the first document would send the invoice again under a new key.
   */
  async #find(request: RouteRequest, idempotencyKey: string | undefined): Promise<Route> {
    try {
      return await this.#findRoute(request);
    } catch (error) {
      const earlier =
        error instanceof NoRecipient && (await documentWithKey(this.#store, error.companyId, idempotencyKey));
      if (!earlier) throw error;

      const { tenantId, to, toBuyer } = request;
      const { id, companyId } = earlier;
      if (toBuyer === true ? !earlier.test : namesPartner(to, earlier))
        return { tenantId, companyId, ...recordIn(earlier) };

      throw new Problem(
        'idempotency_conflict',
        `This Idempotency-Key was used for ${id}, and "${to}" names no one peer now.`,
      );
    }
  }
}

/** The one buyer of a document's invoices, by tax id. Nothing is guessed: an invoice must not reach a stranger. */
function buyerOf({ invoices, reason }: Findings): string {
  if (reason?.code === 'reader_failed') throw new Problem('unavailable', `${reason.message} Try again, or set "to".`);

  if (reason) {
    throw new Problem(
      'unknown_recipient',
      `There is no "to", and no invoice to take a buyer from. ${reason.message} ${REMEDY}`,
    );
  }

  const taxIds = invoices.map(({ number, buyerTaxId }) => {
    if (buyerTaxId !== null) return buyerTaxId;

    throw new Problem(
      'unknown_recipient',
      `There is no "to", and invoice ${number ?? '(no number)'} has no buyer tax id. ${REMEDY}`,
    );
  });

  const buyer = taxIds.find((taxId) => splitTaxId(taxId).country) ?? taxIds[0] ?? '';
  const other = taxIds.find((taxId) => !taxIdsMatch(taxId, buyer));
  if (other === undefined) return buyer;

  throw new Problem(
    'ambiguous_recipient',
    `There is no "to", and its invoices have several buyers: ${buyer} and ${other}. ${REMEDY}`,
  );
}

/** The company and the peer of the document that a reply answers. */
async function correspondentsOf({ sql }: Store, access: AccessScope, id: string): Promise<Correspondents> {
  const [answered] = await sql<Correspondents[]>`
    select company_id, ${recordColumnsOf(sql, 'documents')} from ${documentById(sql, id)} where tenant_id = ${access.tenantId}`;
  if (answered && canAccess(access, answered.companyId)) return answered;

  throw new Problem('invalid_reply', '"replyTo" is none of your documents. Give the id that it has at this gateway.');
}

function requireSameCorrespondents(answered: Correspondents, reply: Correspondents): void {
  if (answered.companyId === reply.companyId && isSamePartner(answered, reply)) return;

  throw new Problem(
    'invalid_reply',
    'The document of "replyTo" was between another company or peer. Leave out "from" and "to".',
  );
}
