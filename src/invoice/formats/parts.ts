// Builds the parts of the model that several formats fill in the same way.
import { type Amount, isZero } from '../model/decimal.js';
import type { Address, PrecedingInvoice, Reference, TaxRow } from '../model/parts.js';
import type { EmbeddedFile } from '../model/stated.js';
import type { Element } from '../xml/element.js';

export function taxRow(row: Pick<TaxRow, 'type' | 'rate' | 'base' | 'amount'> & Partial<TaxRow>): TaxRow {
  const { type, rate, base, category = null, code = null, regime = null, exemptionReason = null } = row;
  const amount = row.amount ?? (rate === null || isZero(rate) ? '0' : null);

  return { type, rate, base, amount, category, code, regime, exemptionReason };
}

/** The row of a tax, and that of its equivalence surcharge if it has one. */
export function withSurcharge(row: TaxRow, rate: Amount, amount: Amount): TaxRow[] {
  if (isZero(rate ?? '0') && isZero(amount ?? '0')) return [row];

  return [row, taxRow({ type: 'surcharge', rate, base: row.base, amount, regime: row.regime })];
}

/** A surcharge repeats the base of its tax. */
export function basesOf(rows: TaxRow[]): Amount[] {
  return rows.filter(({ type }) => type !== 'surcharge').map(({ base }) => base);
}

/** XML's boolean. */
export function isTrue(text: string | null): boolean {
  return text === '1' || text?.toLowerCase() === 'true';
}

export function addressOf(address: Address): Address | null {
  const { lines, postalCode, city, region, country } = address;

  return lines.length === 0 && (postalCode ?? city ?? region ?? country) === null ? null : address;
}

/** For `flatMap`: a reference without a number names nothing. */
export function preceding(
  number: string | null,
  issueDate: string | null,
  series: string | null = null,
): PrecedingInvoice[] {
  return number === null ? [] : [{ number, series, issueDate }];
}

/** Without repeats, since some formats name the order on every line. */
export function referencesOf(values: Partial<Record<Reference['type'], string[]>>): Reference[] {
  return (Object.entries(values) as [Reference['type'], string[]][]).flatMap(([type, texts]) =>
    [...new Set(texts)].map((value) => ({ type, value })),
  );
}

/** For `flatMap`: the file that `data` holds in base64, unless it is empty. */
export function base64File(data: Element, file: Omit<EmbeddedFile, 'content'>): EmbeddedFile[] {
  const text = data.text();

  return text === null ? [] : [{ ...file, content: () => Buffer.from(text, 'base64') }];
}

/** A file's name with the extensions for its format and its compression, which is not undone. */
export function filenameOf(name: string, format: string | null, compression: string | null): string {
  const packing = compression?.toLowerCase().replace('gzip', 'gz') ?? 'none';
  const extension = packing === 'none' ? format?.toLowerCase().replace(/^\./, '') : packing;
  const hasExtension = packing === 'none' ? /\.[a-z]\w{1,3}$/i.test(name) : name.toLowerCase().endsWith(`.${packing}`);

  return extension === undefined || hasExtension ? name : `${name}.${extension}`;
}
