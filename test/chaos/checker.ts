// Judges a run by what was seen over HTTP. It imports nothing, and knows a document by its lane and its content.

/** A document that was answered 202. The two times are ticks of one counter, so they are never equal. */
export interface Sent {
  lane: string;
  /** The MDNs that its lane asks for, if that is AS2's. */
  mdn?: 'sync' | 'async';
  /** The first line of the content, which tells a changed document from a foreign one. */
  label: string;
  sha256: string;
  contentType: string;
  filename: string;
  firstPostedAt: number;
  acceptedAt: number;
}

/** What a gateway says about a document, in a list, an event or a webhook call. */
export interface Mention {
  lane: string;
  sha256: string;
}

export interface Outbound extends Mention {
  status: string;
  proof: string | null;
  /** Of an AS2 message. The MDN is the one that its timeline shows, and must have the message's MIC. */
  as2?: { mdnMode: string; hasSignedMdn: boolean; wasRepeated: boolean };
}

export interface Inbound extends Mention {
  contentType: string;
  filename: string | null;
  /** Of the downloaded bytes. */
  content: { label: string; sha256: string };
}

export interface Notice extends Mention {
  /** The event's id, or the `webhook-id`. */
  id: string;
  type: string;
  /** Of `contentBase64`, in a webhook call that has it. */
  contentSha256?: string;
  /** Its `invoices` are missing, or are not the document's. */
  isMisread?: boolean;
}

export interface Feed {
  tenant: string;
  /** What a poller saw that followed the cursor through the faults. */
  live: Notice[];
  /** The feed read from its start, after the run. */
  final: Notice[];
}

/** Every list is oldest first. */
export interface Observations {
  sent: Sent[];
  outbound: Outbound[];
  inbound: Inbound[];
  webhooks: Notice[];
  /** Why each call with a bad signature was refused. */
  unverifiedWebhooks: string[];
  feeds: Feed[];
}

export const VIOLATION_KINDS = [
  'lost',
  'stored twice',
  'out of order',
  'changed',
  'never sent',
  'not delivered',
  'MDN missing',
  'webhook missing',
  'webhook id unstable',
  'webhook unverified',
  'event skipped',
  'event repeated',
  'event out of order',
] as const;

export interface Violation {
  kind: (typeof VIOLATION_KINDS)[number];
  detail: string;
}

/** Each document raises both: the first at its receiver, the second at its sender. */
const EVENT_TYPES = ['document.received', 'document.delivered'];

export function check(observations: Observations): Violation[] {
  return [
    ...checkReceiver(observations),
    ...checkSender(observations),
    ...checkOrder(observations),
    ...checkWebhooks(observations),
    ...checkEvents(observations),
    ...observations.feeds.flatMap((feed) => [...checkPoller(feed)]),
  ];
}

function* checkReceiver({ sent, inbound }: Observations): Generator<Violation> {
  const stored = groupBy(inbound, ({ lane, content }) => nameOf({ lane, label: content.label }));

  for (const document of sent) {
    const name = nameOf(document);
    const copies = stored.get(name) ?? [];
    stored.delete(name);

    if (copies.length === 0) yield { kind: 'lost', detail: `${name} is not at the receiver` };
    if (copies.length > 1) yield { kind: 'stored twice', detail: `${name} is at the receiver ${copies.length} times` };

    for (const copy of copies) {
      const changes = changesIn(copy, document);
      if (changes.length > 0) yield { kind: 'changed', detail: `${name} differs in ${changes.join(', ')}` };
    }
  }

  for (const name of stored.keys()) yield { kind: 'never sent', detail: `${name} is at the receiver` };
}

function changesIn(copy: Inbound, original: Sent): string[] {
  const fields = (['sha256', 'contentType', 'filename'] as const).filter((field) => copy[field] !== original[field]);

  return copy.content.sha256 === original.sha256 ? fields : ['content', ...fields];
}

function* checkSender({ sent, outbound }: Observations): Generator<Violation> {
  const listed = groupBy(outbound, keyOf);

  for (const document of sent) {
    const name = nameOf(document);
    const copies = listed.get(keyOf(document)) ?? [];
    listed.delete(keyOf(document));

    if (copies.length === 0) yield { kind: 'lost', detail: `${name} is not at the sender` };
    if (copies.length > 1) yield { kind: 'stored twice', detail: `${name} is at the sender ${copies.length} times` };

    for (const { status, proof, as2 } of copies) {
      const hasMdn = proof === 'mdn' && as2?.mdnMode === document.mdn && as2?.hasSignedMdn;

      if (status !== 'delivered') yield { kind: 'not delivered', detail: `${name} is ${status} at the sender` };
      else if (document.mdn && !hasMdn) {
        yield { kind: 'MDN missing', detail: `${name} is delivered without a signed ${document.mdn} MDN` };
      }
    }
  }

  for (const key of listed.keys()) yield { kind: 'never sent', detail: `${key} is at the sender` };
}

function* checkOrder({ sent, outbound, inbound }: Observations): Generator<Violation> {
  const byKey = new Map(sent.map((document) => [keyOf(document), document]));
  const outboundByLane = groupBy(outbound, ({ lane }) => lane);

  // A document whose asynchronous MDN is missing goes to the back of its lane, and is sent again from there.
  for (const copy of outbound) {
    if (copy.as2?.wasRepeated && byKey.get(keyOf(copy))?.mdn === 'async') byKey.delete(keyOf(copy));
  }

  // First copies only: a lost, doubled or foreign document is reported as that, and not again as disorder.
  const originals = (mentions: Mention[]): Sent[] => [
    ...new Set(mentions.flatMap((mention) => byKey.get(keyOf(mention)) ?? [])),
  ];

  for (const [lane, stored] of groupBy(inbound, ({ lane }) => lane)) {
    const atReceiver = originals(stored);

    yield* checkAgainstClients(atReceiver);
    yield* checkAgainstSender(atReceiver, originals(outboundByLane.get(lane) ?? []));
  }
}

/** POSTs that overlapped may be stored in either order. */
function* checkAgainstClients(atReceiver: Sent[]): Generator<Violation> {
  let postedLast: Sent | undefined;

  for (const document of atReceiver) {
    if (postedLast && document.acceptedAt < postedLast.firstPostedAt) {
      const detail = `${nameOf(document)} was accepted before ${postedLast.label} was posted, and is stored after it`;
      yield { kind: 'out of order', detail };
    }

    if (!postedLast || document.firstPostedAt > postedLast.firstPostedAt) postedLast = document;
  }
}

function* checkAgainstSender(atReceiver: Sent[], atSender: Sent[]): Generator<Violation> {
  for (const [document, overtaker] of overtaken(atSender, atReceiver)) {
    const detail = `${nameOf(document)} is before ${overtaker.label} at the sender, and after it at the receiver`;
    yield { kind: 'out of order', detail };
  }
}

function* checkWebhooks({ sent, webhooks, unverifiedWebhooks }: Observations): Generator<Violation> {
  const unclaimed = groupBy(webhooks, noticeKeyOf);

  for (const { name, key } of expectedNotices(sent)) {
    const ids = new Set(unclaimed.get(key)?.map(({ id }) => id));
    unclaimed.delete(key);

    if (ids.size === 0) yield { kind: 'webhook missing', detail: `no call for ${name}` };
    if (ids.size > 1) yield { kind: 'webhook id unstable', detail: `${name} came as ${[...ids].join(', ')}` };
  }

  for (const key of unclaimed.keys()) yield { kind: 'never sent', detail: `a webhook was called with ${key}` };

  // A receiver that drops ids it has seen would drop the second document.
  for (const [id, calls] of groupBy(webhooks, ({ id }) => id)) {
    if (new Set(calls.map(noticeKeyOf)).size > 1) {
      yield { kind: 'webhook id unstable', detail: `${id} was used for more than one event` };
    }
  }

  for (const { id, sha256, contentSha256 = sha256, isMisread } of webhooks) {
    if (isMisread) yield { kind: 'changed', detail: `the webhook call ${id} has the wrong invoices` };
    if (contentSha256 !== sha256) yield { kind: 'changed', detail: `the webhook call ${id} has other content` };
  }

  for (const reason of unverifiedWebhooks) yield { kind: 'webhook unverified', detail: reason };
}

function* checkEvents({ sent, feeds }: Observations): Generator<Violation> {
  const unclaimed = groupBy(
    feeds.flatMap(({ final }) => final),
    noticeKeyOf,
  );

  for (const { name, key } of expectedNotices(sent)) {
    const count = unclaimed.get(key)?.length ?? 0;
    unclaimed.delete(key);

    if (count === 0) yield { kind: 'event skipped', detail: `${name} is in no feed` };
    if (count > 1) yield { kind: 'event repeated', detail: `${name} was raised ${count} times` };
  }

  for (const key of unclaimed.keys()) yield { kind: 'never sent', detail: `a feed has ${key}` };
}

function* checkPoller({ tenant, live, final }: Feed): Generator<Violation> {
  const seen = groupBy(live, ({ id }) => id);
  const finalIds = new Set(final.map(({ id }) => id));

  for (const id of finalIds) {
    if (!seen.has(id)) yield { kind: 'event skipped', detail: `the poller of ${tenant} never saw ${id}` };
  }

  for (const [id, { length }] of seen) {
    if (length > 1) yield { kind: 'event repeated', detail: `the poller of ${tenant} saw ${id} ${length} times` };
    if (!finalIds.has(id)) yield { kind: 'lost', detail: `the poller of ${tenant} saw ${id}, which has left the feed` };
  }

  for (const [id, overtaker] of overtaken([...finalIds], [...seen.keys()])) {
    yield { kind: 'event out of order', detail: `the poller of ${tenant} saw ${id} after ${overtaker}` };
  }
}

/** The items that `actual` has after one which they should precede, each with that one. */
function* overtaken<Item>(expected: Item[], actual: Item[]): Generator<[Item, Item]> {
  const ranks = new Map(expected.map((item, rank) => [item, rank]));
  let furthest: { item: Item; rank: number } | undefined;

  for (const item of actual) {
    const rank = ranks.get(item);
    if (rank === undefined) continue;

    if (furthest && rank < furthest.rank) yield [item, furthest.item];
    else furthest = { item, rank };
  }
}

function expectedNotices(sent: Sent[]): { name: string; key: string }[] {
  return sent.flatMap((document) =>
    EVENT_TYPES.map((type) => ({ name: `${type} of ${nameOf(document)}`, key: noticeKeyOf({ ...document, type }) })),
  );
}

function nameOf({ lane, label }: { lane: string; label: string }): string {
  return `${label} (${lane})`;
}

function keyOf({ lane, sha256 }: Mention): string {
  return `${sha256} (${lane})`;
}

function noticeKeyOf(notice: Mention & { type: string }): string {
  return `${notice.type} of ${keyOf(notice)}`;
}

function groupBy<Item>(items: Item[], keyOfItem: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();

  for (const item of items) {
    const key = keyOfItem(item);
    const group = groups.get(key);

    if (group) group.push(item);
    else groups.set(key, [item]);
  }

  return groups;
}
