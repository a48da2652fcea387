import { firstUnits } from '../base/text.js';

/** Characters that start terminal escape sequences, or that reorder or break the text around them. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

const UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

type Cell = string | number | null | undefined;

/** Replaces unsafe characters. All output needs this, because peers choose the names and errors that we print. */
function harmless(line: string): string {
  return line.toWellFormed().replace(UNSAFE, '\uFFFD');
}

export function print(lines: string[], stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(lines.map((line) => `${harmless(line)}\n`).join(''));
}

/** Escapes the unsafe characters that `JSON.stringify` leaves alone. The output still parses to the same value. */
export function printJson(value: unknown, indent = 2, stream: NodeJS.WriteStream = process.stdout): void {
  const escape = (character: string): string =>
    character === '\n' ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

  stream.write(`${JSON.stringify(value, null, indent).replace(UNSAFE, escape)}\n`);
}

/** Lines in aligned columns. */
export function columns(rows: Cell[][]): string[] {
  const texts = rows.map((row) => row.map((cell) => String(cell ?? '-')));
  const widths: number[] = [];

  for (const row of texts) row.forEach((text, index) => (widths[index] = Math.max(widths[index] ?? 0, text.length)));

  return texts.map((row) =>
    row
      .map((text, index) => text.padEnd(widths[index] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export function table(headings: string[], rows: Cell[][], whenEmpty: string): string[] {
  return rows.length === 0 ? [whenEmpty] : columns([headings, ...rows]);
}

/** Aligned lines of labels and values. Entries with no value are left out. */
export function facts(values: Record<string, Cell>): string[] {
  return columns(Object.entries(values).filter(([, value]) => value !== undefined && value !== null));
}

export function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1);

  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${UNITS[power] ?? ''}`;
}

/** Rewrites the last line of a terminal, and writes nothing to a pipe or a file. An empty text clears it. */
export function showProgress(text: string): void {
  const { stderr } = process;

  if (stderr.isTTY) stderr.write(`\r${firstUnits(harmless(text), (stderr.columns || 80) - 1)}\x1B[K`);
}

/** Prints in place of the progress line. */
export function tell(lines: string[], stream: NodeJS.WriteStream): void {
  showProgress('');
  print(lines, stream);
}

/** One word of a command that we print for the user to run. Peers and invoices choose some of these. */
export function shellWord(text: string): string {
  return /^[\w./:@+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
