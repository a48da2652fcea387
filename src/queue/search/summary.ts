/**
 * A summary says what a block of searchable documents may contain. It can err only towards "may", so a search loses
 * nothing by skipping a block whose summary lacks one of a word's bits.
 *
 * Each ASCII character, and each pair of them, has a bit of its own. Longer runs of characters, and whole parties, share
 * the other bits as a Bloom filter. Summaries are stored, so a change here needs a migration that notes every block in
 * `search_changes`.
 */

/** A block holds this many positions, which is up to about 2,000 documents. */
export const BLOCK_POSITIONS = 4096;

/** With its row's other columns, a summary fits one page of 8 KiB. */
const SUMMARY_BYTES = 7680;
const PAIR_BITS = 128 * 128;
const SHARED_BITS = SUMMARY_BYTES * 8 - PAIR_BITS;

/** Long enough to tell one year's series from another's, as in "f2024". */
const LONGEST_RUN = 5;

const FNV = { start: 0x811c9dc5, prime: 0x01000193 };

type SharedBits = [number, number, number];

export function summarise(texts: Iterable<string>, parties: Iterable<string>): Buffer {
  const summary = Buffer.alloc(SUMMARY_BYTES);
  // Postgres's `get_bit` counts from the low end of each byte.
  const set = (bit: number): void => void (summary[bit >> 3] = (summary[bit >> 3] ?? 0) | (1 << (bit & 7)));

  for (const text of texts) eachBitOf(text, set);
  for (const party of parties) bitsOfParty(party).forEach(set);

  return summary;
}

/** The bits that any text which contains this one has set. */
export function bitsOfText(text: string): number[] {
  const bits = new Set<number>();
  eachBitOf(text, (bit) => bits.add(bit));

  // The shared bits rule out the most, and come first.
  return [...bits].sort((a, b) => b - a);
}

export function bitsOfParty(party: string): SharedBits {
  let hash = FNV.start;
  for (let index = 0; index < party.length; index++) hash = Math.imul(hash ^ party.charCodeAt(index), FNV.prime);

  return sharedBitsOf(hash);
}

function eachBitOf(text: string, take: (bit: number) => void): void {
  for (let start = 0; start < text.length; start++) {
    const end = Math.min(start + LONGEST_RUN, text.length);
    let [hash, pair, isNumber] = [FNV.start, 0, true];

    for (let index = start; index < end; index++) {
      const code = text.charCodeAt(index);
      hash = Math.imul(hash ^ code, FNV.prime);
      isNumber &&= code >= 0x30 && code <= 0x39;

      // Other characters take the places of ASCII's control codes. Runs of digits alone are left out: serial numbers have
      // so many that they would set every bit.
      if (index - start < 2) take((pair = pair * 128 + (code < 128 ? code : 1 + (code % 31))));
      else if (!isNumber) for (const bit of sharedBitsOf(hash)) take(bit);
    }
  }
}

function sharedBitsOf(hash: number): SharedBits {
  const bitOf = (factor: number): number => PAIR_BITS + ((Math.imul(hash ^ (hash >>> 15), factor) >>> 8) % SHARED_BITS);

  return [bitOf(0x2c1b3c6d), bitOf(0x297a2d39), bitOf(0x85ebca6b)];
}
