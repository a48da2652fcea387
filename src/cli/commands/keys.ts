import type { Answer, Input } from '../../client/index.js';
import { collect, findCompany } from '../choose.js';
import { tenantClient } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { facts, table } from '../terminal.js';

export const SHOWN_ONCE = 'Save the API key now: it is not shown again.';

export async function listKeys(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const data = await collect(valija.iterate('listApiKeys'));
  const rows = data.map((key) => [key.id, key.name, key.prefix, key.scopes.join(), key.companyId, key.lastUsedAt]);

  invocation.answer({ data }, table(['ID', 'NAME', 'STARTS', 'SCOPES', 'COMPANY', 'LAST USED'], rows, 'No keys.'));

  return EXIT.ok;
}

export async function addKey(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const company = invocation.text('only-company');

  // Not checked here: the gateway refuses an unknown scope, and names it in the error.
  const scopes = invocation.texts('scope') as Input<'createApiKey'>['body']['scopes'];
  const body = {
    name: invocation.operand,
    scopes: invocation.has('scope') ? scopes : undefined,
    companyId: company && (await findCompany(valija, company)).id,
  };

  return showNewKey(invocation, await valija.call('createApiKey', { body }));
}

export async function revokeKey(invocation: Invocation): Promise<number> {
  const id = invocation.operand;
  if (!id.startsWith('key_'))
    throw invocation.mistake('KEY_ID is the id that "valija keys" lists, not the key itself.');

  const valija = await tenantClient(invocation);
  await valija.call('deleteApiKey', { params: { id } });
  invocation.answer({ id }, [`Revoked ${id}.`]);

  return EXIT.ok;
}

export function showNewKey(invocation: Invocation, key: Answer<'createApiKey'>): number {
  invocation.answer(key, [...facts({ Id: key.id, Scopes: key.scopes.join(), 'API key': key.apiKey }), '', SHOWN_ONCE]);

  return EXIT.ok;
}
