// Links for people with no account: one through which an invoice was accepted, and one that has taken a file.
import { Guest } from '../../gateway/partners/guest.js';
import { pathOf } from '../../support/pairing.js';
import { ubl } from '../../support/register.js';
import type { Firm } from './firm.js';
import type { Studio } from './studio.js';

export async function recordGuests(studio: Studio, { api, ana, bruno, keep }: Firm) {
  const sale = await ana.upload(ubl({ number: 'G-1', buyer: { name: 'Fermín SL', taxId: 'B00000067' } }));
  const [viewLinks, uploadLinks] = [`/v1/documents/${sale.id}/guest-links`, `${pathOf(bruno)}/upload-links`];

  const view = await api.post(viewLinks, { name: 'Fermín' });
  const upload = await api.post(uploadLinks, { name: 'Suppliers', audience: 'supplier' });
  await api.delete(`/v1/guest-links/${(await api.post(uploadLinks, { name: 'Revoked', audience: 'client' })).id}`);

  const answers = [
    await new Guest(view.url).answer({ index: 0, status: 'accepted' }),
    await new Guest(upload.url).upload({ 'ticket.xml': ubl({ number: 'G-2' }) }),
  ];
  for (const { status, text } of answers) if (status >= 400) throw new Error(`A guest was answered ${status}: ${text}`);

  // What each page must go on showing.
  studio.stored.guestPages = { [new URL(view.url).pathname]: 'G-1', [new URL(upload.url).pathname]: 'Bruno' };
  keep([viewLinks, uploadLinks]);
}
