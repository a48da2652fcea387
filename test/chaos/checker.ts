// Judges a run by what was seen over HTTP. It uses nothing of the gateway's, and knows a document by its lane and its content.
import { checkLedgers } from './ledger-checks.js';
import { checkMails, readingCopiesIn } from './mail-checks.js';
import { checkNotices } from './notice-checks.js';
import {
  groupBy,
  hasLedger,
  hasSender,
  keyOf,
  nameOf,
  overtaken,
  type Inbound,
  type Mention,
  type Observations,
  type Sent,
  type Violation,
} from './observations.js';

export function check(seen: Observations): Violation[] {
  const observations = { ...seen, sent: [...seen.sent, ...readingCopiesIn(seen)] };

  return [
    ...checkReceiver(observations),
    ...checkSender(observations),
    ...checkOrder(observations),
    ...checkMails(observations),
    ...checkNotices(observations),
    ...checkLedgers(observations),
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

    if (document.way === 'upload' && copies.length === 1 && copies[0]!.id !== document.id) {
      yield { kind: 'changed', detail: `${name} was accepted as ${document.id}, and is listed as ${copies[0]!.id}` };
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

  for (const document of sent.filter(hasSender)) {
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
      } else if (document.way === 'mail' && proof !== 'mail_server') {
        yield { kind: 'not delivered', detail: `${name} has the proof ${proof}, which a mail cannot have` };
      }
    }
  }

  for (const key of listed.keys()) yield { kind: 'never sent', detail: `${key} is at the sender` };
}

function* checkOrder({ sent, outbound, inbound }: Observations): Generator<Violation> {
  // Mail and uploads promise no order.
  const ordered = sent.filter((document) => hasLedger(document) || document.way === 'as2');
  const byKey = new Map(ordered.map((document) => [keyOf(document), document]));
  const outboundByLane = groupBy(outbound, ({ lane }) => lane);

  // A document whose asynchronous MDN is missing goes to the back of its lane, and is sent again from there.
  for (const copy of outbound) {
    if (copy.as2?.wasRepeated && byKey.get(keyOf(copy))?.mdn === 'async') byKey.delete(keyOf(copy));
  }

  // First copies only: a lost, doubled or foreign document is reported as that, and not again as disorder.
  const originals = (mentions: Mention[]): Sent[] => [
    ...new Set(mentions.flatMap((mention) => byKey.get(keyOf(mention)) ?? [])),
  ];

  // Of two POSTs, the one whose id the receiver has decides the document's place there.
  for (const copy of inbound) {
    const document = byKey.get(keyOf(copy));
    const { id, repeat } = document ?? {};

    if (document && repeat?.id === copy.senderDocumentId && repeat.id !== id) {
      byKey.set(keyOf(copy), { ...document, ...repeat });
    }
  }

  for (const [lane, stored] of groupBy(inbound, ({ lane }) => lane)) {
    // A restored sender lists what it had lost where that came back, or where its POST was repeated.
    const inPlace = (outboundByLane.get(lane) ?? []).filter(({ recovered, firstId }) => !recovered && !firstId);

    // What a restored receiver gets back comes after newer documents, and is in order among itself.
    for (const series of groupBy(stored, ({ recovered }) => String(recovered)).values()) {
      const atReceiver = originals(series);

      yield* checkAgainstClients(atReceiver);
      yield* checkAgainstSender(atReceiver, originals(inPlace));
    }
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
