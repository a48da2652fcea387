// Invitations in each state, an introducer with two members, and strangers that have called.
import { invite, pathOf, peerFor } from '../../support/pairing.js';
import type { Firm } from './firm.js';
import { until, type Studio } from './studio.js';

/** Companies of one gateway find each other without an address. */
const addresses = ['dynamic'];

export async function recordPairing(studio: Studio, { api, ana, bruno, keep }: Firm) {
  const { site } = studio;
  const introducer = await site.company({ name: 'Asesoría Peña' }, api);
  const dario = await site.company({ name: 'Darío SL', taxId: 'B00000042' }, api);
  const stranger = await site.company({ name: 'Stranger SL' });
  const accept = (company, { code }, fields = {}) =>
    api.post(`${pathOf(company)}/invitations/accept`, { code, ...fields });

  await api.patch(pathOf(dario), { contentTypes: ['application/xml'] });

  for (const member of [bruno, dario]) {
    const invitation = await invite(introducer, { name: 'Client', vouching: 'introduced', addresses });

    await accept(member, invitation, { introducer: true, visibility: 'introduced', confirmTaxId: true });
  }

  await until(async () => (await peerFor(bruno, dario)) && (await peerFor(dario, bruno)));
  await api.delete(`/v1/invitations/${(await invite(ana, { name: 'Revoked', addresses })).id}`);

  const strangersPeer = await stranger.trust(ana);
  await until(async () => (await api.all('/v1/pending-peers')).some(({ deviceId }) => deviceId === stranger.deviceId));
  await stranger.api.patch(strangersPeer, { paused: true });

  // The later version's worker is the one to show this code to its inviter.
  studio.atEnd(async () => {
    const invitation = await invite(ana, { name: 'Darío', expectedTaxId: 'B00000042', addresses });

    await accept(dario, invitation);
    studio.stored.landmarks.invitation = invitation.id;
  });

  keep([introducer, ana].map((company) => `${pathOf(company)}/invitations`));
  keep([`${pathOf(introducer)}/peers`, '/v1/accepted-invitations', '/v1/pending-peers']);
}
