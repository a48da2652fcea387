// Judges the webhook calls and the event feeds.
import {
  groupBy,
  hasSender,
  keyOf,
  nameOf,
  overtaken,
  type End,
  type Feed,
  type Mention,
  type Notice,
  type Observations,
  type Violation,
} from './observations.js';

/** A document raises one at each end that it has. */
const EVENT_TYPES: [type: string, end: End][] = [
  ['document.received', 'receiver'],
  ['document.delivered', 'sender'],
];

/** These are judged with the ledgers. */
const LEDGER_TYPES = ['peer.reconciled', 'peer.diverged'];

interface Expected {
  name: string;
  key: string;
  /** How often it is in a feed at the end. */
  times: number;
  /** It may have been raised once more, by a gateway that was then restored to an earlier time. */
  mayBeUndone: boolean;
}

export function* checkNotices(observations: Observations): Generator<Violation> {
  const expected = expectedNotices(observations);
  const undoable = new Set(expected.filter(({ mayBeUndone }) => mayBeUndone).map(({ key }) => key));

  yield* checkWebhooks(observations, expected);
  yield* checkEvents(observations, expected);

  for (const feed of observations.feeds) {
    yield* checkPoller(feed);
    for (const { from, seen } of feed.abandoned) {
      yield* checkAbandoned({ ...feed, final: feed.final.slice(from) }, seen, undoable);
    }
  }
}

/** A document that is sent again to a restored receiver is delivered a second time. */
function expectedNotices({ sent, inbound }: Observations): Expected[] {
  const resent = new Set(inbound.filter(({ recovered }) => recovered).map(keyOf));

  return sent.flatMap((document) =>
    EVENT_TYPES.filter(([, end]) => end === 'receiver' || hasSender(document)).map(([type, end]) => ({
      name: `${type} of ${nameOf(document)}`,
      key: noticeKeyOf({ type, lane: document.lane, sha256: document.sha256 }),
      times: end === 'sender' && resent.has(keyOf(document)) ? 2 : 1,
      mayBeUndone: document.restoredEnd === end,
    })),
  );
}

function* checkWebhooks(
  { webhooks, unverifiedWebhooks, feeds }: Observations,
  expected: Expected[],
): Generator<Violation> {
  const unclaimed = groupBy(webhooks, noticeKeyOf);
  const inFeeds = new Set(feeds.flatMap(({ final }) => final.map(({ id }) => id)));

  for (const { name, key, times, mayBeUndone } of expected) {
    const ids = [...new Set(unclaimed.get(key)?.map(({ id }) => id))];
    const undone = mayBeUndone && ids.some((id) => !inFeeds.has(id)) ? 1 : 0;
    unclaimed.delete(key);

    if (ids.length - undone < times) yield { kind: 'webhook missing', detail: `no call for ${name}` };
    if (ids.length - undone > times) yield { kind: 'webhook id unstable', detail: `${name} came as ${ids.join(', ')}` };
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

function* checkEvents({ feeds, steppedLanes }: Observations, expected: Expected[]): Generator<Violation> {
  // When a clock goes forward by hours, what was waiting then has waited for hours.
  const isExcused = ({ type, lane }: Notice): boolean =>
    LEDGER_TYPES.includes(type) || (type === 'peer.unreachable' && steppedLanes.includes(lane));

  const unclaimed = groupBy(
    feeds.flatMap(({ final }) => final).filter((notice) => !isExcused(notice)),
    noticeKeyOf,
  );

  for (const { name, key, times } of expected) {
    const count = unclaimed.get(key)?.length ?? 0;
    unclaimed.delete(key);

    if (count === 0) yield { kind: 'event skipped', detail: `${name} is in no feed` };
    else if (count < times) yield { kind: 'event skipped', detail: `${name} was not raised for its resend` };
    else if (count > times) yield { kind: 'event repeated', detail: `${name} was raised ${count} times` };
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

/** Until its cursor was refused, a poller has seen a stretch of the feed, and then only events that a restore undid. */
function* checkAbandoned({ tenant, final }: Feed, seen: Notice[], undoable: Set<string>): Generator<Violation> {
  const finalIds = new Set(final.map(({ id }) => id));
  const kept = seen.findLastIndex(({ id }) => finalIds.has(id)) + 1;
  const undone = seen.slice(kept);

  yield* checkPoller({ tenant, live: seen.slice(0, kept), final: final.slice(0, kept), abandoned: [] });

  if (undone.length === 0) {
    yield { kind: 'event repeated', detail: `the poller of ${tenant} had to begin again, though its cursor was sound` };
  }

  for (const [key, [first, second]] of groupBy(undone, noticeKeyOf)) {
    if (!undoable.has(key)) {
      yield { kind: 'lost', detail: `the poller of ${tenant} saw ${first!.id}, which has left the feed` };
    } else if (second)
      yield { kind: 'event repeated', detail: `the poller of ${tenant} saw ${key} twice before a restore` };
  }
}

function noticeKeyOf(notice: Mention & { type: string }): string {
  return `${notice.type} of ${keyOf(notice)}`;
}
