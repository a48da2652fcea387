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
