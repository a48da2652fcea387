import { withinAccess, type AccessScope } from '../../accounts/access-scope.js';
import { pageArguments, toPage, type Page, type PageRequest } from '../../base/pages.js';
import { found, invalidField } from '../../base/problem.js';
import type { Webhook } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';

/** Headers that a user may not set: Valija's own, and those that control the HTTP connection. */
const RESERVED_HEADER =
  /^(webhook-|content-|proxy-)|^(host|connection|keep-alive|transfer-encoding|te|trailer|upgrade|expect|user-agent)$/;

export interface WebhookFields {
  url?: string;
  events?: string[] | null;
  companyId?: string | null;
  contentTypes?: string[] | null;
  ordered?: boolean;
  headers?: Record<string, string> | null;
}

/** An endpoint's present run of failures, with times in milliseconds. */
export interface Health {
  failures: number;
  failingSince: number;
  lastFailureAt: number;
  heldUntil: number;
}

export async function getWebhook({ prisma }: Store, tenantId: string, id: string): Promise<Webhook> {
  return found(await prisma.webhook.findFirst({ where: { tenantId, id } }), 'webhook');
}

/** With `companyId`: the endpoints that hear of that company, which are its own and those of the whole tenant. */
export async function listWebhooks(
  { prisma }: Store,
  access: AccessScope,
  query: PageRequest & { companyId?: string; enabled?: boolean },
): Promise<Page<Webhook>> {
  const { companyId, enabled } = query;
  const where = {
    ...withinAccess(access),
    OR: companyId === undefined ? undefined : [{ companyId }, { companyId: null }],
    disabledReason: enabled === undefined ? undefined : enabled ? null : { not: null },
  };

  return toPage(await prisma.webhook.findMany(pageArguments(where, query)), query);
}

export function headersOf({ vault }: Store, { id, sealedHeaders }: Webhook): Record<string, string> {
  return sealedHeaders ? (JSON.parse(vault.open(id, sealedHeaders).toString()) as Record<string, string>) : {};
}

/** Checks what a user gave, and turns it into columns. What was left out stays undefined. */
export function webhookColumns({ vault }: Store, id: string, fields: WebhookFields): Partial<Omit<Webhook, 'health'>> {
  const { url, companyId, ordered, events, contentTypes, headers } = fields;

  return {
    url,
    companyId,
    ordered,
    eventTypes: events === null ? [] : events,
    contentTypes: contentTypes === null ? [] : contentTypes?.map(checkedMediaType),
    sealedHeaders:
      headers && vault.seal(id, JSON.stringify(Object.fromEntries(Object.entries(headers).map(checkedHeader)))),
  };
}

function checkedMediaType(text: string): string {
  if (/^[\w.+-]+\/([\w.+-]+|\*)$/.test(text)) return text.toLowerCase();

  throw invalidField(
    { field: 'contentTypes', rule: 'malformed', value: text },
    `contentTypes: "${text}" is not a type such as application/xml or image/*.`,
  );
}

function checkedHeader([name, value]: [string, string]): [string, string] {
  if (!/^[a-z][\w-]{0,63}$/i.test(name) || !/^[ -~]*$/.test(value)) {
    throw invalidField(
      { field: 'headers', rule: 'malformed', value: name },
      'headers: a name has letters, digits and dashes, and a value only ASCII.',
    );
  }

  if (RESERVED_HEADER.test(name.toLowerCase()))
    throw invalidField({ field: 'headers', rule: 'not_allowed', value: name }, `headers: Valija sets ${name} itself.`);

  return [name.toLowerCase(), value];
}
