import { recordIn } from '../../peers/recorded-peer.js';
import type { Part } from '../../store/statements.js';
import { isWorthReading, type Arrivals } from './arrivals.js';
import { UNREAD_PAGE, type UnreadDocument } from './unread.js';

/** For all peers together. What does not fit is read back from the database. */
const MAX_BYTES = 16 * 1024 * 1024;
const MARK_BYTES = 1024;

/** The unread marks that one commit has added to a peer's inbox. */
export interface FreshMarks {
  /** The position of the mark before them, or '0' if the inbox was empty. */
  follows: string;
  through: string;
  count: number;
  worthReading: UnreadDocument[];
}

/** What the receiving statement reports through `REPORT_MARKS`. */
export interface Marked {
  /** The position of each new mark, by its document's id. */
  marks: Partial<Record<string, string>> | null;
  /** The documents whose bytes a peer without duplicate keys has sent before. */
  repeatIds: string[];
  /** By peer, as they were before the commit. */
  inboxes: Partial<Record<string, { lastMark: string | null; taxId: string | null }>>;
}

/** The part of the receiving statement that returns all that the reader would otherwise look up. */
export const REPORT_MARKS: Part<unknown> = {
  outputs: {
    marks: '(select json_object_agg(document_id, position::text) from marked)',
    repeat_ids: 'array(select id from stored where duplicate_of is not null)',
    inboxes: `(
      select json_object_agg(id, json_build_object(
        'lastMark', last_mark::text, 'taxId', (select tax_id from peers where id = inboxes.id)
      )) from inboxes
    )`,
  },
};

/** The marks that a commit has given to each element of its batch, if any. */
export function freshMarksOf(batch: Arrivals[], { marks, repeatIds, inboxes }: Marked): (FreshMarks | undefined)[] {
  // One peer can be in a batch twice, over two connections.
  const latestInBatch = new Map<string, string>();

  return batch.map(({ route, documents }) => {
    const inbox = inboxes[route.peerId];
    const follows = latestInBatch.get(route.peerId) ?? inbox?.lastMark ?? '0';

    const marked = documents.flatMap((arrival) => {
      const position = marks?.[arrival.id];

      return position === undefined ? [] : { arrival, position };
    });

    const through = marked.at(-1)?.position;
    if (through === undefined) return undefined;

    latestInBatch.set(route.peerId, through);

    const worthReading = marked
      .filter(({ arrival }) => isWorthReading(arrival))
      .map(({ arrival: { id, contentType, filename, body }, position }) => ({
        id,
        position,
        companyId: route.companyId,
        ...recordIn(route),
        peerTaxId: inbox?.taxId ?? null,
        contentType,
        filename,
        size: body.size,
        isRepeat: repeatIds.includes(id),
        chunk: body.unpacked ?? body.chunk,
      }));

    return { follows, through, count: marked.length, worthReading };
  });
}

/** Keeps what this process has just stored, so that reading it takes no query. */
export class MarksAtHand {
  readonly #byPeer = new Map<string, FreshMarks[]>();
  #bytes = 0;

  add(peerId: string, marks: FreshMarks): void {
    if (bytesOf(marks) > UNREAD_PAGE.bytes || this.#bytes + bytesOf(marks) > MAX_BYTES) return;

    this.#bytes += bytesOf(marks);
    this.#byPeer.set(peerId, [...(this.#byPeer.get(peerId) ?? []), marks]);
  }

  /** A page of the documents to read next after a position. It stops at any mark that is not at hand. */
  take(peerId: string, after: string): UnreadDocument[] {
    const kept = this.#byPeer.get(peerId) ?? [];
    const page: UnreadDocument[] = [];
    let through = Number(after);
    let count = 0;
    let bytes = 0;

    for (let next; (next = kept[0]) && Number(next.follows) <= through; kept.shift()) {
      if (count > 0 && (count + next.count > UNREAD_PAGE.documents || bytes + bytesOf(next) > UNREAD_PAGE.bytes)) break;

      page.push(...next.worthReading.filter(({ position }) => Number(position) > Number(after)));
      through = Math.max(through, Number(next.through));
      count += next.count;
      bytes += bytesOf(next);
    }

    this.#bytes -= bytes;

    return page;
  }

  forget(peerId: string): void {
    for (const marks of this.#byPeer.get(peerId) ?? []) this.#bytes -= bytesOf(marks);

    this.#byPeer.delete(peerId);
  }
}

function bytesOf({ count, worthReading }: FreshMarks): number {
  return worthReading.reduce((sum, { chunk }) => sum + (chunk?.bytes.length ?? 0), count * MARK_BYTES);
}
