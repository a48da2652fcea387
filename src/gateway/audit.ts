import type { FastifyRequest } from 'fastify';
import { AuditRecord } from '../accounts/audit-record.js';
import { findSubject, recordedUrl, type FoundSubject } from '../accounts/audit-subjects.js';
import type { Actor } from '../accounts/callers.js';
import { printable } from '../base/text.js';
import type { Prisma } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { App } from './context.js';
import { DEFAULT_AS2_OPTIONS } from '../base/as2/options.js';
import { BookChoicesBody, BookSettingsBody } from './routes/books/schemas.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** For the function that makes the request's change, which must add it to its commit. A GET has none. */
    audit: AuditRecord;
  }
}

const OPERATOR: Actor = { type: 'operator', id: null, name: null };
export const MAX_IP_LENGTH = 64;

/** These change nothing, and are POSTs only because they need a body. */
const READING_POSTS = new Set<string | undefined>([
  'readLink',
  'readImportColumns',
  'previewAs2Certificate',
  'previewInvitation',
  'startProviderSignIn',
  'setUpTwoStep',
]);

/** Any stranger can make this request, which must not be able to fill a log. Using the link that it mails is recorded. */
const UNRECORDED_POST = 'requestPasswordLink';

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
  ...[
    'companyId',
    'companyIds',
    'scopes',
    'expiresAt',
    'email',
    'role',
    'language',
    'channel',
    'mailAliases',
    'peerId',
  ],
  ...[
    'direction',
    'kind',
    'party',
    'series',
    'number',
    'issueDate',
    'dueDate',
    'currency',
    'taxes',
    'withholding',
    'account',
  ],
  ...['status', 'paidOn', 'index', 'recordTaxId', 'documentIds', 'peerDeviceId', 'until', 'sendingPaused'],
  ...['host', 'security', 'login', 'username', 'fromAddress', 'sendMail', 'maxMailsPerHour'],
  ...['audience', 'days', 'frequency', 'outstanding'],
  ...['id', 'keyBits', 'validDays', ...Object.keys(DEFAULT_AS2_OPTIONS)],
  ...['address', 'folder', 'authservId', 'decision', 'always', 'block', 'allFromSender', 'approve'],
  ...['fileIds', 'fromCompanyId'],
  ...['introducer', 'skipIntroductionRemovals', 'vouching', 'visibility'],
  ...['expectedTaxId', 'confirmTaxId', 'replacesPeerId', 'othersReplacesPeerId', 'useDeclared', 'ids'],
  ...['effectiveOn', 'date', 'amount', 'action', 'confirmWarnings', 'year', 'quarter'],
  ...Object.keys({ ...BookSettingsBody.properties, ...BookChoicesBody.properties }),
  ...[
    'requiresTwoStep',
    'rules',
    'issuer',
    'clientId',
    'groupsClaim',
    'startTls',
    'bindDn',
    'baseDn',
    'loginAttribute',
  ],
  ...['reference', 'onInvoice', 'offline'],
  ...['timeZone', 'answerDays', 'holidays', 'worklistFrom'],
  ...['retentionDays', 'suspended', 'requestsPerSecond', 'maxBacklog', 'maxStorageBytes'],
]);

/** Gives each request of this Fastify scope that may change something its `audit`. */
export function auditChanges(app: App, store: Store): void {
  app.decorateRequest('audit');

  app.addHook('preHandler', async (request) => {
    if (!leavesNoEntry(request)) request.audit = await recordOf(store, request);
  });

  // This is for a request that succeeded with nothing to change. Any other has its entry already, so a failure here must
  // not make its change look undone.
  app.addHook('onSend', async (request, reply) => {
    if (reply.statusCode >= 300 || leavesNoEntry(request) || isDryRun(request)) return;

    await request.audit.write().catch((error: unknown) => {
      request.log.warn({ err: error }, 'If this request changed nothing, the audit log lacks its entry');
    });
  });
}

/** Writes a request's entry at once, as a download does before its first byte. */
export async function audit(store: Store, request: FastifyRequest): Promise<void> {
  await (await recordOf(store, request)).write();
}

function leavesNoEntry({ method, routeOptions }: FastifyRequest): boolean {
  const id = routeOptions.schema?.operationId;

  return method === 'GET' || method === 'HEAD' || READING_POSTS.has(id) || id === UNRECORDED_POST;
}

function isDryRun({ query, routeOptions }: FastifyRequest): boolean {
  // Only a route whose query schema has `dryRun` turns it into a boolean, so it cannot hide a change elsewhere.
  return routeOptions.schema?.querystring !== undefined && (query as { dryRun?: unknown }).dryRun === true;
}

async function recordOf(store: Store, request: FastifyRequest): Promise<AuditRecord> {
  const { caller, routeOptions } = request;
  const found = await subjectOf(store, request);

  return new AuditRecord(store, {
    // What the operator does to a tenant shows in that tenant's log too. Those entries outlast it, and so keep its name.
    tenantId: caller?.tenantId ?? found?.tenant.id ?? null,
    tenantName: caller ? null : (found?.tenant.name ?? null),
    actor: caller?.actor ?? OPERATOR,
    action: routeOptions.schema?.operationId ?? request.method,
    path: printable(request.url.split('?')[0] ?? ''),
    subject: found?.subject,
    changes: changesOf(request),
    createsOne: 201 in ((routeOptions.schema?.response as object | undefined) ?? {}),
    ip: printable(request.ip, MAX_IP_LENGTH),
  });
}

/** It is looked up before the change, which may rename or delete it. */
async function subjectOf(store: Store, request: FastifyRequest): Promise<FoundSubject | undefined> {
  const id = subjectIdOf(request);
  const found = id === undefined ? undefined : await findSubject(store, id, invoiceIndexOf(request));

  return request.caller && request.caller.tenantId !== found?.tenant.id ? undefined : found;
}

/** The last id in the path, but for a payment's, which names no row. Without one: the caller's own user or tenant, or the company that the request is limited to. */
function subjectIdOf({ params, query, body, caller, routeOptions }: FastifyRequest): string | undefined {
  const { url = '', schema } = routeOptions;

  const { paymentId: _, ...ids } = params as Record<string, unknown>;

  if (url.includes('/:')) return Object.values(ids).findLast((value) => typeof value === 'string');
  if (url.startsWith('/v1/auth/')) return caller?.actor.id ?? undefined;
  if (/^\/v1\/(tenant$|mail-server|sign-in-settings)/.test(url)) return caller?.tenantId;

  // Only a part of the request that has a schema has been checked.
  const fields = { ...(schema?.querystring ? (query as object) : {}), ...(schema?.body ? (body as object) : {}) };

  return 'companyId' in fields && typeof fields.companyId === 'string' ? fields.companyId : undefined;
}

function invoiceIndexOf({ params, body, routeOptions }: FastifyRequest): number | undefined {
  const fields = { ...(routeOptions.schema?.body ? (body as object) : {}), ...(params as object) };

  return 'index' in fields && typeof fields.index === 'number' ? fields.index : undefined;
}

function changesOf({ body, routeOptions }: FastifyRequest): Prisma.InputJsonObject | undefined {
  // A body that the route has no schema for was neither checked nor used.
  if (!routeOptions.schema?.body) return undefined;

  const shown = (name: string, value: unknown): unknown => {
    if (name === 'url' && typeof value === 'string') return recordedUrl(value);
    if (['as2', 'oidc', 'ldap'].includes(name)) return shownFields(value as object, shown);

    // Null is no secret, and taking a secret away must not read like setting it.
    return SHOWN_FIELDS.has(name) || value === null ? value : '(set)';
  };

  return shownFields(body as object, shown);
}

function shownFields(fields: object, shown: (name: string, value: unknown) => unknown): Prisma.InputJsonObject {
  const entries = Object.entries(fields).map(([name, value]) => [name, shown(name, value)]);

  return Object.fromEntries(entries) as Prisma.InputJsonObject;
}
