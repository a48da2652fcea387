// A company that leaves the firm, with a peer on each channel and every kind of row that moves.
import { openIdentityFile } from '../../../src/lifecycle/identity-file.js';
import { MOVED_ROWS } from '../../../src/lifecycle/moved-rows.js';
import { testIdentity } from '../../as2/partner.js';
import { addAs2Peer } from '../../support/as2.js';
import { addMailPeer } from '../../support/mailing.js';
import { pathOf } from '../../support/pairing.js';
import { PASSWORD } from '../../support/users.js';
import { closeQuarter } from './books.js';
import type { Firm } from './firm.js';
import { delivered, until, type Studio } from './studio.js';

export async function recordMoving(studio: Studio, { api, owner, keep }: Firm) {
  const { site } = studio;
  const leaving = await site.company({ name: 'Leaving SL', taxId: 'B00000075', email: 'leaving@example.com' }, api);
  const [partner, unwanted] = [await site.company({ name: 'Partner' }), await site.company({ name: 'Unwanted' })];
  const sharedKey = Buffer.alloc(32, 9).toString('base64');

  await partner.trust(leaving, { sharedKey });
  await leaving.trust(partner, { name: 'Partner', sharedKey });
  await delivered(api, await leaving.send(partner, 'sent', { headers: { 'idempotency-key': 'before moving' } }));
  await delivered(partner.api, await partner.send(leaving, 'received', { headers: { 'idempotency-key': 'theirs' } }));

  const unwantedsPeer = await unwanted.trust(leaving);
  const call = await until(async () =>
    (await api.all('/v1/pending-peers')).find((each) => each.companyId === leaving.id),
  );
  await api.post(`/v1/pending-peers/${call.id}/ignore`);
  await unwanted.api.patch(unwantedsPeer, { paused: true });

  const certificate = (await testIdentity('partner')).certificate.pem;
  const as2 = { id: 'PARTNER', url: `${site.main.url}/unused`, certificate, username: 'leaving', password: 'moves' };

  await owner.put(`${pathOf(leaving)}/as2`, { id: 'LEAVING' });
  await addAs2Peer(leaving, as2, { paused: true });
  await addMailPeer(leaving, 'customer@example.com', { language: 'en' });
  await owner.post(`${pathOf(leaving)}/mail-senders`, { address: 'supplier@example.com', decision: 'approved' });
  await closeQuarter(studio, owner, leaving);

  studio.atEnd(async () => {
    studio.stored.identityFile = await owner.post(`${pathOf(leaving)}/export`, { passphrase: PASSWORD });

    const missing = new Set(MOVED_ROWS.map(([name]) => name));
    for await (const line of openIdentityFile(studio.stored.identityFile, PASSWORD))
      missing.delete(Object.keys(line)[0]);
    if (missing.size > 0) throw new Error(`The moved company's file has no line for: ${[...missing].join(', ')}`);
  });
  keep(['/v1/retired-companies']);
}
