import type { Valija } from '../../client/index.js';
import { choose, collect } from '../choose.js';
import { operatorClient } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { unlessRouteIsMissing } from '../older-gateways.js';
import { facts, sizeText, table } from '../terminal.js';
import { SHOWN_ONCE, showNewKey } from './keys.js';

export async function listTenants(invocation: Invocation): Promise<number> {
  const valija = await operatorClient(invocation);
  const data = await collect(valija.iterate('listTenants'));

  const rows = data.map(({ id, name, suspended, usage }) => [
    id,
    name,
    suspended ? 'suspended' : 'active',
    usage?.queuedDocuments,
    usage && sizeText(usage.storageBytes),
  ]);
  invocation.answer({ data }, table(['ID', 'NAME', 'STATE', 'QUEUED', 'STORED'], rows, 'No tenants.'));

  return EXIT.ok;
}

export async function addTenant(invocation: Invocation): Promise<number> {
  const valija = await operatorClient(invocation);
  const tenant = await valija.call('createTenant', { body: { name: invocation.operand } });
  const { id, apiKey, ownerLink } = tenant;

  invocation.answer(tenant, [...facts({ Tenant: id, 'API key': apiKey, 'Owner link': ownerLink.url }), '', SHOWN_ONCE]);

  return EXIT.ok;
}

export function suspendTenant(invocation: Invocation): Promise<number> {
  return setSuspended(invocation, true);
}

export function resumeTenant(invocation: Invocation): Promise<number> {
  return setSuspended(invocation, false);
}

export async function limitTenant(invocation: Invocation): Promise<number> {
  const flag = 'mails-per-hour';
  const maxMailsPerHour = invocation.text(flag) === 'default' ? null : invocation.number(flag, 1, 1_000_000);
  if (maxMailsPerHour === undefined) throw invocation.mistake(`--${flag} is missing.`);

  const { valija, params } = await chosenTenant(invocation);
  const tenant = await valija.call('changeTenant', { params, body: { maxMailsPerHour } });

  invocation.answer(tenant, [
    `${tenant.name} may send ${maxMailsPerHour ?? 'VALIJA_MAX_MAILS_PER_HOUR'} mails an hour.`,
  ]);

  return EXIT.ok;
}

export async function issueKey(invocation: Invocation): Promise<number> {
  const { valija, params } = await chosenTenant(invocation);
  const body = { name: invocation.text('name') ?? 'Issued by the operator' };

  return showNewKey(invocation, await valija.call('createTenantApiKey', { params, body }));
}

export async function resetPassword(invocation: Invocation): Promise<number> {
  const { valija, params } = await chosenTenant(invocation);
  const reset = invocation.has('new-owner')
    ? undefined
    : await valija.call('createOwnerResetLink', { params }).catch(unlessRouteIsMissing);

  // Release 0.1.0 has only the link that adds an owner.
  const link = reset ?? { ...(await valija.call('createOwnerLink', { params })), owners: [] };

  const effect =
    link.owners.length === 0
      ? 'Whoever opens this link gives an email address and a password, and is then an owner of the tenant.'
      : `Whoever opens this link can set a new password for ${link.owners.join(' or ')}. It adds no owner.`;

  invocation.answer(link, [link.url, '', effect, `It works once, until ${link.expiresAt}.`]);

  return EXIT.ok;
}

async function setSuspended(invocation: Invocation, suspended: boolean): Promise<number> {
  const { valija, params } = await chosenTenant(invocation);
  const tenant = await valija.call('changeTenant', { params, body: { suspended } });

  invocation.answer(tenant, [
    `${tenant.name} is ${suspended ? 'suspended' : 'active'}.`,
    ...(suspended ? ['Its queued documents fail if their time to live ends meanwhile.'] : []),
  ]);

  return EXIT.ok;
}

async function chosenTenant(invocation: Invocation): Promise<{ valija: Valija; params: { id: string } }> {
  const valija = await operatorClient(invocation);
  const { id } = choose('tenant', await collect(valija.iterate('listTenants')), invocation.operands[0], 'TENANT');

  return { valija, params: { id } };
}
