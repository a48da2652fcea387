import { constants, inflateSync } from 'node:zlib';
import { PdfArray, PdfDict, PdfName, PdfNumber, type PdfObject, PdfStream } from '@libpdf/core';
import { DOCUMENT_LIMITS, inMebibytes } from '../limits.js';
import { Unreadable } from '../unreadable.js';

// oxlint-disable-next-line typescript/unbound-method -- it is only called with an explicit `this`
const decodeUnbounded = PdfStream.prototype.getDecodedData;

/** These filters expand data at most four times, so the library may run them without a bound. */
const TEXT_FILTERS = ['ASCIIHexDecode', 'ASCII85Decode'];

/**
 * Bounds what the streams of one PDF decode to. The library inflates without limit, into buffers that a heap limit
 * does not count, and has no option against it. So its one method for decoding is replaced while a PDF is read.
 */
export class StreamBudget {
  /** Kept here as well as thrown, because the library treats any error as a damaged stream and carries on. */
  refusal: Unreadable | null = null;
  #bytesLeft: number = DOCUMENT_LIMITS.pdfInflatedBytes;
  #objectsLeft: number = DOCUMENT_LIMITS.pdfObjects;

  /** Runs `work` under this budget. It patches a prototype, so calls must not overlap within a process. */
  async enforce<Result>(work: () => Promise<Result>): Promise<Result> {
    const decode = this.#decode.bind(this);

    PdfStream.prototype.getDecodedData = function (this: PdfStream): Uint8Array {
      return decode(this);
    };

    try {
      return await work();
    } finally {
      PdfStream.prototype.getDecodedData = decodeUnbounded;
    }
  }

  #decode(stream: PdfStream): Uint8Array {
    if (this.refusal !== null) throw this.refusal;

    this.#objectsLeft -= objectsListedBy(stream);
    if (this.#objectsLeft < 0) this.#refuse('too_large', `has more than ${DOCUMENT_LIMITS.pdfObjects} objects`);

    const parameters = listOf(stream.get('DecodeParms'));
    let data = stream.data;

    for (const [index, filter] of listOf(stream.get('Filter')).entries()) {
      if (!(filter instanceof PdfName)) this.#refuse('unsupported', 'has a stream whose filter is not a name');

      data = this.#applyFilter(data, filter, parameters[index]);
      this.#bytesLeft -= data.length;
      if (this.#bytesLeft <= 0) this.#refuseSize();
    }

    return data;
  }

  #applyFilter(data: Uint8Array, filter: PdfName, parameters: PdfObject | undefined): Uint8Array {
    const byLibrary = (): Uint8Array => {
      const stream = new PdfStream([['Filter', filter]], data);
      if (parameters !== undefined) stream.set('DecodeParms', parameters);

      return decodeUnbounded.call(stream);
    };

    // The library has already decrypted the stream.
    if (filter.value === 'Crypt') return data;
    if (TEXT_FILTERS.includes(filter.value)) return byLibrary();
    if (filter.value !== 'FlateDecode') this.#refuse('unsupported', `uses the filter ${filter.value}`);

    const inflated = this.#inflate(data);

    // The library undoes a predictor only while inflating. That is safe here: we have just seen that the output fits.
    return parameters instanceof PdfDict && parameters.has('Predictor') ? byLibrary() : inflated;
  }

  #inflate(data: Uint8Array): Uint8Array {
    try {
      // Some writers leave out the checksum at the end.
      return inflateSync(data, { maxOutputLength: this.#bytesLeft, finishFlush: constants.Z_SYNC_FLUSH });
    } catch (error) {
      if (error instanceof RangeError) this.#refuseSize();
      throw error;
    }
  }

  #refuseSize(): never {
    this.#refuse('too_large', `inflates to more than ${inMebibytes(DOCUMENT_LIMITS.pdfInflatedBytes)}`);
  }

  #refuse(code: 'too_large' | 'unsupported', what: string): never {
    this.refusal = new Unreadable(code, `The PDF ${what}.`);
    throw this.refusal;
  }
}

/** A cross-reference stream of a few bytes can declare millions of objects, and the library allocates for each. */
function objectsListedBy(stream: PdfStream): number {
  if (!stream.has('W')) return 0;

  const counts = stream.has('Index')
    ? listOf(stream.get('Index')).filter((_, index) => index % 2 === 1)
    : [stream.get('Size')];

  return counts.reduce((sum, count) => sum + (count instanceof PdfNumber ? Math.max(0, count.value) : 0), 0);
}

function listOf(value: PdfObject | undefined): PdfObject[] {
  if (value === undefined) return [];

  return value instanceof PdfArray ? [...value] : [value];
}
