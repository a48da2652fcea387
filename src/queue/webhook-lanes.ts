import { randomBytes } from 'node:crypto';
import { getCompany } from '../store/companies.js';
import type { Webhook } from '../store/generated/client.js';
import { newId } from '../store/ids.js';
import { LIMITS } from '../store/limits.js';
import { found, requireRoom } from '../store/problem.js';
import type { Store } from '../store/store.js';
import { lock } from './locks.js';
import type { Queue } from './queue.js';

const SECRET_BYTES = 32;
const LAST_EPOCH = 2 ** 31;

export interface WebhookFields {
  url: string;
  events?: string[] | null;
  companyId?: string | null;
}

export async function getWebhook({ prisma }: Store, tenantId: string, id: string): Promise<Webhook> {
  return found(await prisma.webhook.findFirst({ where: { tenantId, id } }), 'webhook');
}

/** Returns the endpoint and its secret. */
export async function addWebhook(
  { store }: Queue,
  tenantId: string,
  fields: WebhookFields,
): Promise<[Webhook, string]> {
  const { prisma, vault } = store;
  const { url, events, companyId } = fields;

  if (typeof companyId === 'string') await getCompany(store, tenantId, companyId);
  requireRoom(await prisma.webhook.count({ where: { tenantId } }), LIMITS.webhooksPerTenant, 'webhooks');

  const id = newId('wh');
  const secret = randomBytes(SECRET_BYTES);

  const [webhook] = await prisma.$transaction([
    prisma.webhook.create({
      data: { id, tenantId, companyId, url, eventTypes: events ?? [], sealedSecret: vault.seal(id, secret) },
    }),
    prisma.lane.create({ data: { id, tenantId, kind: 'webhook' } }),
  ]);

  return [webhook, `whsec_${secret.toString('base64')}`];
}

/** Calls that are waiting go to the new URL. */
export async function changeWebhook(
  { store, signals }: Queue,
  tenantId: string,
  id: string,
  { url, events, companyId }: Partial<WebhookFields>,
): Promise<Webhook> {
  const { prisma } = store;

  await getWebhook(store, tenantId, id);
  if (typeof companyId === 'string') await getCompany(store, tenantId, companyId);

  const [webhook, lane] = await prisma.$transaction([
    prisma.webhook.update({ where: { id }, data: { url, companyId, eventTypes: events === null ? [] : events } }),
    prisma.lane.update({ where: { id }, data: { epoch: { increment: 1 }, owner: null } }),
  ]);

  signals.revoke(id, lane.epoch);

  return webhook;
}

/** Its waiting calls go with it. The events stay in the feed. */
export async function removeWebhook({ store, signals }: Queue, tenantId: string, id: string): Promise<void> {
  const { slowSql: sql } = store;
  await getWebhook(store, tenantId, id);

  await sql.batch([
    lock(sql, 'events', [tenantId]),
    sql`delete from webhooks where id = ${id}`,
    sql`delete from lanes where id = ${id}`,
  ]);
  signals.revoke(id, LAST_EPOCH);

  await sql`delete from webhook_calls where lane_id = ${id}`;
  await sql`delete from webhook_attempts where webhook_id = ${id}`;
}
