import type { FastifyRequest } from 'fastify';
import { writeAuditRecord } from '../accounts/audit-log.js';
import type { Actor } from '../accounts/callers.js';
import { printable } from '../base/text.js';
import type { Prisma } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { App } from './context.js';

const OPERATOR: Actor = { type: 'operator', id: null, name: null };
const MAX_IP_LENGTH = 64;

/** The fields whose values are recorded. Others are recorded only as "(set)", so a new secret field cannot leak. */
const SHOWN_FIELDS = new Set([
  ...['name', 'taxId', 'deviceId', 'addresses', 'paused', 'allowedNetworks', 'compression', 'port', 'peer'],
  ...[
    'sendBytesPerSecond',
    'receiveBytesPerSecond',
    'events',
    'contentTypes',
    'ordered',
    'enabled',
    'eventId',
    'since',
  ],
  ...['companyId', 'companyIds', 'scopes', 'expiresAt', 'email', 'role'],
  ...['status', 'paidOn', 'index', 'documentIds', 'peerDeviceId', 'until', 'sendingPaused'],
  ...['retentionDays', 'suspended', 'requestsPerSecond', 'maxBacklog', 'maxStorageBytes'],
]);

/** Writes an audit record for each successful change through this Fastify scope, before the answer is sent. */
export function auditChanges(app: App, store: Store): void {
  app.addHook('onSend', async (request, reply, payload) => {
    if (reply.statusCode >= 300 || changesNothing(request)) return;

    const created = reply.statusCode === 201 ? (JSON.parse(String(payload)) as { id?: string }) : {};
    await audit(store, request, created.id);
  });
}

function changesNothing({ method, query, routeOptions }: FastifyRequest): boolean {
  const { operationId, querystring } = routeOptions.schema ?? {};

  // Only a route whose query schema has `dryRun` turns it into a boolean, so it cannot hide a change elsewhere.
  const isDryRun = querystring !== undefined && (query as { dryRun?: unknown }).dryRun === true;

  return method === 'GET' || method === 'HEAD' || operationId === 'readLink' || isDryRun;
}

export async function audit(store: Store, request: FastifyRequest, createdId?: string): Promise<void> {
  const { caller, routeOptions } = request;

  await writeAuditRecord(store, {
    tenantId: caller?.tenantId ?? (await tenantActedOn(store, request, createdId)),
    actor: caller?.actor ?? OPERATOR,
    action: routeOptions.schema?.operationId ?? request.method,
    path: printable(request.url.split('?')[0] ?? ''),
    createdId: createdId ?? null,
    changes: changesOf(request),
    ip: printable(request.ip, MAX_IP_LENGTH),
  });
}

/**
 * The tenant that an operator's request acted on, so that the record shows in that tenant's audit log. A deleted tenant
 * gives null, or the record of its deletion would be purged with it.
 */
async function tenantActedOn({ prisma }: Store, request: FastifyRequest, createdId?: string): Promise<string | null> {
  const { id = createdId } = request.params as { id?: string };
  if (id === undefined) return null;

  const tenant = await prisma.tenant.findFirst({
    where: { deletedAt: null, OR: [{ id }, { companies: { some: { id } } }] },
  });

  return tenant?.id ?? null;
}

function changesOf({ body, routeOptions }: FastifyRequest): Prisma.InputJsonObject | undefined {
  // A body that the route has no schema for was neither checked nor used.
  if (!routeOptions.schema?.body) return undefined;

  const shown = ([name, value]: [string, Prisma.InputJsonValue]): [string, Prisma.InputJsonValue] => {
    // Only the origin is recorded, because a webhook URL's path may hold a secret.
    if (name === 'url' && typeof value === 'string') return [name, new URL(value).origin];

    return [name, SHOWN_FIELDS.has(name) ? value : '(set)'];
  };

  return Object.fromEntries(Object.entries(body as Record<string, Prisma.InputJsonValue>).map(shown));
}
