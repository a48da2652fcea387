/** A line that somebody drew, or delimiters that are left over from another way of saving. */
const NO_DATA = /^(?:[-_=–—─━═]{3,}|[;,| ]*)$/;

export function holdsData(cells: string[]): boolean {
  return cells.some((cell) => cell !== '' && !NO_DATA.test(tidy(cell)));
}

export function isBlank(cell: string): boolean {
  return tidy(cell) === '';
}

/** Pasted text brings no-break spaces and invisible marks, and a Mac may store an accent apart from its letter. */
export function tidy(cell: string): string {
  return cell
    .replace(/[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .normalize('NFC');
}
