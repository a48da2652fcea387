// What a run has seen over HTTP, and the ways in which the checks name and group it.

export type End = 'sender' | 'receiver';

/** The ways that a document goes, each with its channel. A reading copy is the PDF that is mailed beside an invoice. */
export const CHANNELS = {
  tcp: 'zcatp2p',
  relay: 'zcatp2p',
  as2: 'as2',
  mail: 'email',
  'reading copy': 'email',
  upload: 'upload',
} as const;

export type Way = keyof typeof CHANNELS;

/** A POST, made until it was accepted. The two times are ticks of one counter, so they are never equal. */
export interface Post {
  /** The document's id in the answer. */
  id: string;
  firstPostedAt: number;
  acceptedAt: number;
}

export interface Sent extends Post {
  lane: string;
  way: Way;
  /** The MDNs that its lane asks for, if that is AS2's. */
  mdn?: 'sync' | 'async';
  /** The first line of the content, which tells a changed document from a foreign one. */
  label: string;
  sha256: string;
  contentType: string;
  filename: string;
  /** The end of its lane that was restored, if it was first posted between that end's backup and its loss. */
  restoredEnd?: End;
  /** The same POST again, after its sender was restored. */
  repeat?: Post;
}

/** What a gateway says about a document, in a list, an event or a webhook call. */
export interface Mention {
  lane: string;
  sha256: string;
}

export interface Receipt {
  documentId: string;
  sha256: string;
  storedAt: string;
  signature: string;
}

/** A document in a gateway's list. */
export interface Copy extends Mention {
  id: string;
  recovered: boolean;
  /** Absent if it was not asked for, and null if the gateway has none. */
  receipt?: Receipt | null;
}

export interface Outbound extends Copy {
  firstId: string | null;
  status: string;
  proof: string | null;
  /** Of an AS2 message. The MDN is the one that its timeline shows, and must have the message's MIC. */
  as2?: { mdnMode: string; hasSignedMdn: boolean; wasRepeated: boolean };
}

export interface Inbound extends Copy {
  senderDocumentId: string | null;
  contentType: string;
  filename: string | null;
  /** Of the downloaded bytes. */
  content: { label: string; sha256: string };
}

/** One about a peer has the lane that it concerns, and no hash. */
export interface Notice extends Mention {
  /** The event's id, or the `webhook-id`. */
  id: string;
  type: string;
  /** The id of its document or peer. */
  subjectId: string;
  /** Of `contentBase64`, in a webhook call that has it. */
  contentSha256?: string;
  /** Its `invoices` are missing, or are not the document's. */
  isMisread?: boolean;
}

export interface Feed {
  tenant: string;
  /** What a poller saw that followed the cursor through the faults. */
  live: Notice[];
  /** Each time that its cursor was refused it went back to an earlier one, after `from` events, and gave up those `seen` since. */
  abandoned: { from: number; seen: Notice[] }[];
  /** The feed read from its start, after the run. */
  final: Notice[];
}

/** What one end of a zcatp2p lane says after a comparison that was asked for. */
export interface Ledger {
  lane: string;
  end: End;
  state: string;
  entries: number;
}

/** A mail in the mailbox at the end of a lane. */
export interface Mail {
  lane: string;
  messageId: string | null;
  files: { filename: string; sha256: string }[];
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
  ledgers: Ledger[];
  mails: Mail[];
  /** The lanes whose sender's clock has been stepped. */
  steppedLanes: string[];
}

export const VIOLATION_KINDS = [
  'lost',
  'stored twice',
  'out of order',
  'changed',
  'never sent',
  'not delivered',
  'MDN missing',
  'Message-ID unstable',
  'webhook missing',
  'webhook id unstable',
  'webhook unverified',
  'event skipped',
  'event repeated',
  'event out of order',
  'ledgers differ',
  'needless healing',
  'false alarm',
] as const;

export interface Violation {
  kind: (typeof VIOLATION_KINDS)[number];
  detail: string;
}

/** The items that `actual` has after one which they should precede, each with that one. */
export function* overtaken<Item>(expected: Item[], actual: Item[]): Generator<[Item, Item]> {
  const ranks = new Map(expected.map((item, rank) => [item, rank]));
  let furthest: { item: Item; rank: number } | undefined;

  for (const item of actual) {
    const rank = ranks.get(item);
    if (rank === undefined) continue;

    if (furthest && rank < furthest.rank) yield [item, furthest.item];
    else furthest = { item, rank };
  }
}

export function nameOf({ lane, label }: { lane: string; label: string }): string {
  return `${label} (${lane})`;
}

export function keyOf({ lane, sha256 }: Mention): string {
  return `${sha256} (${lane})`;
}

export function groupBy<Item>(items: Item[], keyOfItem: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();

  for (const item of items) {
    const key = keyOfItem(item);
    const group = groups.get(key);

    if (group) group.push(item);
    else groups.set(key, [item]);
  }

  return groups;
}

/** Only zcatp2p has ledgers, so only it heals what a restore has lost. */
export function hasLedger({ way }: { way: Way }): boolean {
  return CHANNELS[way] === 'zcatp2p';
}

/** Whether a sending gateway lists it. */
export function hasSender({ way }: { way: Way }): boolean {
  return way !== 'upload' && way !== 'reading copy';
}

export function isOfDocument({ type }: { type: string }): boolean {
  return type.startsWith('document.');
}
