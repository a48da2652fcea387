import { Type, type Static } from 'typebox';
import { getAuditEntry, listAuditEntries } from '../../accounts/audit-log.js';
import { SUBJECT_TYPES } from '../../accounts/audit-subjects.js';
import { RECHECK_ACTION } from '../../accounts/providers/rechecks.js';
import { mapPage } from '../../base/pages.js';
import { PEER_ACTIONS } from '../../lifecycle/pairing/traces.js';
import type { AuditEntry } from '../../store/generated/client.js';
import type { App, GatewayContext } from '../context.js';
import { OpenQuery, PERIOD_FILTER, periodIn, TextFilter } from '../list-filters.js';
import { AnyObject, IdParams, ListOf, Named, Nullable, PAGE_QUERY, Time } from '../schemas.js';

const tags = ['Audit log'];

const EntrySchema = Named('AuditEntry', {
  id: Type.String(),
  at: Time,
  tenantId: Nullable(Type.String()),
  tenantName: Nullable(
    Type.String({ description: "Its name at the time. Only in the operator's entries, which outlast the tenant." }),
  ),
  actor: Type.Object({
    type: Type.String({
      description: '`operator`, `api_key`, `user`, `guest_link`, `provider`, or `peer`, whose name is its Device ID.',
    }),
    id: Nullable(Type.String()),
    name: Nullable(Type.String()),
  }),
  ip: Type.String(),
  action: Type.String({
    description: `The route's \`operationId\`; a guest's \`answerAsGuest\` or \`uploadAsGuest\`; a provider's \`${RECHECK_ACTION}\`; or a peer's ${PEER_ACTIONS.map((name) => `\`${name}\``).join(', ')}.`,
  }),
  subject: Nullable(
    Type.Object(
      {
        type: Type.String({ description: `One of ${SUBJECT_TYPES.map((type) => `\`${type}\``).join(', ')}.` }),
        id: Type.String(),
        name: Nullable(
          Type.String({ description: 'At the time. If the request renamed it, `changes` has the new name.' }),
        ),
      },
      { description: 'What was created, changed or downloaded. Null if that was no one thing.' },
    ),
  ),
  path: Type.String(),
  createdId: Nullable(Type.String()),
  changes: Nullable(AnyObject),
});

function show(entry: AuditEntry): Static<typeof EntrySchema> {
  const actor = { type: entry.actorType, id: entry.actorId, name: entry.actorName };
  const { subjectType: type, subjectId: id, subjectName: name } = entry;
  const subject = type === null || id === null ? null : { type, id, name };

  return {
    ...entry,
    actor,
    subject,
    at: entry.at.toISOString(),
    changes: entry.changes as Record<string, unknown> | null,
  };
}

export function auditLogRoutes(app: App, { queue: { store } }: GatewayContext): void {
  app.get(
    '/v1/audit-log',
    {
      schema: {
        operationId: 'listAuditEntries',
        tags,
        summary: 'Who changed or downloaded what, newest first',
        querystring: OpenQuery(PAGE_QUERY, {
          ...PERIOD_FILTER,
          action: TextFilter('One or several, with commas between.'),
          actorId: TextFilter('The user, API key or guest link that acted.'),
          subjectId: TextFilter('What was acted on.'),
          tenantId: TextFilter("For the operator: only this tenant's entries."),
        }),
        response: { 200: ListOf(EntrySchema) },
      },
    },
    async ({ caller, query }) =>
      mapPage(await listAuditEntries(store, caller?.tenantId, { ...query, period: periodIn(query) }), show),
  );

  app.get(
    '/v1/audit-log/:id',
    {
      schema: {
        operationId: 'getAuditEntry',
        tags,
        summary: 'Read an entry',
        params: IdParams,
        response: { 200: EntrySchema },
      },
    },
    async ({ caller, params }) => show(await getAuditEntry(store, caller?.tenantId, params.id)),
  );
}
