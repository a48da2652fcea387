import { LANGUAGES, type Language } from '../../../base/channels.js';
import { emailAddressOf } from '../../../base/email-address.js';
import { LIMITS } from '../../../base/limits.js';
import { ValijaError, type Answer, type Company, type Schemas, type Valija } from '../../../client/index.js';
import { collect, companyOf } from '../../choose.js';
import { tenantClient } from '../../connection.js';
import { CommandError, EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { printQrCode } from '../../qr-code.js';
import { facts, print, table } from '../../terminal.js';
import { listingOf, replacedPeer } from './trust-flags.js';
import { PATIENT, pollFor, waitMsOf } from './waiting.js';
import { partyOf, taxIdLines } from './words.js';

type Invitation = Schemas['Invitation'];
type NewInvitation = Answer<'createInvitation'>;
type Mailing = Answer<'mailInvitation'>;

export async function invite(invocation: Invocation): Promise<number> {
  const waitMs = waitMsOf(invocation);
  const letter = letterOf(invocation);
  const fields = {
    name: invocation.text('name'),
    expectedTaxId: invocation.text('tax-id'),
    days: invocation.number('days', 1, LIMITS.invitations.maxDays),
    addresses: invocation.has('address') ? invocation.texts('address') : undefined,
    vouching: listingOf(invocation, 'vouch'),
  };

  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const body = { ...fields, replacesPeerId: (await replacedPeer(valija, invocation, company))?.id };

  const invitation = await valija
    .call('createInvitation', { params: { id: company.id }, body })
    .catch(async (error: unknown) => {
      throw error instanceof ValijaError && error.code === 'no_address'
        ? await noAddress(valija, company, error)
        : error;
    });
  const mailing = letter && (await mail(valija, invitation, letter));

  // The code is printed before any wait, since the wait ends only once somebody has it.
  invocation.answer({ ...invitation, ...mailing }, invitationLines(invitation, company));

  if (!invocation.has('json')) {
    if (process.stdout.isTTY) printQrCode(invitation.isLocal ? invitation.code : invitation.url, 'L');
    if (mailing?.mailed) print(['', `A mail server has taken it for ${letter?.email ?? ''}.`]);
  }

  if (mailing?.mailError) {
    const { message } = mailing.mailError;

    throw new CommandError(`It was not mailed. ${message} The code works: pass it on yourself.`, 'failed');
  }

  return waitMs === undefined ? EXIT.ok : waitUntilUsed(invocation, invitation, waitMs);
}

function letterOf(invocation: Invocation): { email: string; language?: Language } | undefined {
  const email = invocation.text('mail');
  const language = invocation.choice('language', [...LANGUAGES]);

  if (email === undefined && language !== undefined) throw invocation.mistake('--language is for the mail of --mail.');
  if (email === undefined) return undefined;
  if (emailAddressOf(email) === undefined) throw invocation.mistake('--mail takes one e-mail address.');

  return { email, language };
}

/** It never throws the gateway's refusal, because the code is shown only once and must still be printed. */
async function mail(
  valija: Valija,
  { id, code }: NewInvitation,
  letter: { email: string; language?: Language },
): Promise<Mailing> {
  try {
    return await valija.call('mailInvitation', { params: { id }, body: { code, ...letter } });
  } catch (error) {
    if (!(error instanceof ValijaError)) throw error;

    return { mailed: false, mailError: { code: error.code, message: error.detail } };
  }
}

/** The gateway's own words name the API's fields, and not this command's flags. */
async function noAddress(valija: Valija, { id }: Company, { status, code }: ValijaError): Promise<ValijaError> {
  const { ports } = await valija.call('getCompanyAddresses', { params: { id } });
  const [port] = ports;

  const lines = [
    'This gateway knows no address at which a partner can reach it, so no code was made. You can:',
    port === undefined
      ? '- have its operator make it listen for peers (VALIJA_LISTEN) and set VALIJA_ADVERTISE'
      : `- give --address tcp://HOST:${port}, if partners can reach that port. VALIJA_ADVERTISE makes that lasting`,
    '- have its operator use a relay: VALIJA_RELAYS, or VALIJA_NETWORK=public',
    '- give --address dynamic, for a partner on this gateway or one that finds you by discovery',
    '- have the partner make the code, and use "valija join"',
  ];

  return new ValijaError(status, code, lines.join('\n'));
}

function invitationLines(invitation: NewInvitation, company: Company): string[] {
  const { id, code, url, isLocal, addresses, expiresAt, expectedTaxId } = invitation;

  return [
    ...facts({
      Invitation: id,
      From: partyOf(company),
      For: expectedTaxId === null ? 'whoever uses it first' : `the first company that declares ${expectedTaxId}`,
      Addresses: addresses.join(', ') || 'none',
      Expires: expiresAt,
      Code: code,
      Link: url,
    }),
    '',
    'Pass the code or the link on now: they are not shown again.',
    'The partner gives either to "Paste a code" in the dashboard, or to "valija join".',
    ...(isLocal ? ['The link may open only on this machine or network, because VALIJA_PARTNER_URL is not set.'] : []),
  ];
}

async function waitUntilUsed(invocation: Invocation, { id, companyId }: Invitation, waitMs: number): Promise<number> {
  const valija = await tenantClient(invocation, PATIENT);

  const ended = await pollFor(waitMs, 'Waiting for the partner to use it.', async () => {
    const invitation = await valija.call('getInvitation', { params: { id } });

    return invitation.state === 'open' ? undefined : invitation;
  });

  if (!ended) {
    if (!invocation.has('json')) print(['', 'Nobody has used it yet. It stays open.']);

    return EXIT.stillQueued;
  }

  if (ended.peerId === null) throw new CommandError(`The invitation is ${stateOf(ended)}. Make a new one.`, 'failed');

  if (!invocation.has('json')) {
    const peer = await valija.call('getPeer', { params: { id: companyId, peerId: ended.peerId } });

    print(['', `Paired with ${partyOf(peer)}, ${peer.deviceId}.`, ...taxIdLines(peer)]);
  }

  return EXIT.ok;
}

export async function listInvitations(invocation: Invocation): Promise<number> {
  const query = { state: invocation.choice('state', ['open', 'used', 'revoked', 'expired']) };
  const valija = await tenantClient(invocation);
  const { id } = await companyOf(valija, invocation);

  const data = await collect(valija.iterate('listInvitations', { params: { id }, query }));
  const rows = data.map((each) => [each.id, each.name, each.expectedTaxId, each.expiresAt, stateOf(each)]);

  invocation.answer({ data }, table(['ID', 'FOR', 'TAX ID', 'EXPIRES', 'STATE'], rows, 'No invitations.'));

  return EXIT.ok;
}

function stateOf({ state, usedBy, wrongTries, wrongTaxId }: Invitation): string {
  if (state === 'used') return `used by ${usedBy ?? ''}`;

  return wrongTries === 0 ? state : `${state} (tries with other tax ids: ${wrongTries}, last ${wrongTaxId ?? 'none'})`;
}

export async function revokeInvitation(invocation: Invocation): Promise<number> {
  const id = invocation.operand;

  // The code is a secret, and must not travel in a URL.
  if (!/^inv_\w+$/.test(id))
    throw invocation.mistake('INVITATION_ID is the id that "valija invite list" shows, not the code.');

  const valija = await tenantClient(invocation);
  invocation.answer(await valija.call('revokeInvitation', { params: { id } }), [`Revoked ${id}.`]);

  return EXIT.ok;
}
