import { cii } from './cii.js';
import { edifact } from './edifact.js';
import { facturae } from './facturae.js';
import { fatturapa } from './fatturapa.js';
import { ticketbai } from './ticketbai.js';
import { ubl } from './ubl.js';
import { verifactu } from './verifactu.js';

/** Every format that Valija reads. Sniffing, the API's schema and the client's types follow from this list. */
export const FORMATS = [facturae, verifactu, ubl, cii, ticketbai, fatturapa, edifact];

/** `typed` is no file's format: see invoice/typed.ts. */
export const FORMAT_NAMES = [...FORMATS.map(({ name }) => name), 'typed' as const];

export type FormatName = (typeof FORMAT_NAMES)[number];
