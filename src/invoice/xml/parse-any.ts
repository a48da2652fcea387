import { ParseOption, XmlDocument, XmlElement, XmlParseError, XmlText, XmlTreeNode } from 'libxml2-wasm';
import { DOCUMENT_LIMITS } from '../limits.js';
import { Unreadable } from '../unreadable.js';
import { countLines, type DecodedXml } from './decode.js';
import { type Attributes, Element, NO_ATTRIBUTES } from './element.js';

const OPTIONS =
  ParseOption.XML_PARSE_NOCDATA |
  ParseOption.XML_PARSE_COMPACT |
  ParseOption.XML_PARSE_NO_XXE |
  ParseOption.XML_PARSE_NOWARNING;

/** libxml2 refuses a longer text, such as an embedded PDF, unless told that the document is huge. */
const HUGE_BYTES = 10_000_000;
const TOO_DEEP = '/*'.repeat(DOCUMENT_LIMITS.xmlDepth + 1);
const FATAL_LEVEL = 3;
const NOT_BLANK = /[^ \t\r\n]/;

/** Parses any XML with libxml2, or throws `Unreadable` with the line of its first fault. */
export function parseAny(xml: DecodedXml): Element {
  const body = Buffer.from(xml.text.slice(xml.rootOffset));
  const isHuge = body.length >= HUGE_BYTES;
  const options = isHuge ? OPTIONS | ParseOption.XML_PARSE_HUGE : OPTIONS;

  // With NOERROR, flaws that leave the XML well formed (an undeclared prefix, a space in a namespace) are tolerated.
  // After a fatal error, parse again without that flag, to get the message and its line.
  let document = tryParse(body, options | ParseOption.XML_PARSE_NOERROR);
  if (document instanceof XmlParseError) document = tryParse(body, options);
  if (document instanceof XmlParseError) throw explain(document, xml);

  try {
    if (isHuge && document.get(TOO_DEEP) !== null) throw tooDeep();

    return copyElement(document.root, null);
  } finally {
    document.dispose();
  }
}

function copyElement(node: XmlElement, parent: Element | null): Element {
  // The parser leaves a prefix in the name when nothing declares it.
  const qualified = qualifiedName(node);
  const prefix = qualified.slice(0, qualified.indexOf(':') + 1);
  const nodes = childrenOf(node);

  const isLeaf = nodes.every((child) => typeof child === 'string');
  const isMixed = !isLeaf && nodes.some((child) => typeof child === 'string' && NOT_BLANK.test(child));
  const value = isLeaf ? nodes.join('') : '';
  const element = new Element(prefix, qualified.slice(prefix.length), attributesOf(node), parent, value);

  for (const child of nodes) {
    if (typeof child !== 'string') copyElement(child, element);
    else if (isMixed) new Element('', '', NO_ATTRIBUTES, element, child);
  }

  return element;
}

/** Elements and texts. */
function childrenOf(parent: XmlElement): (XmlElement | string)[] {
  let nodes: unknown[] = [];

  for (let node: unknown = parent.firstChild; node !== null; node = node.next) {
    // The library gives a processing instruction no `next`. XPath gets past it, but is slower.
    if (!(node instanceof XmlTreeNode)) {
      nodes = parent.find('node()');
      break;
    }

    nodes.push(node);
  }

  return nodes
    .map((node) => (node instanceof XmlText ? node.content : node))
    .filter((node) => typeof node === 'string' || node instanceof XmlElement);
}

function attributesOf(node: XmlElement): Attributes {
  const declarations = Object.entries(node.nsDeclarations).map(
    ([prefix, uri]) => [prefix === '' ? 'xmlns' : `xmlns:${prefix}`, uri] as const,
  );
  const entries = [...declarations, ...node.attrs.map((each) => [qualifiedName(each), each.value] as const)];

  return entries.length === 0 ? NO_ATTRIBUTES : new Map(entries);
}

function qualifiedName({ prefix, name }: { prefix: string; name: string }): string {
  return prefix === '' ? name : `${prefix}:${name}`;
}

function tryParse(body: Buffer, option: number): XmlDocument | XmlParseError {
  try {
    return XmlDocument.fromBuffer(body, { option });
  } catch (error) {
    if (error instanceof XmlParseError) return error;
    throw error;
  }
}

function explain(error: XmlParseError, { text, rootOffset }: DecodedXml): Unreadable {
  const detail = error.details.find(({ level }) => level === FATAL_LEVEL);
  const cause = (detail?.message ?? error.message).split('\n', 1).join('');
  if (cause.startsWith('Excessive depth')) return tooDeep();

  // The parser counts lines from the root element.
  const skippedLines = countLines(text.slice(0, rootOffset)) - 1;
  const line = (detail?.line ?? 1) + skippedLines;
  const told = cause.replace(/ line (\d+)/, (_, number: string) => ` line ${Number(number) + skippedLines}`);
  const note = cause.startsWith('Entity ') ? ' Entities are never resolved: write the characters themselves.' : '';

  return new Unreadable('malformed', `The XML is not well formed at line ${line}: ${told}.${note}`);
}

function tooDeep(): Unreadable {
  return new Unreadable('too_large', `The XML nests elements more than ${DOCUMENT_LIMITS.xmlDepth} deep.`);
}
