import { companyOf } from '../choose.js';
import { tenantClient } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { printQrCode } from '../qr-code.js';

export async function showId(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  invocation.answer(company, [company.deviceId]);

  if (!invocation.has('json') && !invocation.has('plain')) printQrCode(company.deviceId, 'M');

  return EXIT.ok;
}
