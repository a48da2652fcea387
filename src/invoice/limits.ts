const KIB = 1024;
const MIB = 1024 * KIB;

/** Sniffing looks this far for the root element. XML with a longer prolog is assumed to be a possible invoice. */
export const SNIFFED_BYTES = 4 * KIB;

/** What one document may hold. */
export const DOCUMENT_LIMITS = {
  bytes: 64 * MIB,
  /** Applies to an XML or EDIFACT document, and to the XML attached to a PDF. */
  textBytes: 32 * MIB,
  /** Tags and attributes together. libxml2's tree lives in WebAssembly memory, which no heap limit covers. */
  xmlNodes: 1_000_000,
  /** libxml2 enforces this number by itself, except on huge documents. */
  xmlDepth: 256,
  edifactSegments: 500_000,
  edifactSegmentBytes: 16 * KIB,
  /** The PDF header must start within this many bytes, as in Acrobat. */
  pdfJunkBytes: KIB,
  pdfObjects: 500_000,
  /** The total decoded size of the attachment and of every stream that is decoded to find it. */
  pdfInflatedBytes: 40 * MIB,
  invoices: 1000,
  /** Of one invoice that is read whole. */
  lines: 100_000,
  /** Of a value in an invoice's summary. */
  valueCharacters: 512,
  messageCharacters: 400,
} as const;

/** A PDF past any of these is left to a process. They keep the plain reading of one to a few milliseconds. */
export const PLAIN_PDF_LIMITS = {
  bytes: 4 * MIB,
  /** A step is a token, an entry of a cross-reference, an item of a list, or 32 bytes that are scanned or inflated. */
  steps: 20_000,
  /** Of arrays and dictionaries. */
  depth: 32,
} as const;

/** What the wrappers of one document may hold together: ZIPs, signed envelopes and PDFs. */
export const WRAPPER_LIMITS = {
  /** How many wrappers may lie around an invoice. */
  depth: 5,
  /** Those that look like invoices or wrappers. No other file is unpacked. */
  files: 2000,
  unpackedBytes: 64 * MIB,
  /** Of one ZIP, whatever they are. */
  zipEntries: 20_000,
  /** Of a larger entry, only the start is unpacked to see what it is. */
  peekedFromBytes: 64 * KIB,
  /** Of the values in a PKCS#7 file. */
  berDepth: 32,
} as const;

/** A signature past any of these is `unchecked`. */
export const SIGNATURE_LIMITS = {
  /** In one invoice, and again around the invoices. */
  signatures: 8,
  /** Of one signature, and again of its manifests. */
  references: 16,
  transforms: 4,
  certificates: 10,
  /** All the signatures of a file may canonicalise this many times its size. */
  passes: 16,
} as const;

/** An invoice's facts are stored, so each of their lists and texts is cut to this length. */
export const FACT_LIMITS = { rows: 100, characters: 200 } as const;

/** How often a document is given to a process. A POST waits for one quick try and two slow ones at worst: 56 seconds. */
export const MOST_TRIES = 3;

export interface ReaderLimits {
  /** XML of this size takes about a millisecond and EDIFACT four. Up to it, a document is read on the calling thread. */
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
  /** The child processes in which every document is tried first. One more reads those that are too slow for them. */
  quickProcesses: number;
  /** CPU time for the read itself. An ordinary document takes a few milliseconds. */
  quickCpuMs: number;
  /** Time by the clock, including the start of the process. It ends a try whose process is starved or stopped. */
  quickClockMs: number;
  slowCpuMs: number;
  slowClockMs: number;
  /** Larger documents take long merely to load, so they share one turn at the quick processes. */
  bulkyBytes: number;
  /** For this long after one of its documents has cost a process, a sender's documents share that turn too. */
  suspicionMs: number;
  /** The pause after a process was killed or could not start, in which a shortage of memory or files may pass. */
  retryPauseMs: number;
  processHeapMb: number;
  processIdleMs: number;
}

export const DEFAULT_READER_LIMITS: ReaderLimits = {
  smallBytes: 64 * KIB,
  smallNodes: 5000,
  smallReads: 128,
  smallReadsPerOwner: 32,
  sliceMs: 2,
  parkedDocuments: 256,
  quickProcesses: 2,
  quickCpuMs: 500,
  quickClockMs: 5000,
  slowCpuMs: 10_000,
  slowClockMs: 25_000,
  bulkyBytes: 8 * MIB,
  suspicionMs: 300_000,
  retryPauseMs: 500,
  processHeapMb: 256,
  processIdleMs: 10_000,
};

export function inMebibytes(bytes: number): string {
  return `${bytes / MIB} MiB`;
}
