import { ParseOption, XmlDocument, XmlParseError } from 'libxml2-wasm';
import { DOCUMENT_LIMITS } from '../limits.js';
import { Unreadable } from '../unreadable.js';
import { abridge } from './abridge.js';
import { countLines, type Utf8Xml } from './decode.js';
import { hasMoreNodes } from './count-nodes.js';

/** NOBLANKS drops the whitespace between elements, half the nodes of an indented document. Values keep theirs. */
const OPTIONS =
  ParseOption.XML_PARSE_NOBLANKS |
  ParseOption.XML_PARSE_NOCDATA |
  ParseOption.XML_PARSE_COMPACT |
  ParseOption.XML_PARSE_NO_XXE |
  ParseOption.XML_PARSE_NOWARNING;

/** libxml2 refuses a longer text, such as an embedded PDF, unless told that the document is huge. */
const HUGE_BYTES = 10_000_000;
const TOO_DEEP = '/*'.repeat(DOCUMENT_LIMITS.xmlDepth + 1);
const FATAL_LEVEL = 3;

/** The caller disposes of the document. */
export function parseXml(xml: Utf8Xml): XmlDocument {
  const body = xml.bytes.subarray(xml.rootOffset);

  if (hasMoreNodes(body, DOCUMENT_LIMITS.xmlNodes)) {
    throw new Unreadable('too_large', `The XML has more than ${DOCUMENT_LIMITS.xmlNodes} tags and attributes.`);
  }

  const isHuge = body.length >= HUGE_BYTES;
  const options = isHuge ? OPTIONS | ParseOption.XML_PARSE_HUGE : OPTIONS;

  // With NOERROR, flaws that leave the XML well formed (an undeclared prefix, a space in a namespace) are tolerated.
  // After a fatal error, parse the unabridged XML without that flag, to get the message and its line.
  let document = tryParse(abridge(body), options | ParseOption.XML_PARSE_NOERROR);
  if (document instanceof XmlParseError) document = tryParse(body, options);
  if (document instanceof XmlParseError) throw explain(document, xml);

  if (isHuge && document.get(TOO_DEEP) !== null) {
    document.dispose();
    throw tooDeep();
  }

  return document;
}

function tryParse(body: Buffer, option: number): XmlDocument | XmlParseError {
  try {
    return XmlDocument.fromBuffer(body, { option });
  } catch (error) {
    if (error instanceof XmlParseError) return error;
    throw error;
  }
}

function explain(error: XmlParseError, { bytes, rootOffset }: Utf8Xml): Unreadable {
  const detail = error.details.find(({ level }) => level === FATAL_LEVEL);
  const cause = (detail?.message ?? error.message).split('\n', 1).join('');
  if (cause.startsWith('Excessive depth')) return tooDeep();

  // The parser counts lines from the root element.
  const skippedLines = countLines(bytes.toString('latin1', 0, rootOffset)) - 1;
  const line = (detail?.line ?? 1) + skippedLines;
  const told = cause.replace(/ line (\d+)/, (_, number: string) => ` line ${Number(number) + skippedLines}`);
  const note = cause.startsWith('Entity ') ? ' Entities are never resolved: write the characters themselves.' : '';

  return new Unreadable('malformed', `The XML is not well formed at line ${line}: ${told}.${note}`);
}

function tooDeep(): Unreadable {
  return new Unreadable('too_large', `The XML nests elements more than ${DOCUMENT_LIMITS.xmlDepth} deep.`);
}
