import { collectInvoices, type Contents, type FoundInvoice } from '../contents.js';
import { readResponse, RESPONSE_ROOT } from '../formats/ubl-response.js';
import { DOCUMENT_LIMITS, inMebibytes } from '../limits.js';
import { checkSignatures } from '../signature/check.js';
import { findSignatures, textsToCheck } from '../signature/find.js';
import { type Seal, UNSIGNED } from '../signature/seal.js';
import { Unreadable } from '../unreadable.js';
import type { Layer, PackedFile } from '../wrappers/layer.js';
import { hasMoreNodes } from './count-nodes.js';
import { type DecodedXml, decodeXml } from './decode.js';
import type { Element } from './element.js';
import { parseAny } from './parse-any.js';
import { parsePlain } from './parse-plain.js';
import { isCarrier, isDocument, isEnvelope, XML_FORMATS } from './roots.js';

interface ParsedXml {
  xml: DecodedXml;
  root: Element;
  /** Invoices, responses, and the elements whose text is a file. */
  parts: Element[];
  signatures: Element[];
}

export function openXml(bytes: Buffer): Layer {
  const { xml, root, parts, signatures } = parseXml(bytes);
  if (signatures.length === 0 || parts.length === 0) return layerOf(root, parts, () => UNSIGNED);

  const seals = checkSignatures({ root, parts, signatures, texts: textsToCheck(xml, bytes) });

  // A signature does not sign itself. Moved into a field, it would add its own unsigned text to the value.
  for (const signature of signatures) signature.remove();

  return layerOf(root, parts, (part) => seals.get(part) ?? UNSIGNED);
}

/** Null if the XML is signed or wraps files. */
export function openBareXml(bytes: Buffer): Contents | null {
  const { root, parts, signatures } = parseXml(bytes);
  if (signatures.length > 0 || parts.some(({ name }) => isCarrier(name))) return null;

  const layer = layerOf(root, parts, () => UNSIGNED);
  if (layer.invoices.length === 0 && layer.response === null)
    throw new Unreadable('not_an_invoice', layer.emptyMessage);

  return layer;
}

function parseXml(bytes: Buffer): ParsedXml {
  const { textBytes, xmlNodes } = DOCUMENT_LIMITS;
  if (bytes.length > textBytes) throw new Unreadable('too_large', `The XML is larger than ${inMebibytes(textBytes)}.`);

  const xml = decodeXml(bytes);

  if (hasMoreNodes(bytes, xmlNodes)) {
    throw new Unreadable('too_large', `The XML has more than ${xmlNodes} tags and attributes.`);
  }

  const root = parsePlain(xml.text, xml.rootOffset) ?? parseAny(xml);

  return { xml, root, parts: partsOf(root), signatures: findSignatures(xml, root) };
}

function partsOf(element: Element): Element[] {
  const { name, children } = element;
  if (isDocument(name) || (isCarrier(name) && children.length === 0)) return [element];

  return isEnvelope(name) ? children.flatMap(partsOf) : [];
}

function layerOf(root: Element, parts: Element[], sealOf: (part: Element) => Seal): Layer {
  const invoices = collectInvoices(invoicesIn(parts, sealOf));
  const answer = invoices.length > 0 ? undefined : parts.find(({ name }) => name === RESPONSE_ROOT);

  return {
    invoices,
    response: answer === undefined ? null : readResponse(answer),
    files: parts.filter(({ name }) => isCarrier(name)).map((carrier) => fileIn(carrier, sealOf(carrier))),
    emptyMessage: `There is no invoice of a known format in <${root.name}>.`,
  };
}

function* invoicesIn(parts: Element[], sealOf: (part: Element) => Seal): Iterable<FoundInvoice> {
  for (const part of parts) {
    for (const { name, roots, read } of XML_FORMATS) {
      if (!roots.includes(part.name)) continue;

      for (const { head, body } of read(part)) yield { format: name, seal: sealOf(part), head, body };
    }
  }
}

function fileIn(carrier: Element, seal: Seal): PackedFile {
  const unpack = (): Buffer => {
    const text = carrier.content.trim();

    // The text is decoded already. A byte-order mark overrules whatever encoding it still declares.
    return /[<']/.test(text) ? Buffer.from(`\ufeff${text}`) : Buffer.from(text, 'base64');
  };

  return { place: `<${carrier.name}>`, seal, unpack };
}
