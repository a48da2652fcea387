import type { AuditRecord } from '../../accounts/audit-record.js';
import { recordedUrl } from '../../accounts/audit-subjects.js';
import { getCompany } from '../../accounts/companies.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { found, requireRoom } from '../../base/problem.js';
import { Prisma, type Webhook } from '../../store/generated/client.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import type { Lease } from '../lanes/lanes.js';
import { noteCallsMissed } from './missed-calls.js';
import { raiseFrom, webhookWants } from './raise.js';
import { newSecret, retireSecret } from './webhook-secrets.js';
import { getWebhook, webhookColumns, type Health, type WebhookFields } from './webhooks.js';

/** Higher than any real epoch, so that revoking with it ends every lease. */
const LAST_EPOCH = 2 ** 31;

/** `gone`: the endpoint answered 410. `failing`: no call has succeeded for five days. */
export type DisabledReason = 'gone' | 'failing' | 'manual';

/** Returns the endpoint and its secret. */
export async function addWebhook(
  { store }: QueueContext,
  tenantId: string,
  fields: WebhookFields & { url: string },
  audit: AuditRecord,
): Promise<[Webhook, string]> {
  const { prisma } = store;

  if (typeof fields.companyId === 'string') await getCompany(store, tenantId, fields.companyId);
  requireRoom(await prisma.webhook.count({ where: { tenantId } }), LIMITS.webhooksPerTenant, 'webhooks');

  const id = newId('wh');
  const columns = webhookColumns(store, id, { events: null, contentTypes: null, ...fields });
  const { secret, sealedSecret } = newSecret(store, id);
  audit.creates({ type: 'webhook', id, name: recordedUrl(fields.url) });

  const [webhook] = await prisma.$transaction([
    prisma.webhook.create({ data: { ...columns, id, tenantId, url: fields.url, sealedSecret } }),
    prisma.lane.create({ data: { id, tenantId, kind: 'webhook' } }),
    audit.write(),
  ]);

  return [webhook, secret];
}

/** Calls that are waiting go out under the new settings, and the endpoint's past failures are forgiven. */
export async function changeWebhook(
  queue: QueueContext,
  tenantId: string,
  id: string,
  { enabled, ...fields }: WebhookFields & { enabled?: boolean },
  audit: AuditRecord,
): Promise<Webhook> {
  const { store } = queue;
  const before = await getWebhook(store, tenantId, id);
  const { companyId } = fields;
  if (typeof companyId === 'string') await getCompany(store, tenantId, companyId);

  const columns = webhookColumns(store, id, fields);
  if (enabled === false) await disableWebhook(queue, before, 'manual', audit);

  // The waiting calls are about the old company. They are dropped, because a user who may see only the new company
  // could now point the endpoint at a URL of their own and receive them.
  if (typeof companyId === 'string' && companyId !== before.companyId) {
    const { reportSql: sql } = store;

    await whenUnlocked(store, tenantId, () =>
      sql.batch([
        lock(sql, 'events', [tenantId]),
        sql`update webhooks set company_id = ${companyId} where id = ${id}`,
        sql`
        delete from webhook_calls using events
        where lane_id = ${id} and events.id = event_id and events.company_id is distinct from ${companyId}`,
        audit.statement(sql),
      ]),
    );
  }

  const changes = { ...columns, health: Prisma.DbNull, disabledReason: enabled ? null : undefined };
  const changed = await restart(queue, id, () => changes, audit);

  if ([companyId, fields.events, fields.contentTypes].some((filter) => filter !== undefined))
    await forgetUnwanted(store, id);

  return changed;
}

/** For an endpoint that works again: ends its hold, and makes its retries for events from `since` on due now. */
export async function hurryWebhook(
  queue: QueueContext,
  id: string,
  since: Date,
  audit: AuditRecord,
): Promise<{ hurried: number; alreadyDue: number }> {
  const { store } = queue;
  const { reportSql: sql } = store;
  const now = store.now();

  // One statement counts both, so that a call which fails meanwhile is not counted twice.
  const rows = await sql<{ hurried: number; alreadyDue: number }[]>`
    with hurried as (
      update webhook_calls set due_at = ${now}
      where lane_id = ${id} and due_at > ${now} and ${callIsSince(sql, since)} returning position
    ),
    audited as (${audit.statement(sql, sql`exists (select from hurried)`)})
    select (select count(*)::int from hurried) as hurried, count(*)::int as already_due
    from webhook_calls where lane_id = ${id} and due_at <= ${now}`;
  const counts = onlyRow(rows);

  if (await store.prisma.webhook.count({ where: { id, health: { not: Prisma.DbNull } } }))
    await restart(queue, id, () => ({ health: Prisma.DbNull }), audit);
  else if (counts.hurried > 0) queue.jobs.scheduleLane(id);

  return counts;
}

/** In a statement about `webhook_calls`: whether the call's event happened at `since` or later. */
export function callIsSince(sql: Queryable, since: Date): Fragment {
  return sql`(select created_at from events where id = event_id) >= ${since}`;
}

/** For a day, calls are signed with the old secret too, also if it is rotated again. Returns the endpoint and its new secret. */
export async function rotateWebhookSecret(
  queue: QueueContext,
  tenantId: string,
  id: string,
  audit: AuditRecord,
): Promise<[Webhook, string]> {
  const { store } = queue;
  await getWebhook(store, tenantId, id);
  const { secret, sealedSecret } = newSecret(store, id);

  return [await restart(queue, id, (before) => ({ sealedSecret, ...retireSecret(store, before) }), audit), secret];
}

/** The endpoint's waiting calls count as missed, and so do all new ones. `queueMissedEvents` can make up for both. */
export async function disableWebhook(
  { store, signals }: QueueContext,
  { id, tenantId }: Webhook,
  reason: DisabledReason,
  audit?: AuditRecord,
): Promise<void> {
  const { reportSql: sql } = store;
  const data = sql`jsonb_build_object('id', id, 'companyId', company_id, 'url', url, 'reason', ${reason}::text)`;

  // The event is raised only if the endpoint is still enabled, so disabling it twice raises one. The endpoint's own
  // call for that event is dropped with its others.
  const { raised } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      locks: lock(sql, 'events', [tenantId]),
      raised: raiseFrom(
        sql,
        'webhook.disabled',
        sql`
        select tenant_id, company_id, ${data} from webhooks
        where id = ${id} and disabled_reason is null and ${reason !== 'manual'}`,
      ),
      disabled: sql`update webhooks set disabled_reason = ${reason} where id = ${id} and disabled_reason is null`,
      dropped: sql`
        with dropped as (delete from webhook_calls where lane_id = ${id} returning lane_id, event_id)
        ${sql.unsafe(noteCallsMissed('dropped'))}`,
      audited: audit?.statement(sql),
    }),
  );

  signals.wake(onlyRow(raised).calledLanes);
}

/** Deletes an endpoint and its waiting calls. The events stay in the feed. */
export async function removeWebhook(
  { store, signals }: QueueContext,
  tenantId: string,
  id: string,
  audit: AuditRecord,
): Promise<void> {
  const { reportSql: sql } = store;
  await getWebhook(store, tenantId, id);

  await whenUnlocked(store, tenantId, () =>
    sql.batch([
      lock(sql, 'events', [tenantId]),
      sql`delete from webhooks where id = ${id}`,
      sql`delete from lanes where id = ${id}`,
      sql`delete from webhook_calls where lane_id = ${id}`,
      sql`delete from missed_calls where webhook_id = ${id}`,
      audit.statement(sql),
    ]),
  );
  signals.revoke(id, LAST_EPOCH);

  await sql`delete from webhook_attempts where webhook_id = ${id}`;
}

export async function saveHealth({ sql }: Store, { laneId, epoch }: Lease, health: Health | null): Promise<void> {
  await sql`
    update webhooks set health = ${health && sql.json({ ...health })}
    where id = ${laneId} and exists (select from lanes where id = ${laneId} and epoch = ${epoch})`;
}

/** Takes the events that no longer pass an endpoint's filters off its list of missed ones. */
async function forgetUnwanted({ reportSql: sql }: Store, id: string): Promise<void> {
  await sql`
    delete from missed_calls using events, webhooks as webhook
    where webhook_id = ${id} and webhook.id = ${id} and events.id = event_id and not (
      (webhook.company_id is null or webhook.company_id is not distinct from events.company_id)
      and ${webhookWants(sql, sql`events`)}
    )`;
}

async function restart(
  { signals, jobs }: QueueContext,
  id: string,
  changesTo: (before: Webhook) => Prisma.WebhookUncheckedUpdateInput,
  audit: AuditRecord,
): Promise<Webhook> {
  const [webhook, lane] = await audit.commit(async (transaction) => {
    await transaction.$executeRaw`select from webhooks where id = ${id} for no key update`;
    const data = changesTo(found(await transaction.webhook.findUnique({ where: { id } }), 'webhook'));

    return [
      await transaction.webhook.update({ where: { id }, data }),
      await transaction.lane.update({ where: { id }, data: { epoch: { increment: 1 }, owner: null } }),
    ] as const;
  });

  signals.revoke(id, lane.epoch);
  jobs.scheduleLane(id);

  return webhook;
}
