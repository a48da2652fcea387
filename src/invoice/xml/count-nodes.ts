const SHORTEST_NODE_BYTES = '<a>'.length;
const LESS_THAN = 0x3c;
const EQUALS = 0x3d;

/** Whether XML has more tags and attributes than `limit`, by counting `<` and `=`. They decide the cost of parsing. */
export function hasMoreNodes(bytes: Buffer, limit: number): boolean {
  if (bytes.length <= limit * SHORTEST_NODE_BYTES) return false;

  let nodes = 0;
  for (let offset = 0; offset < bytes.length; offset += 1) {
    if (bytes[offset] === LESS_THAN || bytes[offset] === EQUALS) nodes += 1;
  }

  return nodes > limit;
}
