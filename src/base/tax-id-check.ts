import { createRequire } from 'node:module';
import type { Validator } from 'stdnum';
import { splitTaxId } from './tax-id.js';

/**
 * For each country whose ids are checked: the modules of `stdnum` that check them, and the shape of its other tax ids,
 * mostly those of persons, which are let through. Bulgaria is missing because `stdnum` refuses some of its right ids.
 */
const COUNTRIES: Record<string, { schemes: string[]; unchecked?: RegExp } | undefined> = {
  AT: { schemes: ['uid'], unchecked: /^\d{9}$/ },
  BE: { schemes: ['vat'], unchecked: /^\d{11}$/ },
  CH: { schemes: ['vat', 'uid'], unchecked: /^756\d{10}$/ },
  CY: { schemes: ['vat'] },
  CZ: { schemes: ['dic'], unchecked: /^\d{9,10}$/ },
  DE: { schemes: ['vat'], unchecked: /^\d{10,13}$/ },
  DK: { schemes: ['cvr'], unchecked: /^\d{10}$/ },
  EE: { schemes: ['kmkr', 'registrikood'], unchecked: /^\d{11}$/ },
  ES: { schemes: ['nif'] },
  FI: { schemes: ['alv'], unchecked: /^\d{6}[A-Z]?\d{3}[\dA-Y]$/ },
  FR: { schemes: ['tva', 'siren'], unchecked: /^\d{13,14}$/ },
  GB: { schemes: ['vat'], unchecked: /^\d{10}$|^[A-Z]{2}\d{6}[A-D]$/ },
  GR: { schemes: ['vat'] },
  HR: { schemes: ['oib'] },
  HU: { schemes: ['anum'], unchecked: /^\d{10,11}$/ },
  IE: { schemes: ['vat', 'pps'] },
  IT: { schemes: ['iva', 'codicefiscale'] },
  LT: { schemes: ['pvm'], unchecked: /^\d{11}$/ },
  LU: { schemes: ['tva'], unchecked: /^\d{11}$|^\d{13}$/ },
  LV: { schemes: ['pvn'], unchecked: /^[0-3]\d{10}$/ },
  MT: { schemes: ['vat'], unchecked: /^\d{9}$|^\d{3,7}[A-Z]$/ },
  NL: { schemes: ['btw', 'bsn'] },
  NO: { schemes: ['mva', 'orgnr'], unchecked: /^\d{11}$/ },
  PL: { schemes: ['nip'], unchecked: /^\d{11}$/ },
  PT: { schemes: ['nif'] },
  RO: { schemes: ['cif'], unchecked: /^\d{13}$/ },
  SE: { schemes: ['vat', 'orgnr', 'personnummer'] },
  SI: { schemes: ['ddv'] },
  SK: { schemes: ['dph', 'rc'] },
};

/** A Spanish id, or one with a character too few or too many. */
const LOOKS_SPANISH = /^(?:[A-HJ-NP-SU-Z]\d{6,8}[\dA-Z]|\d{7,9}[A-Z])$/;

/**
 * Foreign ids that can look Spanish, or begin with letters that spell a country. An id of such a shape is right if the
 * scheme accepts it, or if there is no scheme to ask.
 */
const LOOKALIKES: [shape: RegExp, scheme?: string][] = [
  [/^U\d{8}$/, 'at/uid'],
  [/^[A-Z]\d{6}[A-Z]$/, 'ad/nrt'],
  [/^\d{8}[A-Z]$/, 'cy/vat'],
  [/^\d{7,8}K$/, 'cl/rut'],
  [/^\d{7,9}K$/, 'gt/nit'],
  [/^\d{8,9}[A-Z]$/, 'sg/uen'],
  [/^[A-Z]\d{9}$/, 've/rif'],
  [/^[A-Z]\d{9}$/, 'tw/natid'],
  [/^[A-Z]{2}\d{7}$/, 'by/unp'],
  [/^[A-Z]{2}\d{9}$/, 'fr/tva'],
  [/^[A-Z]{2}\d{6}[A-D]$/, 'gb/nino'],
  // Albania.
  [/^[J-M]\d{8}[A-Z]$/],
  // Ireland, Malta and Tunisia. Malta's personal numbers have no check digit.
  [/^\d{7}[A-Z]$/],
  // Finland's personal numbers, whose hyphen has been dropped by now.
  [/^(?:[0-2]\d|3[01])(?:0[1-9]|1[0-2])\d{5}[A-Y]$/],
  // India's PAN, and Mexico's RFC and CURP.
  [/^[A-Z]{5}\d{4}[A-Z]$/],
  [/^[A-ZÑ]{3,4}\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:[A-Z\d]{3}|[HM][A-Z]{5}[A-Z\d]\d)$/],
];

/** A label, a telephone number, or an e-mail or web address. */
const OTHER_TEXT = /^\s*(?:t[eé]l[a-zé]*|tlfn?o?|tfno?|fax|m[oó]vil|phone|[nc]if|dni|nie)(?:\P{L}|$)|^\s*\+|[@:]/iu;

/** Hong Kong writes its check digit in brackets. Without them, its ids look like Spanish ones that lack a digit. */
const HONG_KONG = /^\s*[A-Z]{1,2} ?\d{6} ?\([\dA]\)\s*$/i;

/** By the first letter, and then by the weighted sum modulo 11. */
const SINGAPORE_CHECK_LETTERS: Record<string, string | undefined> = {
  S: 'JZIHGFEDCBA',
  F: 'XWUTRQPNMLK',
  G: 'RQPNMLKXWUT',
  M: 'TRQPNJLKXWU',
};

const PLAIN_LENGTH = { least: 2, most: 24 };

const validators = new Map<string, Validator>();

/** Every invoice has two tax ids, and most have been seen before. */
const verdicts = new Map<string, boolean>();
const REMEMBERED_VERDICTS = 10_000;

/**
 * True if `taxId` is certainly mistyped, or is no tax id at all. False means only that nothing speaks against it.
 *
 * It is checked as an id of the country of its prefix, or else of `country`, an ISO 3166 code. With neither, it is
 * checked as Spanish if it looks Spanish, and otherwise let through, since it may be from anywhere.
 */
export function isInvalidTaxId(taxId: string, country?: string): boolean {
  const key = `${country ?? ''} ${taxId}`;
  const verdict = verdicts.get(key) ?? check(taxId, country);

  if (verdicts.size >= REMEMBERED_VERDICTS) verdicts.clear();
  verdicts.set(key, verdict);

  return verdict;
}

function check(taxId: string, country: string | undefined): boolean {
  const { country: prefixed, number } = splitTaxId(taxId);
  const plain = taxId.toUpperCase().replace(/[^\p{L}\p{N}]/gu, '');

  if (OTHER_TEXT.test(taxId) || !/\d/.test(number)) return true;
  if (number.length < PLAIN_LENGTH.least || number.length > PLAIN_LENGTH.most) return true;

  const issuer = prefixed ?? country?.toUpperCase() ?? (LOOKS_SPANISH.test(plain) ? 'ES' : '');
  const rules = COUNTRIES[issuer];
  if (rules === undefined || rules.unchecked?.test(number)) return false;

  // "CH" is part of a Swiss number, and not only its prefix.
  const national = issuer === 'CH' ? `CHE${number.replace(/^E/, '')}` : number;
  if (rules.schemes.some((scheme) => accepts(`${issuer.toLowerCase()}/${scheme}`, national))) return false;

  const isLookalike = LOOKALIKES.some(([shape, scheme]) => shape.test(plain) && (!scheme || accepts(scheme, plain)));

  return !isLookalike && !HONG_KONG.test(taxId) && !isSingaporean(plain);
}

/** The personal numbers of Singapore, which `stdnum` lacks, have the shape of a Spanish public body's. */
function isSingaporean(plain: string): boolean {
  if (!/^[SFGM]\d{7}[A-Z]$/.test(plain)) return false;

  const sum = [2, 7, 6, 5, 4, 3, 2].reduce((total, weight, index) => total + weight * Number(plain[index + 1]), 0);

  return SINGAPORE_CHECK_LETTERS[plain.charAt(0)]?.[sum % 11] === plain.at(-1);
}

/** Loads each scheme at its first use: the whole library has hundreds, and would slow every start. */
function accepts(scheme: string, number: string): boolean {
  const validator =
    validators.get(scheme) ?? (createRequire(import.meta.url)('stdnum/lib/cjs/'.concat(scheme, '.js')) as Validator);
  validators.set(scheme, validator);

  return validator.validate(number).isValid;
}
