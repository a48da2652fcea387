import type { Contents } from '../contents.js';
import type { Seal } from '../signature/seal.js';

/** One opened file: the invoices that it states itself, and the files that it wraps. */
export interface Layer extends Contents {
  files: Iterable<PackedFile> | AsyncIterable<PackedFile>;
  /** What to say if no invoice is found in either. */
  emptyMessage: string;
}

export interface PackedFile {
  /** Completes "In …", such as "the attachment factur-x.xml". */
  place: string;
  /** What the wrapper's own signature says of this file. */
  seal: Seal;
  /** The file's first bytes, where they are cheaper to get than all of it. */
  head?: Buffer;
  /** May throw `Unreadable`. Need not go on past `mostBytes`, and then returns null. */
  unpack: (mostBytes: number) => Buffer | null;
}

export function wrapperOf(files: Layer['files'], emptyMessage: string): Layer {
  return { invoices: [], response: null, files, emptyMessage };
}
