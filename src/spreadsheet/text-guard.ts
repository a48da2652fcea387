// CSV has no types, and quotes do not stop Excel from reading a cell as a formula, number or date. A leading apostrophe
// does, so we add one to the text that needs it. Unlike ="…" it is no formula, and unlike a tab it is visible, so
// another program can remove it.

const MONTH = '(?:jan|ene|feb|mar|apr|abr|may|jun|jul|aug|ago|sep|oct|nov|dec|dic)';
const MONTH_ENDING = '(?:uary|ro|ruary|rero|ch|zo|il|o|e|io|y|ust|sto|t|tember|tiembre|ober|ubre|ember|iembre)?';
const MONTH_NUMBER = '0*(?:[1-9]|1[0-2])';

const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

export const FORMULA_ERROR = /^#(?:N\/[AD]|[¡¿]?(?:REF|VALUE|VALOR|NAME|NOMBRE|NUM|DIV\/0)[!?]|#+)$/;

/** What a Spanish or an English Excel would turn into a number, date, boolean or error. Short integers are harmless. */
const REINTERPRETED = [
  /^0\d+$/,
  /^\d{12,}$/,
  /^[.,]?\d[\d.,]*e[+-]?\d+$/i,
  /^\d*[.,][\d.,]*$/,
  /^(?:[$€£] ?\d[\d.,]*|\d[\d.,]* ?[%€]|\(\d[\d.,]*\))$/,
  /^\d+:\d+(?::\d+)?$/,
  /^\d\d? [ap]m?$/i,
  /^\d+ \d+\/\d+$/,
  new RegExp(`^(?:${MONTH_NUMBER}[-/]\\d{1,4}|\\d{1,4}[-/]${MONTH_NUMBER})(?:[-/]\\d{1,4})?$`),
  new RegExp(`^(?:\\d{1,4}[-/ ]?)?${MONTH}${MONTH_ENDING}[-/ ]?\\d{1,4}$`, 'i'),
  new RegExp(`^\\d{1,4}[-/ ]?${MONTH}${MONTH_ENDING}$`, 'i'),
  /^(?:true|false|verdadero|falso)$/i,
  FORMULA_ERROR,
];

export function guardText(text: string): string {
  return needsGuard(text) ? `'${text}` : text;
}

/** Undoes `guardText`, and the ="…" with which other programs protect text. */
export function unguardText(text: string): string {
  if (text.startsWith("'") && needsGuard(text)) return text.slice(1);

  return /^="([^"]*)"$/.exec(text)?.[1] ?? text;
}

/** Looks past leading apostrophes: text like `'=1` needs another, or `unguardText` would strip its own. */
function needsGuard(text: string): boolean {
  const bare = text.replace(/^'+/, '');
  const trimmed = bare.trim();

  return FORMULA.test(bare) || REINTERPRETED.some((pattern) => pattern.test(trimmed));
}
