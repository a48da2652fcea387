// Figures as they are copied from a paper. The paper's habits need not be those of the dashboard's language.
import { amountAsTyped } from '../../formats/numbers.js';

const SPANISH = /^[1-9]\d{0,2}(\.\d{3})+([,']\d+)?$/;
const ENGLISH = /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;

/** The API's decimal for "1.248,50", "1,248.50" or "1248'5". Three digits after a lone mark are a thousand's. */
export function readAmount(typed: string): string | undefined {
  const text = typed
    .replace(/[\s€$£]/g, '')
    .replace('−', '-')
    .replace(/[’´]/, "'");
  const sign = text.startsWith('-') ? '-' : '';
  const digits = text.slice(sign.length);
  const ungrouped = SPANISH.test(digits)
    ? digits.replaceAll('.', '')
    : ENGLISH.test(digits)
      ? digits.replaceAll(',', '')
      : digits;
  const decimal = ungrouped.replace(/[,']/, '.').replace(/^\.(?=\d)/, '0.');

  return /^\d{1,12}(\.\d{1,4})?$/.test(decimal) ? sign + decimal : undefined;
}

export function readRate(typed: string): string | undefined {
  const rate = typed
    .replace(/[\s%]/g, '')
    .replace(/[,']/, '.')
    .replace(/^100\.0+$/, '100');

  return /^(100|\d{1,2}(\.\d{1,4})?)$/.test(rate) ? rate : undefined;
}

/** For a field's first value. Three decimals get a fourth, or `readAmount` would take them for a thousand's digits. */
export function asOnPaper(decimal: string | undefined): string {
  return amountAsTyped((decimal ?? '').replace(/\.\d{3}$/, '$&0'));
}

export function plainAccount(account: string): string {
  return account.replace(/[^\p{L}\p{N}]/gu, '').toUpperCase();
}

/** False for an account that does not look like an IBAN, since other kinds have other rules. */
export function isMistypedIban(account: string): boolean {
  const iban = plainAccount(account).replace(/^IBAN/, '');
  if (!/^[A-Z]{2}\d\d[A-Z\d]{11,}$/.test(iban)) return false;

  const number = (iban.slice(4) + iban.slice(0, 4)).replace(/[A-Z]/g, (letter) => String(Number.parseInt(letter, 36)));

  return BigInt(number) % 97n !== 1n;
}
