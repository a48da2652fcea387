// Compares the two ends of each zcatp2p lane entry by entry, and then with what the gateways themselves say of them.
import {
  groupBy,
  hasLedger,
  keyOf,
  nameOf,
  type Inbound,
  type Notice,
  type Observations,
  type Outbound,
  type Sent,
  type Violation,
} from './observations.js';

const RECEIPT_FIELDS = ['documentId', 'sha256', 'storedAt', 'signature'] as const;

export function* checkLedgers(observations: Observations): Generator<Violation> {
  const { sent, outbound, inbound, webhooks } = observations;
  const [atSender, atReceiver] = [groupBy(outbound, keyOf), groupBy(inbound, keyOf)];
  const arrivalCalls = groupBy(
    webhooks.filter(({ type }) => type === 'document.received'),
    keyOf,
  );

  for (const document of sent) {
    const key = keyOf(document);
    const [[ours, oursAgain] = [], [theirs, theirsAgain] = []] = [atSender.get(key), atReceiver.get(key)];

    // A lost or doubled document is reported as that.
    if (!ours || !theirs || oursAgain || theirsAgain) continue;

    yield* checkIds(document, ours, theirs, arrivalCalls.get(key) ?? []);
    yield* checkHealing(document, ours, theirs);
    if (hasLedger(document)) yield* checkEntry(document, ours, theirs);
  }

  yield* checkVerdicts(observations);
  yield* checkPeerEvents(observations);
}

/** A business system must find a document under the id that it was told. */
function* checkIds(document: Sent, ours: Outbound, theirs: Inbound, arrivalCalls: Notice[]): Generator<Violation> {
  const name = nameOf(document);
  const { id } = document.repeat ?? document;

  if (ours.id !== id) yield { kind: 'changed', detail: `${name} was accepted as ${id}, and is listed as ${ours.id}` };

  if (theirs.recovered && arrivalCalls.some(({ subjectId }) => subjectId !== theirs.id)) {
    yield { kind: 'changed', detail: `${name} came back to the receiver under another id` };
  }
}

/** Only what a restore can have lost may come back. */
function* checkHealing(document: Sent, ours: Outbound, theirs: Inbound): Generator<Violation> {
  const healed = { sender: ours.recovered || ours.firstId !== null, receiver: theirs.recovered };

  for (const [end, isHealed] of Object.entries(healed)) {
    if (isHealed && document.restoredEnd !== end) {
      yield {
        kind: 'needless healing',
        detail: `${nameOf(document)} came back to the ${end}, which no restore explains`,
      };
    }
  }
}

function* checkEntry(document: Sent, ours: Outbound, theirs: Inbound): Generator<Violation> {
  const differs = (how: string): Violation => ({ kind: 'ledgers differ', detail: `${nameOf(document)} ${how}` });
  const id = ours.firstId ?? ours.id;

  if (theirs.senderDocumentId !== id)
    yield differs(`is ${id} at the sender, and ${theirs.senderDocumentId} at the receiver`);

  if (ours.receipt === undefined && theirs.receipt === undefined) return;
  if (!ours.receipt || !theirs.receipt)
    return yield differs(`has no receipt at the ${ours.receipt ? 'receiver' : 'sender'}`);

  const fields = RECEIPT_FIELDS.filter((field) => ours.receipt?.[field] !== theirs.receipt?.[field]);

  if (fields.length > 0) yield differs(`has receipts that differ in ${fields.join(', ')}`);
  else if (ours.receipt.documentId !== id || ours.receipt.sha256 !== document.sha256) {
    yield differs('has the receipt of another document');
  }
}

function* checkVerdicts({ sent, ledgers }: Observations): Generator<Violation> {
  const sentByLane = groupBy(sent, ({ lane }) => lane);

  for (const { lane, end, state, entries } of ledgers) {
    const name = `the ${end}'s ledger of ${lane}`;
    const count = sentByLane.get(lane)?.length ?? 0;

    if (state !== 'agrees') yield { kind: 'ledgers differ', detail: `${name} says ${state}` };
    if (entries !== count) yield { kind: 'ledgers differ', detail: `${name} has ${entries} entries, not ${count}` };
  }
}

/** No fault here makes a clone, or a difference that cannot be healed. */
function* checkPeerEvents({ sent, feeds }: Observations): Generator<Violation> {
  const restoredLanes = new Set(sent.filter(({ restoredEnd }) => restoredEnd).map(({ lane }) => lane));
  const seen = feeds.flatMap(({ final, abandoned }) => [...final, ...abandoned.flatMap((each) => each.seen)]);

  for (const { type, lane } of new Map(seen.map((notice) => [notice.id, notice])).values()) {
    if (type === 'peer.diverged') yield { kind: 'false alarm', detail: `${type} was raised for ${lane}` };

    if (type === 'peer.reconciled' && !restoredLanes.has(lane)) {
      yield { kind: 'needless healing', detail: `${type} was raised for ${lane}, which no restore explains` };
    }
  }
}
