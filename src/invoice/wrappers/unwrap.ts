// Opens a document of any kind, layer by layer, under one set of limits. It runs only in a reading process.
import { collectInvoices, type Contents, type FoundInvoice } from '../contents.js';
import { openEdifact } from '../edifact/open-edifact.js';
import { inMebibytes, WRAPPER_LIMITS } from '../limits.js';
import { readDecimal } from '../model/decimal.js';
import { prevailing } from '../signature/seal.js';
import { type Container, containerOf } from '../sniff.js';
import { Unreadable } from '../unreadable.js';
import { openXml } from '../xml/open-xml.js';
import type { Layer, PackedFile } from './layer.js';
import { openCms } from './open-cms.js';
import { openZip } from './open-zip.js';

const OPENERS: Record<Container, (bytes: Buffer) => Layer | Promise<Layer>> = {
  xml: openXml,
  edifact: (bytes) => ({ ...openEdifact(bytes), files: [], emptyMessage: '' }),
  pdf: async (bytes) => (await import('../pdf/open-pdf.js')).openPdf(bytes),
  zip: openZip,
  cms: openCms,
};

/** What is left of `WRAPPER_LIMITS` for the whole document. */
interface Allowance {
  files: number;
  bytes: number;
}

/** Loads the PDF library if the document is likely to need it. */
export async function prepareFor(container: Container): Promise<void> {
  if (container === 'pdf' || container === 'zip') await import('../pdf/open-pdf.js');
}

/** Throws `Unreadable`. */
export async function unwrap(container: Container, bytes: Buffer): Promise<Contents> {
  const allowance = { files: WRAPPER_LIMITS.files, bytes: WRAPPER_LIMITS.unpackedBytes };
  const found = await contentsOf(await OPENERS[container](bytes), allowance, 1);
  if (found instanceof Unreadable) throw found;

  return found;
}

// The functions below return an `Unreadable` for a file that may be passed over, and throw one that ends the reading.
// A damaged invoice ends it, because a list of the others would look complete.

async function contentsOf(layer: Layer, allowance: Allowance, depth: number): Promise<Contents | Unreadable> {
  const invoicesByFile = [layer.invoices];
  const responses = layer.response === null ? [] : [layer.response];
  let fault: Unreadable | undefined;

  for await (const file of layer.files) {
    const found = await contentsOfFile(file, allowance, depth).catch((error: unknown) => {
      throw error instanceof Unreadable ? located(error, file) : error;
    });

    if (found instanceof Unreadable) {
      if (found.code !== 'not_an_invoice') fault ??= located(found, file);
    } else if (found !== null) {
      invoicesByFile.push(found.invoices.map((each) => ({ ...each, seal: prevailing(each.seal, file.seal) })));
      if (found.response !== null) responses.push(found.response);
    }
  }

  const invoices = collectInvoices(withoutCopies(invoicesByFile));
  if (invoices.length > 0) return { invoices, response: null };

  const [response, another] = responses;
  if (response !== undefined && another === undefined) return { invoices, response };

  return fault ?? new Unreadable('not_an_invoice', layer.emptyMessage);
}

async function contentsOfFile(
  file: PackedFile,
  allowance: Allowance,
  depth: number,
): Promise<Contents | Unreadable | null> {
  if (file.head !== undefined && containerOf(file.head) === null) return null;

  const { depth: mostDepth, files, unpackedBytes } = WRAPPER_LIMITS;
  if (depth > mostDepth) throw new Unreadable('too_large', `Wrappers are nested more than ${mostDepth} deep.`);
  if (--allowance.files < 0) throw new Unreadable('too_large', `The document wraps more than ${files} files.`);

  const bytes = file.unpack(allowance.bytes);

  if (bytes === null || bytes.length > allowance.bytes) {
    throw new Unreadable('too_large', `The document unpacks to more than ${inMebibytes(unpackedBytes)}.`);
  }

  allowance.bytes -= bytes.length;

  const container = containerOf(bytes);
  if (container === null) return null;

  let layer: Layer;

  try {
    layer = await OPENERS[container](bytes);
  } catch (error) {
    // A PDF beside an invoice is mostly its picture, so one that does not open must not hide the invoice.
    if (error instanceof Unreadable && (container === 'pdf' || error.code === 'not_an_invoice')) return error;
    throw error;
  }

  return contentsOf(layer, allowance, depth + 1);
}

/** Only the innermost place is named, so that the cause still fits into the message. */
function located(error: Unreadable, { place }: PackedFile): Unreadable {
  return error.message.startsWith('In ') ? error : new Unreadable(error.code, `In ${place}: ${error.message}`);
}

/** A ZIP often holds an invoice twice: signed and unsigned, or as XML and in a PDF. It must count once. */
function withoutCopies(invoicesByFile: FoundInvoice[][]): FoundInvoice[] {
  const filled = invoicesByFile.filter(({ length }) => length > 0);
  if (filled.length < 2) return filled.flat();

  const kept = new Map<unknown, FoundInvoice>();

  for (const invoices of filled) {
    const seenInFile = new Set<string>();

    for (const invoice of invoices) {
      const identity = identityOf(invoice);
      const key = invoice.head.number === null || seenInFile.has(identity) ? invoice : identity;
      const earlier = kept.get(key);

      seenInFile.add(identity);
      if (earlier === undefined || prevailing(earlier.seal, invoice.seal) !== earlier.seal) kept.set(key, invoice);
    }
  }

  return [...kept.values()];
}

function identityOf({ head }: FoundInvoice): string {
  const { kind, mark, series, number, issueDate, currency, seller, buyer, isAmendment } = head;
  const parties = [seller.taxId ?? seller.name, buyer.taxId ?? buyer.name];
  const total = Number(readDecimal(head.total));
  const accounts = [...new Set(head.accounts)];

  return JSON.stringify([kind, mark, series, number, issueDate, currency, parties, total, accounts, isAmendment]);
}
