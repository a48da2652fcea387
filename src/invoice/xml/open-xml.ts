import { collectInvoices, type Contents, type FoundInvoice } from '../contents.js';
import { readResponse, RESPONSE_ROOT } from '../formats/ubl-response.js';
import { DOCUMENT_LIMITS, inMebibytes } from '../limits.js';
import { Unreadable } from '../unreadable.js';
import { hasMoreNodes } from './count-nodes.js';
import { decodeXml } from './decode.js';
import type { Element } from './element.js';
import { parseAny } from './parse-any.js';
import { parsePlain } from './parse-plain.js';
import { isEnvelope, XML_FORMATS } from './roots.js';

export function openXml(bytes: Buffer): Contents {
  const root = parseXml(bytes);
  const documents = unwrap(root);

  const invoices = collectInvoices(invoicesIn(documents));
  if (invoices.length > 0) return { invoices, response: null };

  const answer = documents.find(({ name }) => name === RESPONSE_ROOT);
  const response = answer === undefined ? null : readResponse(answer);
  if (response !== null) return { invoices, response };

  throw new Unreadable('not_an_invoice', `There is no invoice of a known format in <${root.name}>.`);
}

function parseXml(bytes: Buffer): Element {
  const { textBytes, xmlNodes } = DOCUMENT_LIMITS;
  if (bytes.length > textBytes) throw new Unreadable('too_large', `The XML is larger than ${inMebibytes(textBytes)}.`);

  const xml = decodeXml(bytes);

  if (hasMoreNodes(bytes, xmlNodes)) {
    throw new Unreadable('too_large', `The XML has more than ${xmlNodes} tags and attributes.`);
  }

  return parsePlain(xml.text, xml.rootOffset) ?? parseAny(xml);
}

/** The element itself, or what it holds if it is an envelope. */
function unwrap(element: Element): Element[] {
  return isEnvelope(element.name) ? element.children.flatMap(unwrap) : [element];
}

function* invoicesIn(documents: Element[]): Iterable<FoundInvoice> {
  for (const document of documents) {
    for (const { name, roots, read } of XML_FORMATS) {
      if (!roots.includes(document.name)) continue;

      for (const { head, body } of read(document)) yield { format: name, head, body };
    }
  }
}
