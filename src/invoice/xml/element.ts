import { type Amount, readDecimal } from '../model/decimal.js';

/** By name as written, with any prefix. Namespace declarations are among them. */
export type Attributes = ReadonlyMap<string, string>;

export const NO_ATTRIBUTES: Attributes = new Map();

const NO_CHILDREN: readonly Element[] = [];

/** An element of a parsed document. Paths are local names, and go from parent to child only. */
export class Element {
  /** Stands for an element that is not there, so that a reader can go on asking: it has nothing. */
  static readonly NONE = new Element('', '', NO_ATTRIBUTES, null);

  /** Without its prefix. Text that lies between elements is a child with an empty name. */
  readonly name: string;
  /** With its colon, or empty. */
  readonly prefix: string;
  readonly parent: Element | null;
  readonly attributes: Attributes;
  readonly #value: string;
  #children: Element[] | null = null;

  /** Becomes the last child of `parent`. `value` is the text of an element that has no children. */
  constructor(prefix: string, name: string, attributes: Attributes, parent: Element | null, value = '') {
    this.prefix = prefix;
    this.name = name;
    this.parent = parent;
    this.attributes = attributes;
    this.#value = value;

    if (parent === null) return;
    if (parent.#children === null) parent.#children = [this];
    else parent.#children.push(this);
  }

  get exists(): boolean {
    return this !== Element.NONE;
  }

  get children(): readonly Element[] {
    return this.#children ?? NO_CHILDREN;
  }

  /** The children that are not text. */
  get elements(): Element[] {
    return this.children.filter(({ name }) => name !== '');
  }

  /** This element, its parent, and so on to the root. */
  get lineage(): Element[] {
    return [this, ...(this.parent?.lineage ?? [])];
  }

  get namespace(): string {
    return this.#inherited(this.prefix === '' ? 'xmlns' : `xmlns:${this.prefix.slice(0, -1)}`);
  }

  /** All the text inside, untrimmed. */
  get content(): string {
    return this.#children?.map((child) => child.content).join('') ?? this.#value;
  }

  isWithin(other: Element): boolean {
    return this === other || (this.parent?.isWithin(other) ?? false);
  }

  /** Takes this element out of its parent's children. */
  remove(): void {
    const { parent } = this;
    if (parent !== null) parent.#children = parent.children.filter((child) => child !== this);
  }

  attribute(name: string): string | null {
    return this.attributes.get(name)?.trim() || null;
  }

  /** Every element at the end of the path, in document order. */
  all(...path: string[]): Element[] {
    const found: Element[] = [];

    this.#find(path, 0, (element) => {
      found.push(element);

      return false;
    });

    return found;
  }

  /** The first element at the end of the path, or `NONE`. */
  at(...path: string[]): Element {
    return this.#find(path, 0, always) ?? Element.NONE;
  }

  /** The first child that has one of the names, or `NONE`. */
  either(...names: string[]): Element {
    return this.children.find(({ name }) => names.includes(name)) ?? Element.NONE;
  }

  /** The trimmed text of the first element at the end of the path that has any. */
  text(...path: string[]): string | null {
    return this.#find(path, 0, hasText)?.content.trim() ?? null;
  }

  /** The trimmed text of each element at the end of the path that has any. */
  texts(...path: string[]): string[] {
    return this.all(...path)
      .map((element) => element.content.trim())
      .filter((text) => text !== '');
  }

  decimal(...path: string[]): Amount {
    return readDecimal(this.text(...path));
  }

  #find(path: string[], step: number, isWanted: (element: Element) => boolean): Element | undefined {
    if (step === path.length) return isWanted(this) ? this : undefined;
    if (this.#children === null) return undefined;

    const name = path[step];

    for (const child of this.#children) {
      const found = child.name === name ? child.#find(path, step + 1, isWanted) : undefined;
      if (found !== undefined) return found;
    }

    return undefined;
  }

  #inherited(attribute: string): string {
    return this.attributes.get(attribute) ?? (this.parent === null ? '' : this.parent.#inherited(attribute));
  }
}

function always(): boolean {
  return true;
}

function hasText(element: Element): boolean {
  return element.content.trim() !== '';
}
