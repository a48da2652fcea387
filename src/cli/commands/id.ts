import { renderUnicodeCompact } from 'uqr';
import { companyOf } from '../choose.js';
import { tenantClient } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';

/** The QR code's blocks draw its light modules. Without fixed colours, a light terminal would show a negative. */
const WHITE_ON_BLACK = { on: '\x1B[97;40m', off: '\x1B[0m' };

export async function showId(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  invocation.answer(company, [company.deviceId]);

  if (!invocation.has('json') && !invocation.has('plain')) {
    const { on, off } = process.stdout.isTTY && process.stdout.hasColors() ? WHITE_ON_BLACK : { on: '', off: '' };
    const lines = renderUnicodeCompact(company.deviceId, { ecc: 'M', border: 4 }).split('\n');

    process.stdout.write(`\n${lines.map((line) => `${on}${line}${off}\n`).join('')}`);
  }

  return EXIT.ok;
}
