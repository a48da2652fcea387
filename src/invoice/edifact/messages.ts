import { Unreadable } from '../unreadable.js';
import { Scanner } from './scanner.js';
import type { Segment } from './segment.js';

export interface Message {
  /** Such as `INVOIC`. */
  type: string | null;
  /** From `UNH` to before `UNT`. */
  segments: Segment[];
  /** The files that follow the message, each with the `UNO` segment that announces it. */
  objects: { header: Segment; bytes: Buffer }[];
}

const SERVICE_TAGS = new Set(['UNB', 'UNZ', 'UNG', 'UNE', 'UNH']);

/**
 * The messages of one or more interchanges, or of a file without that envelope. Every trailer must be there, so that a
 * file that is cut short loses no invoice unnoticed. The counts in trailers are often wrong, and are not checked.
 */
export function readMessages(text: string): Message[] {
  const scanner = new Scanner(text);
  const messages: Message[] = [];
  let open: Message | null = null;
  let isInInterchange = false;

  for (let segment = scanner.next(); segment !== null; segment = scanner.next()) {
    const { tag } = segment;

    if (open !== null) {
      if (SERVICE_TAGS.has(tag)) throw scanner.malformed(`is ${tag}, but the message before it has no UNT`);

      if (tag === 'UNT') open = null;
      else open.segments.push(segment);
    } else if (tag === 'UNH') {
      open = { type: segment.text(2), segments: [segment], objects: [] };
      messages.push(open);
    } else if (tag === 'UNO') {
      const length = segment.text(4) ?? '';
      if (!/^\d{1,9}$/.test(length)) throw scanner.malformed('announces an object without its length');

      const bytes = scanner.takeObject(Number(length));
      messages.at(-1)?.objects.push({ header: segment, bytes });
    } else if (tag === 'UNB' || tag === 'UNZ') {
      if (tag === 'UNB' && isInInterchange) throw scanner.malformed('is UNB, but the interchange before it has no UNZ');

      isInInterchange = tag === 'UNB';
    } else if (!tag.startsWith('U')) {
      throw scanner.malformed(`is ${tag}, which lies outside any message`);
    }
  }

  if (open !== null) throw new Unreadable('malformed', 'The EDIFACT is cut short: its last message has no UNT.');
  if (isInInterchange) throw new Unreadable('malformed', 'The EDIFACT is cut short: it has no UNZ.');

  return messages;
}
