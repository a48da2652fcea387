import { createHash } from 'node:crypto';
import { EOL } from 'node:os';
import { join } from 'node:path';
import { ValijaError, type Document, type ValijaEvent } from '../client/index.js';
import { Arrivals } from './arrivals.js';
import { isInvoiceStatus } from '../base/content-types.js';
import type { Context } from './context.js';
import { readIfPresent, writeAtomically } from './disk.js';
import { inboundName, printable, REASON_SUFFIX } from './names.js';
import { keepTrying } from './keep-trying.js';

/** After this many bad checksums, assume that the gateway's copy is damaged, and move on to the next document. */
const DAMAGED_DOWNLOADS = 3;

class DamagedDownload extends Error {}

/** Gives a company's events after a cursor, in batches. */
export type Feed = (cursor: string | undefined) => AsyncIterable<ValijaEvent[]>;

/** The events that `takeEvents` acts on. */
export const INBOX_EVENTS = ['document.received', 'document.changed', 'document.failed'];

/** Follows the company's events until the signal aborts. */
export function runInbox(context: Context, since: string | undefined): Promise<void> {
  const { valija, companyId, signal } = context;

  async function* feed(cursor: string | undefined): AsyncGenerator<ValijaEvent[]> {
    for await (const event of valija.events({ cursor, companyId, signal })) yield [event];
  }

  return keepTrying(context, 'Receiving', () => takeEvents(context, since, feed));
}

/** Acts on a feed to its end. The cursor only saves time: the markers of `Arrivals` are what prevents duplicates. */
export async function takeEvents(context: Context, since: string | undefined, feed: Feed): Promise<void> {
  const { layout, report } = context;
  const cursorFile = join(layout.state, 'cursor');
  const arrivals = new Arrivals(layout);

  const isWanted = (time: string): boolean => since === undefined || Date.parse(time) >= Date.parse(since);

  const follow = async (cursor: string | undefined): Promise<void> => {
    for await (const events of feed(cursor)) {
      for (const event of events.filter(({ timestamp }) => isWanted(timestamp))) {
        // A recovered document is announced now, though it was first received long ago.
        if (event.type === 'document.received' && (!event.data.recovered || isWanted(event.data.createdAt)))
          await receive(context, arrivals, event.data);
        if (event.type === 'document.changed' && isWanted(event.data.createdAt))
          await followChange(context, arrivals, event.data);
        if (event.type === 'document.failed') await noteFailure(context, arrivals, event.id, event.data);
      }

      const last = events.at(-1);
      if (last) await writeAtomically(cursorFile, last.id);
    }
  };

  await arrivals.recover();

  try {
    await follow(await readIfPresent(cursorFile));
  } catch (error) {
    if (!(error instanceof ValijaError) || error.code !== 'invalid_cursor') throw error;

    const message = 'The gateway was restored from a backup, or replaced. Reading its events again, for what is new.';
    report({ kind: 'waiting', message });

    await writeAtomically(cursorFile, '');
    await follow(undefined);
  }
}

/** An event has its document as it is now. A user may since have discarded an upload or a mailed file, or made it a sale. */
function belongsInInbox({ direction, noInvoiceReason }: Document): boolean {
  return direction === 'inbound' && noInvoiceReason?.code !== 'discarded';
}

/** Avoids our own id where it can: a gateway restored from a backup may give a new one to a document that it gets again. */
function identityOf({ id, channel, peerDeviceId, senderDocumentId, sha256 }: Document): string {
  const isFiledOnce = channel === 'upload' || channel === 'email';

  return (isFiledOnce ? ['filed', sha256] : [peerDeviceId, senderDocumentId ?? id, sha256]).join();
}

/** A file is never taken back from inbox/, where a program may have read it already. A note says that it does not count. */
async function followChange(context: Context, arrivals: Arrivals, document: Document): Promise<void> {
  if (belongsInInbox(document)) return receive(context, arrivals, document);
  if (!(await arrivals.has(identityOf(document)))) return;

  const change = document.direction === 'inbound' ? 'discarded it' : 'made it a sale';
  const reason = `${document.id} was put into inbox/, and a user has since ${change}. If it was imported, undo that.`;

  await note(context, arrivals, `withdrawn,${document.id}`, document, reason);
}

async function receive(context: Context, arrivals: Arrivals, document: Document): Promise<void> {
  const { valija, signal, report } = context;
  const { id } = document;
  const identity = identityOf(document);
  if (!belongsInInbox(document) || (await arrivals.has(identity))) return;

  const place = isInvoiceStatus(document.contentType) ? 'status' : 'inbox';

  for (let attempt = 1; ; attempt++) {
    try {
      const response = await valija.download('getDocumentContent', { params: { id }, signal });
      const arrival = { identity, place, isTest: document.test, name: inboundName(document) } as const;

      // If the file cannot be created, the response body is never read. Cancel it, or its socket would stay open.
      const path = await arrivals
        .add(arrival, checked(response, document))
        .finally(() => response.body?.cancel().catch(() => undefined));

      report({ kind: 'received', path, documentId: id, message: `${path} has come from ${senderOf(document)}.` });

      return;
    } catch (error) {
      if (error instanceof DamagedDownload && attempt < DAMAGED_DOWNLOADS) continue;

      const isErased = error instanceof ValijaError && error.code === 'content_erased';
      if (!isErased && !(error instanceof DamagedDownload)) throw error;

      const reason = `${id}, from ${senderOf(document)}, could not be put into ${place}/. ${error.message}`;

      return note(context, arrivals, `unreadable,${id}`, document, reason);
    }
  }
}

/** Passes the body through, and throws at the end if its size or SHA-256 is not the document's. */
async function* checked({ body }: Response, { size, sha256 }: Document): AsyncGenerator<Uint8Array> {
  const hash = createHash('sha256');
  let bytes = 0;

  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    bytes += chunk.length;
    hash.update(chunk);
    if (bytes > size) break;

    yield chunk;
  }

  // A short download is a connection problem, so it does not count towards `DAMAGED_DOWNLOADS`.
  if (bytes < size) throw new Error('A download was cut short.');
  if (hash.digest('hex') !== sha256) throw new DamagedDownload('Its content does not match its SHA-256.');
}

/** The gateway may fail to deliver a file that is already in sent/. A note goes to failed/, where people look. */
async function noteFailure(context: Context, arrivals: Arrivals, eventId: string, { id }: Document): Promise<void> {
  const document = await context.valija.call('getDocument', { params: { id }, signal: context.signal });
  if (document.status !== 'failed') return;

  const caution = context.knowsRepeats
    ? 'since dropping it again sends nothing'
    : 'which cannot double it as dropping it again may';
  const remedy = document.channel === 'email' ? 'once the cause is mended' : caution;
  const reason =
    `${id} ("${document.filename ?? ''}") was not delivered to ${peerOf(document)}. ` +
    `${document.lastError?.message ?? ''} Use "valija documents retry ${id}", ${remedy}.`;

  await note(context, arrivals, eventId, document, reason);
}

export function peerOf({ peerName, peerAddress, peerDeviceId }: Document): string {
  return peerName ?? peerAddress ?? peerDeviceId;
}

/** Anybody can write a peer's address into a From header, so only a proof earns the peer's name. */
function senderOf(document: Document): string {
  const { channel, proof, peerAddress, sentBy } = document;
  if (channel === 'upload') return sentBy?.type === 'guest_link' ? 'an upload through a guest link' : 'an upload';

  return proof === 'none' ? `an unproved sender (${peerAddress ?? 'no address'})` : peerOf(document);
}

async function note(
  { report }: Context,
  arrivals: Arrivals,
  identity: string,
  document: Document,
  reason: string,
): Promise<void> {
  if (await arrivals.has(identity)) return;

  const name = inboundName(document) + REASON_SUFFIX;
  const path = await arrivals.add({ identity, place: 'failed', name }, printable(reason) + EOL);

  report({ kind: 'failed', path, documentId: document.id, message: reason });
}
