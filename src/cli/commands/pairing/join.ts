import { createInterface } from 'node:readline';
import { LIMITS } from '../../../base/limits.js';
import { PROBLEM_STATUS } from '../../../base/problem.js';
import { ValijaError, type Answer, type Company, type Peer, type Valija } from '../../../client/index.js';
import { refusedInvitation, type InvitationRefusal } from '../../../peers/pairing/refusals.js';
import { collect, companyOf } from '../../choose.js';
import { tenantClient } from '../../connection.js';
import { CommandError, EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { facts, print } from '../../terminal.js';
import { listingOf, replacedPeer } from './trust-flags.js';
import { PATIENT, pollFor, waitMsOf } from './waiting.js';
import { partyOf, taxIdLines } from './words.js';

type Preview = Answer<'previewInvitation'>;

export async function join(invocation: Invocation): Promise<number> {
  const waitMs = waitMsOf(invocation) ?? 0;
  const choices = {
    confirmTaxId: invocation.has('confirm-tax-id') || undefined,
    introducer: invocation.has('introducer') || undefined,
    visibility: listingOf(invocation, 'visibility'),
  };

  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const params = { id: company.id };
  const replaced = await replacedPeer(valija, invocation, company);

  const code = invocation.operand === '-' ? await readInput() : invocation.operand;
  const preview = await valija.call('previewInvitation', { params, body: { code } });
  const asks = process.stdin.isTTY && !invocation.has('yes');

  if (asks || !invocation.has('json'))
    print([...previewLines(preview, company, replaced), ''], asks ? process.stderr : process.stdout);
  if (preview.expired) throw refusal('invitation_expired');
  if (asks && !/^y(es)?$/i.test(await ask('Pair? [y/N] '))) throw new CommandError('Nothing was paired.', 'failed');

  const earlierRefusals = await acceptedOf(valija, company, 'refused');
  const body = { code, ...choices, replacesPeerId: replaced?.id };
  const accepted = await valija.call('acceptInvitation', { params, body });
  const peer = accepted.awaitsInviter
    ? await waitForInviter(await tenantClient(invocation, PATIENT), accepted, earlierRefusals, waitMs)
    : accepted;

  invocation.answer(peer, [...outcomeLines(peer), ...taxIdLines(peer)]);

  return peer.awaitsInviter ? EXIT.stillQueued : EXIT.ok;
}

/** From a terminal it takes one line, so that the question which follows can still be answered. */
async function readInput(): Promise<string> {
  if (process.stdin.isTTY) return ask('Code: ');

  let text = '';

  for await (const chunk of process.stdin.setEncoding('utf8')) {
    text += String(chunk);
    if (text.length > LIMITS.invitations.textLength)
      throw new CommandError(`The input has over ${LIMITS.invitations.textLength} characters. Give only the code.`);
  }

  return text;
}

/** Ctrl-C and Ctrl-D give an empty answer. */
function ask(question: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });

  return new Promise((resolve) => {
    terminal.once('close', () => resolve(''));
    terminal.question(question, (answer) => {
      resolve(answer.trim());
      terminal.close();
    });
  });
}

function previewLines(preview: Preview, company: Company, replaced: Peer | undefined): string[] {
  const { deviceId, addresses, expiresAt, peer, taxIdHolder } = preview;
  const holder = taxIdHolder && ![peer?.id, replaced?.id].includes(taxIdHolder.id) ? taxIdHolder : undefined;

  return [
    ...facts({
      'The code names': `${partyOf(preview)}, in its own words`,
      'Device ID': deviceId,
      Addresses: addresses.join(', ') || 'none',
      Expires: expiresAt,
      'To pair with': partyOf(company),
      'Your peer already': peer && (peer.name ?? peer.id),
      'In place of': peer ? undefined : (replaced?.name ?? replaced?.email),
    }),
    ...(holder ? [`Your peer ${holder.name ?? holder.id} has that tax id, and would keep its invoices.`] : []),
    ...(holder?.channel === 'email' && !peer ? [`If they are the same partner, give --replace ${holder.id}.`] : []),
  ];
}

function acceptedOf(
  valija: Valija,
  { id: companyId }: { id: string },
  state?: 'refused',
): Promise<Answer<'listAcceptedInvitations'>['data']> {
  return collect(valija.iterate('listAcceptedInvitations', { query: { companyId, state } }));
}

/** Gives the peer as it is when the wait ends. Throws if the inviter has refused the code. */
async function waitForInviter(
  valija: Valija,
  { id: peerId, companyId, deviceId }: Peer,
  earlierRefusals: { id: string }[],
  waitMs: number,
): Promise<Peer> {
  const params = { id: companyId, peerId };

  // A refusal no longer names its peer, so it is known by its Device ID, and by being new.
  const look = async (): Promise<Peer | undefined> => {
    const accepted = (await acceptedOf(valija, { id: companyId })).find(
      (each) => each.deviceId === deviceId && !earlierRefusals.some(({ id }) => id === each.id),
    );

    if (!accepted) return valija.call('getPeer', { params });
    if (accepted.refusal === null) return undefined;

    await valija.call('dismissRefusedInvitation', { params: { id: accepted.id } });
    throw refusal(accepted.refusal);
  };

  const answered = await pollFor(waitMs, 'Waiting for the inviter to answer.', look);

  // Should the answer come after the last look, the peer alone would not tell a refusal from a pairing.
  return answered ?? { ...(await valija.call('getPeer', { params })), awaitsInviter: true };
}

/** The same error that the gateway gives when the refusal comes at once. */
function refusal(cause: InvitationRefusal): ValijaError {
  const { code, message } = refusedInvitation(cause);

  return new ValijaError(PROBLEM_STATUS[code], code, message);
}

function outcomeLines(peer: Peer): string[] {
  if (!peer.awaitsInviter) return [`Paired with ${partyOf(peer)}.`];

  return [
    `Not paired yet: the inviter has not answered. ${peer.lastError?.message ?? ''}`.trim(),
    'The gateway keeps trying, and documents for it wait. "valija join list" shows whether it still waits, or was refused.',
  ];
}
