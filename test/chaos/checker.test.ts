import { expect, test } from 'vitest';
import { check } from './checker.js';
import type { End, Inbound, Notice, Observations, Outbound, Receipt, Violation } from './observations.js';

const LANE = 'east 1 to west 1';
const OTHER_LANE = 'west 1 to east 1';

/** `a` was accepted before the others were posted. The POSTs of `b` and `c` overlapped. `d` goes the other way. */
function soundRun(): Observations {
  const sent = [
    { label: 'a', lane: LANE, firstPostedAt: 1, acceptedAt: 2 },
    { label: 'b', lane: LANE, firstPostedAt: 3, acceptedAt: 5 },
    { label: 'c', lane: LANE, firstPostedAt: 4, acceptedAt: 6 },
    { label: 'd', lane: OTHER_LANE, firstPostedAt: 7, acceptedAt: 8 },
  ].map((each) => ({
    ...each,
    way: 'tcp' as const,
    id: `sent-${each.label}`,
    sha256: `hash-${each.label}`,
    contentType: 'text/plain',
    filename: 'invoice.txt',
  }));

  const notices = (): Notice[] =>
    sent.flatMap(({ label, lane, sha256 }) =>
      ['received', 'delivered'].map((what) => ({
        id: `${label}-${what}`,
        type: `document.${what}`,
        subjectId: `${what === 'received' ? what : 'sent'}-${label}`,
        lane,
        sha256,
      })),
    );

  return {
    sent,
    outbound: sent.map(({ label, lane }) => outbound(label, lane)),
    inbound: sent.map(({ label, lane }) => inbound(label, lane)),
    webhooks: notices(),
    unverifiedWebhooks: [],
    feeds: [{ tenant: 'firm', live: notices(), abandoned: [], final: notices() }],
    ledgers: [{ lane: OTHER_LANE, end: 'sender', state: 'agrees', entries: 1 }],
    mails: [],
    steppedLanes: [OTHER_LANE],
  };
}

function inbound(label: string, lane = LANE): Inbound {
  const sha256 = `hash-${label}`;

  const copy = { lane, sha256, id: `received-${label}`, senderDocumentId: `sent-${label}`, recovered: false };

  return {
    ...copy,
    receipt: receipt(label),
    contentType: 'text/plain',
    filename: 'invoice.txt',
    content: { label, sha256 },
  };
}

function outbound(label: string, lane = LANE): Outbound {
  const copy = { lane, sha256: `hash-${label}`, id: `sent-${label}`, firstId: null, recovered: false };

  return { ...copy, receipt: receipt(label), status: 'delivered', proof: 'receipt' };
}

function receipt(label: string): Receipt {
  return { documentId: `sent-${label}`, sha256: `hash-${label}`, storedAt: 'noon', signature: `signed-${label}` };
}

function raise({ feeds: [feed] }: Observations, notice: Notice): void {
  for (const list of [feed!.live, feed!.final]) list.push(notice);
}

/** One end has lost `a` in a restore. The poller and the webhook had been told of it there, under an id that is gone. */
function loseFirst({ sent, webhooks, feeds: [feed] }: Observations, end: End): void {
  const undone = { ...webhooks[end === 'receiver' ? 0 : 1]!, id: 'undone' };

  sent[0]!.restoredEnd = end;
  webhooks.push(undone);
  feed!.abandoned.push({ from: 0, seen: [undone] });
}

function healReceiver(run: Observations): void {
  const again = { ...run.webhooks[1]!, id: 'a-delivered-again' };

  loseFirst(run, 'receiver');
  run.inbound[0]!.recovered = true;
  run.webhooks.push(again);
  raise(run, again);
  raise(run, { ...PEER_EVENT, type: 'peer.reconciled' });
  storeFirstLast(run);
}

/** The POST of `a` is repeated after all the others. The receiver has it from the first POST, or only from the second. */
function repeatFirst(run: Observations, arrivedBy: 'first' | 'second'): void {
  const [ours, theirs] = [run.outbound.shift()!, run.inbound[0]!];

  loseFirst(run, 'sender');
  run.sent[0]!.repeat = { id: 'second', firstPostedAt: 9, acceptedAt: 10 };
  run.outbound.push(Object.assign(ours, { id: 'second', firstId: arrivedBy === 'first' ? ours.id : null }));

  if (arrivedBy === 'second') {
    theirs.senderDocumentId = ours.receipt!.documentId = theirs.receipt!.documentId = 'second';
    storeFirstLast(run);
  }
}

function swap(items: unknown[], first: number, second: number): void {
  [items[first], items[second]] = [items[second], items[first]];
}

/** Makes the lanes AS2's. Only `a` may have been posted again. */
function byAs2({ sent, outbound }: Observations, mdn: 'sync' | 'async', wasRepeated = false): void {
  for (const [index, document] of sent.entries()) {
    document.way = 'as2';
    document.mdn = mdn;
    outbound[index]!.proof = 'mdn';
    outbound[index]!.as2 = { mdnMode: mdn, hasSignedMdn: true, wasRepeated: wasRepeated && index === 0 };
  }
}

/** Makes the lanes mail's. `a` is an invoice, and goes with a PDF for reading. */
function byMail(run: Observations): void {
  for (const [index, document] of run.sent.entries()) {
    const { lane, label, filename, sha256 } = document;

    document.way = 'mail';
    run.outbound[index]!.proof = 'mail_server';
    run.mails.push({ lane, messageId: `<${label}>`, files: [{ filename, sha256 }] });
  }

  const copy = { filename: 'a.pdf', sha256: 'hash-a.pdf' };
  const arrival = { ...STRANGER, sha256: copy.sha256, id: 'copy-received' };

  run.mails[0]!.files.push(copy);
  run.inbound.push({ ...inbound('a.pdf'), ...copy, contentType: 'application/pdf' });
  run.webhooks.push(arrival);
  raise(run, arrival);
}

/** Makes `a` an upload, which no sender lists or delivers. */
function uploadFirst({ sent, outbound, webhooks, feeds: [feed] }: Observations): void {
  Object.assign(sent[0]!, { way: 'upload', id: 'received-a' });
  outbound.shift();
  for (const list of [webhooks, feed!.live, feed!.final]) list.splice(1, 1);
}

function storeFirstLast({ inbound }: Observations): void {
  inbound.push(inbound.shift()!);
}

function checkAfter(change: (run: Observations) => unknown): Violation[] {
  const run = soundRun();
  change(run);

  return check(run);
}

const STRANGER = { lane: LANE, sha256: 'hash-x', id: 'x-received', type: 'document.received', subjectId: 'x' };
const PEER_EVENT = { lane: LANE, sha256: '', id: 'of-peer', subjectId: 'peer' };

const ALLOWED: Record<string, (run: Observations) => unknown> = {
  'a sound run': () => undefined,
  'a webhook call repeated under its id': ({ webhooks }) => webhooks.push(webhooks[0]!),
  'webhook calls in any order': ({ webhooks }) => webhooks.reverse(),
  'a webhook call with the right content': ({ webhooks }) => (webhooks[0]!.contentSha256 = 'hash-a'),
  'overlapping POSTs in either order': (run) => [run.inbound, run.outbound].forEach((list) => swap(list, 1, 2)),
  'one lane overtaking another': (run) => run.inbound.unshift(run.inbound.pop()!),
  'a sound run by AS2': (run) => byAs2(run, 'sync'),
  'a document that went to the back for want of its asynchronous MDN': (run) => {
    byAs2(run, 'async', true);
    storeFirstLast(run);
  },
  'a mail that came twice under one Message-ID, and mails in any order': (run) => {
    byMail(run);
    run.mails.push(run.mails[0]!);
    run.inbound.reverse();
  },
  'an upload in any place': (run) => {
    uploadFirst(run);
    storeFirstLast(run);
  },
  'a poller that went back only part of the way': (run) => {
    healReceiver(run);
    const [feed] = run.feeds;

    feed!.abandoned = [{ from: 2, seen: [feed!.final[2]!, ...feed!.abandoned[0]!.seen] }];
  },
  'an outage by a clock that was stepped': (run) =>
    raise(run, { ...PEER_EVENT, lane: OTHER_LANE, type: 'peer.unreachable' }),
  'a document that came back to a restored receiver': healReceiver,
  'a repeated POST whose two ids name one document': (run) => repeatFirst(run, 'first'),
  'a repeated POST of a document that had never left': (run) => repeatFirst(run, 'second'),
};

test.for(Object.entries(ALLOWED))('allows %s', ([, change]) => {
  expect(checkAfter(change)).toEqual([]);
});

interface Case {
  name: string;
  change: (run: Observations) => unknown;
  /** All that must be reported: each kind, with a part of its detail. */
  found: [Violation['kind'], string][];
}

const CASES: Case[] = [
  {
    name: 'a document missing at the receiver',
    change: (run) => run.inbound.splice(1, 1),
    found: [['lost', `b (${LANE}) is not at the receiver`]],
  },
  {
    name: 'a document missing at the sender',
    change: (run) => run.outbound.splice(1, 1),
    found: [['lost', `b (${LANE}) is not at the sender`]],
  },
  {
    name: 'a second copy at the receiver',
    change: (run) => run.inbound.push(inbound('a')),
    found: [['stored twice', 'at the receiver 2 times']],
  },
  {
    name: 'a second copy at the sender',
    change: ({ outbound }) => outbound.push(outbound[0]!),
    found: [['stored twice', 'at the sender 2 times']],
  },
  {
    name: 'a loss and a double that leave the count right',
    change: (run) => (run.inbound[1] = inbound('a')),
    found: [
      ['stored twice', 'a ('],
      ['lost', 'b ('],
    ],
  },
  {
    name: 'an order that both gateways agree on and the client did not ask for',
    change: (run) => [run.inbound, run.outbound].forEach((list) => swap(list, 0, 1)),
    found: [['out of order', 'was accepted before b was posted']],
  },
  {
    name: 'a document overtaken by one that is not next to it',
    change: (run) => {
      run.sent[1]!.firstPostedAt = 0;
      for (const list of [run.inbound, run.outbound]) swap(list, 0, 2);
    },
    found: [['out of order', 'was accepted before c was posted']],
  },
  {
    name: 'overlapping POSTs that the receiver orders unlike the sender',
    change: (run) => swap(run.inbound, 1, 2),
    found: [['out of order', 'is before c at the sender']],
  },
  {
    name: 'changed bytes under an unchanged hash in the list',
    change: (run) => (run.inbound[0]!.content.sha256 = 'other'),
    found: [['changed', 'differs in content']],
  },
  ...(['sha256', 'contentType', 'filename'] as const).map((field): Case => ({
    name: `a changed ${field}`,
    change: (run) => (run.inbound[0]![field] = 'other'),
    found: [['changed', `differs in ${field}`]],
  })),
  {
    name: 'changed bytes in a webhook call',
    change: ({ webhooks }) => (webhooks[0]!.contentSha256 = 'other'),
    found: [['changed', 'a-received']],
  },
  {
    name: 'an invoice that a webhook call has not read',
    change: ({ webhooks }) => (webhooks[0]!.isMisread = true),
    found: [['changed', 'wrong invoices']],
  },
  {
    name: 'a foreign document at the receiver',
    change: (run) => run.inbound.push(inbound('x')),
    found: [['never sent', 'at the receiver']],
  },
  {
    name: 'a foreign document at the sender',
    change: (run) => run.outbound.push(outbound('x')),
    found: [['never sent', 'at the sender']],
  },
  {
    name: 'a foreign document in a webhook call',
    change: ({ webhooks }) => webhooks.push(STRANGER),
    found: [['never sent', 'a webhook']],
  },
  {
    name: 'a foreign document in a feed',
    change: ({ feeds: [feed] }) => [feed!.live, feed!.final].forEach((list) => list.push(STRANGER)),
    found: [['never sent', 'a feed']],
  },
  {
    name: 'a document that reached the wrong company',
    change: (run) => (run.inbound[0]!.lane = 'east 1 to west 2'),
    found: [
      ['lost', LANE],
      ['never sent', 'east 1 to west 2'],
    ],
  },
  {
    name: 'a document that the sender does not call delivered',
    change: ({ outbound }) => (outbound[0]!.status = 'failed'),
    found: [['not delivered', 'is failed']],
  },
  ...Object.entries<(copy: Outbound) => unknown>({
    'a weaker proof': (copy) => (copy.proof = 'unsigned_mdn'),
    'no signed MDN in its timeline': (copy) => (copy.as2!.hasSignedMdn = false),
    'the other kind of MDN': (copy) => (copy.as2!.mdnMode = 'sync'),
    'no message in its timeline': (copy) => delete copy.as2,
  }).map(([flaw, spoil]): Case => ({
    name: `an AS2 document with ${flaw}`,
    change: (run) => {
      byAs2(run, 'async');
      spoil(run.outbound[0]!);
    },
    found: [['MDN missing', 'a (']],
  })),
  ...(['sync', 'async'] as const).map((mdn): Case => ({
    name: `a late document with ${mdn === 'sync' ? 'synchronous MDNs, though it was posted again' : 'asynchronous MDNs that was posted once'}`,
    change: (run) => {
      byAs2(run, mdn, mdn === 'sync');
      storeFirstLast(run);
    },
    found: [
      ['out of order', 'was accepted before c was posted'],
      ['out of order', 'is before c at the sender'],
    ],
  })),
  {
    name: 'disorder among the others, when one document has gone to the back',
    change: (run) => {
      byAs2(run, 'async', true);
      swap(run.inbound, 1, 2);
    },
    found: [['out of order', 'is before c at the sender']],
  },
  {
    name: "a missing call of the receiver's webhook",
    change: ({ webhooks }) => webhooks.splice(0, 1),
    found: [['webhook missing', 'document.received of a']],
  },
  {
    name: "a missing call of the sender's webhook",
    change: ({ webhooks }) => webhooks.splice(1, 1),
    found: [['webhook missing', 'document.delivered of a']],
  },
  {
    name: 'two webhook ids for one document',
    change: ({ webhooks }) => webhooks.push({ ...webhooks[0]!, id: 'another' }),
    found: [['webhook id unstable', 'a-received, another']],
  },
  {
    name: 'one webhook id for two documents',
    change: ({ webhooks }) => (webhooks[2]!.id = 'a-received'),
    found: [['webhook id unstable', 'more than one event']],
  },
  {
    name: 'a webhook call that does not verify',
    change: ({ unverifiedWebhooks }) => unverifiedWebhooks.push('No matching signature found'),
    found: [['webhook unverified', 'signature']],
  },
  {
    name: 'an event that the poller skipped',
    change: ({ feeds: [feed] }) => feed!.live.splice(2, 1),
    found: [['event skipped', 'never saw b-received']],
  },
  {
    name: 'an event that was never raised',
    change: ({ feeds: [feed] }) => [feed!.live, feed!.final].forEach((list) => list.splice(2, 1)),
    found: [['event skipped', 'is in no feed']],
  },
  {
    name: 'an event that the poller saw twice',
    change: ({ feeds: [feed] }) => feed!.live.push(feed!.live[0]!),
    found: [['event repeated', 'saw a-received 2 times']],
  },
  {
    name: 'an event raised twice under two ids',
    change: ({ feeds: [feed] }) => [feed!.live, feed!.final].forEach((list) => list.push({ ...list[0]!, id: 'again' })),
    found: [['event repeated', 'raised 2 times']],
  },
  {
    name: 'an event that the poller saw and a crash took back',
    change: ({ feeds: [feed] }) => feed!.live.push({ ...feed!.live[0]!, id: 'undone' }),
    found: [['lost', 'saw undone']],
  },
  {
    name: 'a feed whose order changed',
    change: ({ feeds: [feed] }) => swap(feed!.live, 0, 1),
    found: [['event out of order', 'saw a-received after a-delivered']],
  },
  ...Object.entries<[(run: Observations) => unknown, ...Case['found']]>({
    'another id at the receiver': [
      (run) => (run.inbound[0]!.senderDocumentId = 'other'),
      ['ledgers differ', 'and other at the receiver'],
    ],
    'a missing receipt': [(run) => (run.outbound[0]!.receipt = null), ['ledgers differ', 'no receipt at the sender']],
    'two receipts for one document': [
      (run) => (run.inbound[0]!.receipt!.signature = 'other'),
      ['ledgers differ', 'differ in signature'],
    ],
    "another document's receipt at both ends": [
      (run) => (run.inbound[0]!.receipt = run.outbound[0]!.receipt = receipt('b')),
      ['ledgers differ', 'of another document'],
    ],
    'a ledger that does not agree': [(run) => (run.ledgers[0]!.state = 'stopped'), ['ledgers differ', 'says stopped']],
    'a ledger that counts a document twice': [
      (run) => run.ledgers[0]!.entries++,
      ['ledgers differ', '2 entries, not 1'],
    ],
    'an id that the 202 did not give': [(run) => (run.sent[0]!.id = 'other'), ['changed', 'accepted as other']],
    'an outage by a steady clock': [
      (run) => raise(run, { ...PEER_EVENT, type: 'peer.unreachable' }),
      ['never sent', 'peer.unreachable'],
    ],
    'a clone alarm': [(run) => raise(run, { ...PEER_EVENT, type: 'peer.diverged' }), ['false alarm', LANE]],
    'a reconciliation without a restore': [
      (run) => raise(run, { ...PEER_EVENT, type: 'peer.reconciled' }),
      ['needless healing', LANE],
    ],
    'a recovered document without a restore': [
      (run) => (run.outbound[0]!.recovered = true),
      ['needless healing', 'to the sender'],
    ],
    'a sound cursor that was refused': [
      ({ feeds: [feed] }) => feed!.abandoned.push({ from: 0, seen: feed!.final.slice(0, 2) }),
      ['event repeated', 'had to begin again'],
    ],
  }).map(([name, [change, ...found]]): Case => ({ name, change, found })),
  ...Object.entries<[(run: Observations) => unknown, ...Case['found']]>({
    'a document that came back under a new id': [
      (run) => (run.inbound.at(-1)!.id = 'other'),
      ['changed', 'under another id'],
    ],
    'disorder among the other documents': [
      (run) => swap(run.inbound, 0, 1),
      ['out of order', 'is before c at the sender'],
    ],
    'a third webhook id': [
      ({ webhooks }) => webhooks.push({ ...webhooks[0]!, id: 'third' }),
      ['webhook id unstable', 'third'],
    ],
    'no call for the event that replaced an undone one': [
      ({ webhooks }) => webhooks.shift(),
      ['webhook missing', 'document.received of a'],
    ],
    'an undone event that the backup had': [
      ({ feeds: [feed] }) => feed!.abandoned[0]!.seen.push({ ...feed!.final[2]!, id: 'older' }),
      ['lost', 'saw older'],
    ],
    'an event that the poller had skipped': [
      ({ feeds: [feed] }) => feed!.abandoned[0]!.seen.unshift(feed!.final[1]!),
      ['event skipped', 'never saw a-received'],
      ['lost', 'saw a-delivered'],
    ],
  }).map(([flaw, [spoil, ...found]]): Case => ({
    name: `after a receiver's restore, ${flaw}`,
    change: (run) => {
      healReceiver(run);
      spoil(run);
    },
    found,
  })),
  ...Object.entries<[(run: Observations) => unknown, ...Case['found']]>({
    'a delivered document that is in no mailbox': [({ mails }) => mails.pop(), ['lost', 'is in no mail']],
    'a mail that was not filed': [(run) => run.inbound.splice(1, 1), ['lost', 'is not at the receiver']],
    'a mail that was filed twice': [(run) => run.inbound.push(inbound('b')), ['stored twice', 'b (']],
    'a second Message-ID': [
      ({ mails }) => mails.push({ ...mails[1]!, messageId: '<other>' }),
      ['Message-ID unstable', '<b>, <other>'],
    ],
    'no Message-ID': [({ mails }) => (mails[1]!.messageId = null), ['Message-ID unstable', 'mailed as none']],
    'one Message-ID for two documents': [
      ({ mails }) => (mails[1]!.messageId = '<a>'),
      ['Message-ID unstable', 'more than one document'],
    ],
    'a foreign file': [
      ({ mails }) => mails.push({ lane: LANE, messageId: '<x>', files: [{ filename: 'x.txt', sha256: 'hash-x' }] }),
      ['never sent', 'is in a mail'],
    ],
    'a claim of a receipt': [(run) => (run.outbound[0]!.proof = 'receipt'), ['not delivered', 'the proof receipt']],
    'a PDF for reading that was not filed': [(run) => run.inbound.pop(), ['lost', 'a.pdf']],
    'a PDF for reading that was filed twice': [
      (run) => run.inbound.push(run.inbound.at(-1)!),
      ['stored twice', 'a.pdf'],
    ],
  }).map(([flaw, [spoil, ...found]]): Case => ({
    name: `by mail, ${flaw}`,
    change: (run) => {
      byMail(run);
      spoil(run);
    },
    found,
  })),
  ...Object.entries<[(run: Observations) => unknown, ...Case['found']]>({
    'is not filed': [(run) => run.inbound.shift(), ['lost', 'is not at the receiver']],
    'is filed twice': [(run) => run.inbound.push(inbound('a')), ['stored twice', 'a (']],
    'is filed under another id than it was told': [
      (run) => (run.sent[0]!.id = 'other'),
      ['changed', 'accepted as other'],
    ],
    'is announced twice': [(run) => raise(run, { ...run.webhooks[0]!, id: 'again' }), ['event repeated', '2 times']],
    'is sent': [(run) => run.outbound.push({ ...outbound('a'), id: 'received-a' }), ['never sent', 'at the sender']],
  }).map(([flaw, [spoil, ...found]]): Case => ({
    name: `an upload that ${flaw}`,
    change: (run) => {
      uploadFirst(run);
      spoil(run);
    },
    found,
  })),
  {
    name: 'a document that had arrived, and yet took the place of its repeated POST',
    change: (run) => {
      repeatFirst(run, 'first');
      storeFirstLast(run);
    },
    found: [['out of order', 'was accepted before c was posted']],
  },
];

test.for(CASES)('finds $name', ({ change, found }) => {
  expect(checkAfter(change)).toEqual(found.map(([kind, part]) => ({ kind, detail: expect.stringContaining(part) })));
});
