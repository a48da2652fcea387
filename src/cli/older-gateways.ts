// The commands may be newer than the gateway that they call. The fields that its answers lack are filled in here, with
// the values that they would have, so that no command needs to know of older releases.
import { ValijaError } from '../client/errors.js';
import type { Answer, Arguments, Document, Input, Item, ListId, OperationId, Peer } from '../client/operations.js';
import type { Schemas } from '../client/schema.js';
import { Valija } from '../client/valija.js';

type Overview = Schemas['Overview'];

const NONE = { count: 0, data: [] };

const PEER = {
  channel: 'zcatp2p',
  email: null,
  as2: null,
  taxIdClaimed: false,
  taxIdHolder: null,
  awaitsInviter: false,
  introducer: false,
  vouching: 'none',
  visibility: 'none',
  introducedBy: null,
  introducedByPeer: null,
  test: false,
} satisfies Partial<Peer>;

const DOCUMENT = {
  channel: 'zcatp2p',
  peerAddress: null,
  recovered: false,
  reference: null,
  bookedAt: null,
  test: false,
} satisfies Partial<Document>;

const OVERVIEW = {
  dismissed: 0,
  quotasReached: { storage: false, backlog: false },
  divergedPeers: NONE,
  unreviewed: 0,
  delayedErasures: { count: 0, until: null },
  webhooksBehind: NONE,
  expiringCertificates: NONE,
  refusedInvitations: 0,
  mail: { waiting: 0, tray: 0, problems: 0, failingMailboxes: NONE },
  firstExpiresAt: null,
} satisfies Partial<Overview>;

/** Completes an operation's answer, or one item of its list. */
const COMPLETIONS: Partial<Record<OperationId, (value: never) => unknown>> = {
  createPeer: completePeer,
  changePeer: completePeer,
  listPeers: completePeer,
  listPendingPeers: (caller: Schemas['PendingPeer']) => withDefaults(caller, { declaredTaxId: null }),
  getDocument: completeDocument,
  listDocuments: completeDocument,
  getOverview: completeOverview,
};

export class TolerantClient extends Valija {
  override async call<Id extends OperationId>(id: Id, ...input: Arguments<Input<Id>>): Promise<Answer<Id>> {
    const answer = await super.call(id, ...input);

    // The commands that read a list's newer fields use `iterate`.
    return id.startsWith('list') ? answer : completed(id, answer);
  }

  override async *iterate<Id extends ListId>(id: Id, ...input: Arguments<Input<Id>>): AsyncGenerator<Item<Id>, void> {
    for await (const item of super.iterate(id, ...input)) yield completed(id, item);
  }
}

/** For `catch`: gives undefined if the gateway is too old to have the route, and throws any other error again. */
export function unlessRouteIsMissing(error: unknown): undefined {
  if (error instanceof ValijaError && error.status === 404 && error.detail.startsWith('There is no route')) return;

  throw error;
}

/**
 * What a refusal shows that the gateway lacks. The commands call only routes and fields that their own release has. A
 * wrong URL misses too, but by a path with a prefix, or at a listener without the API, which does not point to /docs.
 */
export function lackOf({ status, detail }: ValijaError): string | undefined {
  const [, route] = /^There is no route (\w+ \/v1\/\S*)\. \/docs lists/.exec(detail) ?? [];
  const [, field] = /^("\w+") is not a field of this request/.exec(detail) ?? [];

  if (status === 404 && route !== undefined) return `it has no route ${route}`;

  return status === 422 && field !== undefined ? `it does not know the field ${field}` : undefined;
}

function completed<Value>(id: OperationId, value: Value): Value {
  const complete = COMPLETIONS[id] as ((value: Value) => Value) | undefined;

  return complete ? complete(value) : value;
}

function completePeer(peer: Peer): Peer {
  return withDefaults(peer, PEER);
}

function completeDocument(document: Document): Document {
  const invoices =
    document.invoices && document.invoices.map((invoice) => withDefaults(invoice, { cancelledBy: null }));

  return { ...withDefaults(document, DOCUMENT), invoices };
}

function completeOverview(overview: Overview): Overview {
  const { count, data } = overview.unreachablePeers;
  const unreachablePeers = {
    count,
    data: data.map((peer) => withDefaults(peer, { firstExpiresAt: null, test: false })),
  };

  return { ...withDefaults(overview, OVERVIEW), unreachablePeers };
}

/** `value` is spread twice, so that its own fields win, and keep their order in JSON. */
function withDefaults<Value extends object>(value: Value, defaults: Partial<Value>): Value {
  return { ...value, ...defaults, ...value };
}
