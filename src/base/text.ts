/**
 * Text from a peer, made fit for Postgres, headers and logs: control characters and lone surrogates become U+FFFD.
 * It is repaired, not refused, because a document must never be lost over its name.
 */
export function printable(text: string, maxCharacters = Infinity): string {
  return firstCharacters(text, maxCharacters)
    .toWellFormed()
    .replace(/\p{Cc}/gu, '\uFFFD');
}

/** Counts code points, as the API's schemas and Postgres do. `slice` counts UTF-16 units, of which an emoji has two. */
export function firstCharacters(text: string, count: number): string {
  if (text.length <= count) return text;

  let end = 0;
  for (let kept = 0; kept < count && end < text.length; kept++) end += isPairAt(text, end) ? 2 : 1;

  return text.slice(0, end);
}

/** At most `count` UTF-16 units, for a limit on room and not on characters. It never keeps half a character. */
export function firstUnits(text: string, count: number): string {
  return text.slice(0, isPairAt(text, count - 1) ? count - 1 : count);
}

/** The first `count` bytes as UTF-8, without a last character that is incomplete. */
export function textOfFirstBytes(bytes: Uint8Array, count: number): string {
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.subarray(0, count), { stream: true });
}

function isPairAt(text: string, index: number): boolean {
  return (text.codePointAt(index) ?? 0) > 0xffff;
}

export function isPrintable(text: string): boolean {
  return printable(text) === text;
}

/** Text as it is searched: without case or accents. */
export function searchable(text: string): string {
  return /^[ -~]*$/.test(text) ? text.toLowerCase() : text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

/** Text for between XML's tags. A character that XML forbids becomes a space. */
export function escapeXml(text: string): string {
  return text
    .toWellFormed()
    .replace(/[\p{Cc}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
