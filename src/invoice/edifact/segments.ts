import { Segment } from './segment.js';

/** A run of segments: a section of a message, or a group with the segment that leads it. */
export class Segments {
  static readonly NONE = new Segments([]);

  readonly #list: Segment[];

  constructor(list: Segment[]) {
    this.#list = list;
  }

  get leader(): Segment {
    return this.#list[0] ?? Segment.NONE;
  }

  /** With no qualifiers, all that have the tag. */
  all(tag: string, ...qualifiers: string[]): Segment[] {
    return this.#list.filter(
      (segment) => segment.tag === tag && (qualifiers.length === 0 || qualifiers.includes(segment.qualifier ?? '')),
    );
  }

  /** The first with the tag, and with the earliest of the qualifiers that any has. Otherwise `Segment.NONE`. */
  find(tag: string, ...qualifiers: string[]): Segment {
    const tagged = this.all(tag);
    if (qualifiers.length === 0) return tagged[0] ?? Segment.NONE;

    for (const qualifier of qualifiers) {
      const found = tagged.find((segment) => segment.qualifier === qualifier);
      if (found !== undefined) return found;
    }

    return Segment.NONE;
  }

  /** What comes before the first segment with one of the tags, and the rest. */
  splitAt(...tags: string[]): [before: Segments, rest: Segments] {
    const index = this.#list.findIndex(({ tag }) => tags.includes(tag));
    if (index === -1) return [this, Segments.NONE];

    return [new Segments(this.#list.slice(0, index)), new Segments(this.#list.slice(index))];
  }

  /** Each segment with the tag `leader`, and those that follow it for as long as they have one of the tags `members`. */
  groups(leader: string, members: string[] | 'any'): Segments[] {
    const groups: Segment[][] = [];
    let open: Segment[] | null = null;

    for (const segment of this.#list) {
      if (segment.tag === leader) groups.push((open = [segment]));
      else if (members === 'any' || members.includes(segment.tag)) open?.push(segment);
      else open = null;
    }

    return groups.map((group) => new Segments(group));
  }
}
