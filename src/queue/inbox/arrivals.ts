import type { Route } from '../../peers/routing.js';
import type { Body } from '../documents/bodies.js';
import { mayBeStatusDocument } from '../documents/status-document.js';
import type { FreshMarks } from './fresh-marks.js';

export interface Arrival {
  id: string;
  /** Null from a plain peer. */
  senderDocumentId: string | null;
  contentType: string;
  filename: string | null;
  /** As on the wire: the id that the answered document's own sender gave it. */
  replyTo: string | null;
  body: Body;
}

export function isWorthReading({ contentType, body }: Arrival): boolean {
  return body.mayBeInvoice || mayBeStatusDocument(contentType, body.size);
}

/** Consecutive documents of one session. They are stored together or not at all, which keeps their order. */
export interface Arrivals {
  route: Route;
  /** Of the peer's settings that the session was opened under. */
  revision: number;
  documents: Arrival[];
}

export interface Stored {
  /** `resent` and `conflict`: the id is known, with the same bytes or with others. */
  outcome: 'stored' | 'resent' | 'conflict';
  storedAt: Date;
}

export interface Outcome {
  /** One for each document. It has none if its peer has been deleted or changed meanwhile. */
  stored: (Stored | undefined)[];
  /** Of those whose events are still to be raised. */
  marks: FreshMarks | undefined;
}

/** What a commit did. A rank is a document's place in the whole batch. */
export interface Committed {
  ranks: number[];
  at: Date;
  marked: [rank: number, position: string][] | null;
  repeats: string[];
  /** By peer, as they were before the commit. */
  inboxes: Record<string, { lastMark: string | null; taxId: string | null } | undefined>;
}

export function outcomesOf(batch: Arrivals[], { ranks, at, marked, repeats, inboxes }: Committed): Outcome[] {
  const fresh = new Set(ranks);
  const positions = new Map(marked);
  let nextRank = 0;

  return batch.map(({ route: { peerId, companyId, peerDeviceId }, documents }) => {
    const inbox = inboxes[peerId] ?? { lastMark: null, taxId: null };
    const marks: FreshMarks = { follows: inbox.lastMark ?? '0', through: '0', count: 0, worthReading: [] };

    const stored = documents.map((arrival): Stored | undefined => {
      const { id, contentType, filename, body } = arrival;
      const rank = nextRank++;
      const position = positions.get(rank);

      if (position !== undefined) {
        marks.count++;
        marks.through = position;

        // The same peer may come again in this batch, over another session.
        inbox.lastMark = position;
      }

      if (position !== undefined && isWorthReading(arrival)) {
        marks.worthReading.push({
          id,
          position,
          companyId,
          peerDeviceId,
          peerTaxId: inbox.taxId,
          contentType,
          filename,
          size: body.size,
          isRepeat: repeats.includes(id),
          chunk: body.unpacked ?? body.chunk,
        });
      }

      return fresh.has(rank) ? { outcome: 'stored', storedAt: at } : undefined;
    });

    return { stored, marks: marks.count > 0 ? marks : undefined };
  });
}
