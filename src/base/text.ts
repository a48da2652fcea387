/**
 * Text from a peer, made fit for Postgres, headers and logs: control characters and lone surrogates become U+FFFD.
 * It is repaired, not refused, because a document must never be lost over its name.
 */
export function printable(text: string, maxLength = Infinity): string {
  return text
    .slice(0, maxLength)
    .toWellFormed()
    .replace(/\p{Cc}/gu, '\uFFFD');
}

export function isPrintable(text: string): boolean {
  return printable(text) === text;
}

/** Text as it is searched: without case or accents. */
export function searchable(text: string): string {
  return /^[ -~]*$/.test(text) ? text.toLowerCase() : text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

/** The pattern for `like` that finds this text anywhere. */
export function containing(text: string): string {
  return `%${searchable(text).replace(/[\\%_]/g, '\\$&')}%`;
}
