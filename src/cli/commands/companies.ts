import { collect, companyOf } from '../choose.js';
import { tenantClient } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { facts, table } from '../terminal.js';

export async function listCompanies(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const data = await collect(valija.iterate('listCompanies'));
  const rows = data.map(({ id, name, taxId, deviceId }) => [id, name, taxId, deviceId]);

  invocation.answer(
    { data },
    table(['ID', 'NAME', 'TAX ID', 'DEVICE ID'], rows, 'No companies. "valija companies add" creates one.'),
  );

  return EXIT.ok;
}

export async function addCompany(invocation: Invocation): Promise<number> {
  const body = { name: invocation.operand, taxId: invocation.text('tax-id'), email: invocation.text('email') };
  const valija = await tenantClient(invocation);
  const company = await valija.call('createCompany', { body });

  invocation.answer(company, facts({ Company: company.id, 'Device ID': company.deviceId }));

  return EXIT.ok;
}

export async function changeCompany(invocation: Invocation): Promise<number> {
  const body = { name: invocation.text('name'), taxId: invocation.text('tax-id'), email: invocation.text('email') };
  if (Object.values(body).every((value) => value === undefined)) throw invocation.mistake('Say what to change.');

  const valija = await tenantClient(invocation);
  const { id } = await companyOf(valija, invocation);
  const company = await valija.call('changeCompany', { params: { id }, body });

  invocation.answer(company, facts({ Company: company.id, Name: company.name, 'Tax id': company.taxId }));

  return EXIT.ok;
}
