import { expect, test } from 'vitest';
import { becomes, pair, sharedGateway } from '../../support/fixtures.js';

const [here, there] = await Promise.all([sharedGateway(), sharedGateway()]);
const raised = async ({ api }) => (await api.all('/v1/events')).filter(({ type }) => type === 'peer.unreachable');

async function laneOf({ peerId }) {
  return (await here.sql(`select epoch, waiting_since, unreachable_raised from lanes where id = '${peerId}'`))[0];
}

/** Makes the lane's wait two hours old. Nothing but a wait that has begun can be aged. */
async function ageWait({ peerId }) {
  const age = `
    update lanes set waiting_since = waiting_since - interval '2 hours'
    where id = '${peerId}' and waiting_since is not null returning id`;

  await expect.poll(() => here.sql(age)).toHaveLength(1);
}

test('a peer that connects and takes nothing is unreachable, until it takes a document', async () => {
  const { sender, receiver } = await pair(here, there);
  await there.sql(`alter table documents add constraint refusing check (company_id <> '${receiver.id}') not valid`);
  const document = await becomes(sender, await sender.send(receiver, 'x'), { lastError: { code: 'peer_unavailable' } });
  const { waiting_since: since, epoch } = await laneOf(document);

  await expect.poll(async () => (await laneOf(document)).epoch).toBeGreaterThan(epoch + 2);
  expect((await laneOf(document)).waiting_since).toEqual(since);

  await ageWait(document);
  await expect.poll(() => raised(sender)).toMatchObject([{ data: { queuedDocuments: 1 } }]);

  await there.sql('alter table documents drop constraint refusing');
  await sender.api.post(`/v1/documents/${document.id}/retry`);
  await becomes(sender, document, 'delivered');
  await expect.poll(() => laneOf(document)).toMatchObject({ waiting_since: null, unreachable_raised: false });
});

test('an outage after a pause is raised again', async () => {
  const [sender, nobody] = [await here.company(), await there.company()];
  const peer = await sender.trust(nobody);
  const document = await sender.send(nobody, 'x');

  await ageWait(document);
  await expect.poll(() => raised(sender)).toHaveLength(1);
  for (const paused of [true, false]) await sender.api.patch(peer, { paused });

  await ageWait(document);
  await expect.poll(() => raised(sender)).toHaveLength(2);
});
