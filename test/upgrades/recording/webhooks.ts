// The firm's webhooks: one with a previous secret and a call still to make, and one that has missed an event.
import { WebhookReceiver } from '../../support/webhook-receiver.js';
import type { Firm } from './firm.js';
import { until, type Studio } from './studio.js';

export async function recordWebhooks(studio: Studio, { api, ana, keep, sell }: Firm) {
  const gone = await WebhookReceiver.start(api, { events: ['document.received'] });
  const rotated = await WebhookReceiver.start(api, { events: ['document.filed'], companyId: ana.id, ordered: true });
  for (const hook of [gone, rotated]) studio.onClose(() => hook.close());

  gone.respond = (response) => response.writeHead(410).end();
  await sell('missed by a webhook');
  await until(async () => !(await api.get(`/v1/webhooks/${gone.id}`)).enabled);
  await api.post(`/v1/webhooks/${rotated.id}/rotate-secret`);

  studio.atEnd(() => ana.upload('a sale that no webhook has been told of', 'direction=outbound&filename=sale.txt'));
  keep(['/v1/webhooks']);
}
