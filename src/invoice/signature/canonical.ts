// libxml2 walks a whole document to canonicalise a part of it, which is quadratic for a batch of signed records. So
// the part is copied into a document of its own, with what it inherits.
import {
  ParseOption,
  type SubtreeC14NOptions,
  XmlC14NMode,
  XmlDocument,
  XmlElement,
  XmlError,
  type XmlOutputBufferHandler,
} from 'libxml2-wasm';
import { SIGNATURE_LIMITS } from '../limits.js';
import type { Element } from '../xml/element.js';
import { BROKEN, NotIntact, UNCHECKED } from './seal.js';

export type Canonicalisation = SubtreeC14NOptions & Required<Pick<SubtreeC14NOptions, 'mode' | 'withComments'>>;

/** What was the document when the signature was made: all of the file, or an element that was wrapped later. */
export interface Scope {
  root: Element;
  /** The namespaces from outside `root` that count as declared on it. */
  outerNamespaces: ReadonlyMap<string, string>;
}

export interface Selection {
  element: Element;
  /** With the processing instructions and comments around the file's root element. */
  isDocument: boolean;
  /** Descendants to leave out, none of them inside another. */
  without: Element[];
}

const OPTIONS =
  ParseOption.XML_PARSE_NO_XXE |
  ParseOption.XML_PARSE_HUGE |
  ParseOption.XML_PARSE_NOWARNING |
  ParseOption.XML_PARSE_NOERROR;

/** Gives the canonical bytes of parts of one file, which must have no DTD. Call `dispose` afterwards. */
export class Canonicaliser {
  readonly #bytes: Buffer;
  #document: XmlDocument | undefined;
  #bytesLeft: number;

  constructor(text: string) {
    this.#bytes = Buffer.from(text.replace(/^\s*<\?xml\s[^>]*>/, ''));
    this.#bytesLeft = this.#bytes.length * SIGNATURE_LIMITS.passes;
  }

  /** Throws `NotIntact`. */
  bytesOf(selection: Selection, scope: Scope, method: Canonicalisation): Buffer {
    if (this.#bytesLeft < 0) throw new NotIntact(UNCHECKED);

    const { element, isDocument, without } = selection;
    let copy: XmlDocument | undefined;

    try {
      const source = isDocument && element.parent === null ? this.#bytes : this.#standAlone(element, scope, method);
      this.#bytesLeft -= source.length;
      copy = XmlDocument.fromBuffer(source, { option: OPTIONS });

      const { root } = copy;
      for (const node of without.map((each) => counterpart(each, element, root))) node.remove();

      const output = new Output();
      copy.canonicalize(output, method);

      return output.bytes;
    } catch (error) {
      // Such as a namespace that is a relative address, which has no canonical form.
      throw error instanceof XmlError ? new NotIntact(UNCHECKED) : error;
    } finally {
      copy?.dispose();
    }
  }

  dispose(): void {
    this.#document?.dispose();
  }

  #standAlone(element: Element, scope: Scope, { mode }: Canonicalisation): Buffer {
    this.#document ??= XmlDocument.fromBuffer(this.#bytes, { option: OPTIONS });

    const output = new Output();
    counterpart(element, null, this.#document.root).save(output, { format: false, encoding: 'utf-8' });

    const { bytes } = output;
    const nameEnd = bytes.findIndex((byte) => byte === 0x20 || byte === 0x2f || byte === 0x3e);
    const inherited = [...inheritedBy(element, scope, mode)].map(([name, value]) => ` ${name}="${escaped(value)}"`);

    return Buffer.concat([bytes.subarray(0, nameEnd), Buffer.from(inherited.join('')), bytes.subarray(nameEnd)]);
  }
}

/** The scope of an element that was signed alone: it keeps those of its envelope's namespaces that it uses. */
export function scopeOf(root: Element): Scope {
  const outerNamespaces = new Map<string, string>();

  const visit = (element: Element): void => {
    const prefixed = [...element.attributes.keys()].filter((name) => name.includes(':'));

    for (const name of [element.prefix, ...prefixed]) {
      const declaration = name === '' ? 'xmlns' : `xmlns:${name.slice(0, name.indexOf(':'))}`;
      const holder = element.lineage.find(({ attributes }) => attributes.has(declaration));
      if (holder?.isWithin(root) === false) outerNamespaces.set(declaration, holder.attributes.get(declaration) ?? '');
    }

    element.elements.forEach(visit);
  };

  if (root.parent !== null) visit(root);

  return { root, outerNamespaces };
}

function inheritedBy(element: Element, scope: Scope, mode: Canonicalisation['mode']): Map<string, string> {
  const inherited = new Map(scope.outerNamespaces);
  const passedDown = mode === XmlC14NMode.XML_C14N_EXCLUSIVE_1_0 ? /^xmlns(:|$)/ : /^(xmlns(:|$)|xml:(lang|space)$)/;

  for (const ancestor of element.lineage.filter((each) => each.isWithin(scope.root)).reverse()) {
    for (const [name, value] of ancestor.attributes) if (passedDown.test(name)) inherited.set(name, value);
  }

  for (const name of element.attributes.keys()) inherited.delete(name);

  return inherited;
}

/** Finds `element` in libxml2's tree, whose `root` stands for `top`, or for the file's root element. */
function counterpart(element: Element, top: Element | null, root: XmlElement): XmlElement {
  if (element === top || element.parent === null) return root;

  const node = counterpart(element.parent, top, root).get(`*[${element.parent.elements.indexOf(element) + 1}]`);
  if (!(node instanceof XmlElement)) throw new NotIntact(BROKEN);

  return node;
}

function escaped(value: string): string {
  return value.replace(/[&<"\t\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The library's own handler decodes each chunk by itself, which garbles a character that two chunks share. */
class Output implements XmlOutputBufferHandler {
  readonly #chunks: Buffer[] = [];

  get bytes(): Buffer {
    return Buffer.concat(this.#chunks);
  }

  write(chunk: Uint8Array): number {
    this.#chunks.push(Buffer.from(chunk));

    return chunk.length;
  }

  close(): boolean {
    return true;
  }
}
