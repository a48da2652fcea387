const KIB = 1024;
const MIB = 1024 * KIB;

/** Sniffing looks this far for the root element. XML with a longer prolog is assumed to be a possible invoice. */
export const SNIFFED_BYTES = 4 * KIB;

/** What one document may hold. */
export const DOCUMENT_LIMITS = {
  bytes: 64 * MIB,
  /** Applies to an XML document, and to the XML attached to a PDF. */
  xmlBytes: 32 * MIB,
  /** Tags and attributes together. The parsed tree lives in WebAssembly memory, which no heap limit covers. */
  xmlNodes: 1_000_000,
  /** libxml2 enforces this number by itself, except on huge documents. */
  xmlDepth: 256,
  /** The PDF header must start within this many bytes, as in Acrobat. */
  pdfJunkBytes: KIB,
  pdfObjects: 500_000,
  /** The total decoded size of the attachment and of every stream that is decoded to find it. */
  pdfInflatedBytes: 40 * MIB,
  invoices: 1000,
  valueCharacters: 512,
  messageCharacters: 400,
} as const;

export interface ReaderLimits {
  /** XML up to this size takes about a millisecond, and is read on the calling thread. */
  smallBytes: number;
  /** A small document with more tags and attributes than this goes to a child process. No real invoice has so many. */
  smallNodes: number;
  /** How many small documents may be loaded at once. */
  smallReads: number;
  smallReadsPerOwner: number;
  /** After this much reading, the event loop gets a turn. */
  sliceMs: number;
  /** How many small documents may stay in memory while they wait for a child process. Any more are loaded again. */
  parkedDocuments: number;
  /** Child processes. An owner uses one at a time, so it takes this many hostile owners to make anybody else wait. */
  processes: number;
  processHeapMb: number;
  processTimeMs: number;
  processIdleMs: number;
}

export const DEFAULT_READER_LIMITS: ReaderLimits = {
  smallBytes: 64 * KIB,
  smallNodes: 5000,
  smallReads: 128,
  smallReadsPerOwner: 32,
  sliceMs: 2,
  parkedDocuments: 256,
  processes: 2,
  processHeapMb: 256,
  processTimeMs: 10_000,
  processIdleMs: 10_000,
};

export function inMebibytes(bytes: number): string {
  return `${bytes / MIB} MiB`;
}
