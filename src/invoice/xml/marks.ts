const SHORTEST_MARK_BYTES = '<a>'.length;
const LESS_THAN = 0x3c;
const EQUALS = 0x3d;

/** Whether XML has more tags and attributes than `limit`, by counting `<` and `=`. They decide the cost of parsing. */
export function hasMoreMarks(bytes: Buffer, limit: number): boolean {
  if (bytes.length <= limit * SHORTEST_MARK_BYTES) return false;

  let marks = 0;
  for (let offset = 0; offset < bytes.length; offset += 1) {
    if (bytes[offset] === LESS_THAN || bytes[offset] === EQUALS) marks += 1;
  }

  return marks > limit;
}
