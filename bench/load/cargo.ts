import { checkDocument, makeDocument, type DocumentKind } from './documents.js';

export interface Parcel {
  /** Picks one of the entrance's routes, counting round if there are fewer. */
  lane: number;
  filename: string;
  contentType: string;
  body: Buffer;
}

/** What the webhook was told of a document. */
export interface Arrival {
  content: Buffer;
  filename: unknown;
  invoiceNumber: unknown;
}

/** The documents of a load. */
export interface Cargo {
  pack: (serial: number) => Parcel;
  /** Returns the document's serial number. Throws if it is not as it was sent. */
  check: (arrival: Arrival) => number;
}

/** Made documents of 8 KB, which take the lanes in turn. */
export function madeCargo(kind: DocumentKind): Cargo {
  const name = kind === 'report' ? 'stock-report' : kind;

  return {
    pack: (serial) => ({
      lane: serial,
      filename: `${name}-${serial}.xml`,
      contentType: 'application/xml',
      body: makeDocument(serial, kind),
    }),
    check: ({ content, invoiceNumber }) => checkDocument(content, invoiceNumber),
  };
}

export const USUAL_CARGO = madeCargo('report');
