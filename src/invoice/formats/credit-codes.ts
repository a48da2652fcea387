/** The UNTDID 1001 document types that count as credit notes. Corrected (384) and self-billed (389) invoices do not. */
const CREDIT_CODES = new Set('81 83 261 262 296 308 381 396 420 458 502 503 532'.split(' '));

export function isCreditCode(code: string | null): boolean {
  return code !== null && CREDIT_CODES.has(code);
}
