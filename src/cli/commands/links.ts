import { LIMITS } from '../../base/limits.js';
import type { Answer } from '../../client/index.js';
import { collect, companyOf } from '../choose.js';
import { tenantClient } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { facts, table } from '../terminal.js';

const SHOWN_ONCE = 'Save the link now: it is not shown again.';
const ONLY_LOCAL = 'It may work only on this machine or network, because VALIJA_PARTNER_URL is not set.';

export async function listLinks(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const documentId = invocation.text('document');

  const data = await collect(
    documentId === undefined
      ? valija.iterate('listUploadLinks', { params: { id: (await companyOf(valija, invocation)).id } })
      : valija.iterate('listGuestLinks', { params: { id: documentId } }),
  );
  const rows = data.map((link) => [link.id, link.name, link.audience, link.state, link.expiresAt, link.lastUsedAt]);

  invocation.answer({ data }, table(['ID', 'NAME', 'AUDIENCE', 'STATE', 'EXPIRES', 'LAST USED'], rows, 'No links.'));

  return EXIT.ok;
}

export async function shareDocument(invocation: Invocation): Promise<number> {
  const body = { name: invocation.text('name'), days: daysOf(invocation) };
  const valija = await tenantClient(invocation);

  return showNewLink(invocation, await valija.call('createGuestLink', { params: { id: invocation.operand }, body }));
}

export async function addUploadLink(invocation: Invocation): Promise<number> {
  const audience = invocation.choice('audience', ['supplier', 'client']);
  const body = { name: invocation.operand, audience, days: daysOf(invocation) };
  const valija = await tenantClient(invocation);
  const { id } = await companyOf(valija, invocation);

  return showNewLink(invocation, await valija.call('createUploadLink', { params: { id }, body }));
}

export async function revokeLink(invocation: Invocation): Promise<number> {
  const id = invocation.operand;
  if (!id.startsWith('gst_'))
    throw invocation.mistake('LINK_ID is the id that "valija links" lists, not the link itself.');

  const valija = await tenantClient(invocation);
  invocation.answer(await valija.call('revokeGuestLink', { params: { id } }), [`Revoked ${id}.`]);

  return EXIT.ok;
}

function daysOf(invocation: Invocation): number | undefined {
  return invocation.number('days', 1, LIMITS.guestLinks.maxDays);
}

function showNewLink(invocation: Invocation, link: Answer<'createGuestLink'>): number {
  const notes = link.isLocal ? [SHOWN_ONCE, ONLY_LOCAL] : [SHOWN_ONCE];

  invocation.answer(link, [...facts({ Id: link.id, Expires: link.expiresAt, Link: link.url }), '', ...notes]);

  return EXIT.ok;
}
