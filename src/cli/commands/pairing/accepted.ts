import { refusedInvitation } from '../../../peers/pairing/refusals.js';
import { collect, companyFilterOf } from '../../choose.js';
import { tenantClient } from '../../connection.js';
import { EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { table } from '../../terminal.js';

const ADVICE = {
  waiting: '"valija join dismiss ID" gives up one that waits, and leaves its peer as it was before the code.',
  refused: '"valija join dismiss ID" takes a refused one off this list.',
};

export async function listAccepted(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const query = { companyId: await companyFilterOf(valija, invocation) };
  const data = await collect(valija.iterate('listAcceptedInvitations', { query }));

  const rows = data.map(({ id, companyId, name, createdAt, refusal }) => [
    ...[id, companyId, name, createdAt],
    refusal === null ? 'awaits its inviter' : `refused. ${refusedInvitation(refusal).message}`,
  ]);
  const advice = [...new Set(data.map(({ state }) => ADVICE[state]))];

  invocation.answer({ data }, [
    ...table(['ID', 'COMPANY', 'INVITER', 'ACCEPTED', 'STATE'], rows, 'No code waits, and none has been refused.'),
    ...(advice.length === 0 ? [] : ['', ...advice]),
  ]);

  return EXIT.ok;
}

export async function dismissRefused(invocation: Invocation): Promise<number> {
  const id = invocation.operand;
  if (!/^acc_\w+$/.test(id)) throw invocation.mistake('ID is the id that "valija join list" shows.');

  const valija = await tenantClient(invocation);
  const all = await collect(valija.iterate('listAcceptedInvitations', { query: { state: 'waiting' } }));
  const waiting = all.find((accepted) => accepted.id === id);

  await (waiting?.peerId
    ? valija.call('giveUpInvitation', { params: { id: waiting.companyId, peerId: waiting.peerId } })
    : valija.call('dismissRefusedInvitation', { params: { id } }));
  invocation.answer({ id }, [waiting ? `Gave up the invitation of ${waiting.name}.` : `Dismissed ${id}.`]);

  return EXIT.ok;
}
