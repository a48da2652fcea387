import { createHash } from 'node:crypto';

/** The same name gives the same draws. Each use has a name of its own, so that no draw depends on timing. */
export class Random {
  private draws = 0;

  constructor(private readonly name: string) {}

  bytes(count: number): Buffer {
    return createHash('shake256', { outputLength: count })
      .update(`${this.name} ${this.draws++}`)
      .digest();
  }

  /** From 0 up to, and not including, 1. */
  fraction(): number {
    return this.bytes(4).readUInt32BE() / 2 ** 32;
  }

  /** Both ends included. */
  integer(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.integer(0, items.length - 1)]!;
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    return items
      .map((item) => ({ item, rank: this.fraction() }))
      .sort((first, second) => first.rank - second.rank)
      .map(({ item }) => item);
  }
}
