import type { Schemas } from '../../client/index.js';
import { shortId } from '../companies/short-device-id.js';
import { actionNames, audit, fieldActionNames } from '../texts/audit.js';
import { guests } from '../texts/guests.js';
import { textFor } from '../texts/say.js';
import { words } from '../texts/words.js';

export type Entry = Schemas['AuditEntry'];

/** Their other fields, such as a status's reason, are part of the one change. */
const SINGLE_CHANGES = [
  'setInvoiceStatus',
  'decideOnPendingPeers',
  'actOnInvoices',
  'closeQuarter',
  'reopenQuarter',
  'addPayment',
  'addCollection',
  'recheckUser',
  'setSignInProvider',
];

export function actionNameOf({ action, changes }: Entry): string {
  const fields = changes ?? {};

  for (const [field, word] of Object.entries(textFor(fieldActionNames, action) ?? {})) {
    const name = field in fields ? word(fields[field], fields) : undefined;

    const hasOthers = Object.keys(fields).length > 1 && !SINGLE_CHANGES.includes(action);
    if (name !== undefined) return hasOthers ? audit.withOthers(name) : name;
  }

  const name = textFor(actionNames, action) ?? action;
  const { added, updated } = fields;

  return typeof added === 'number' && typeof updated === 'number'
    ? `${name}: ${audit.added(added)}, ${audit.updated(updated)}`
    : name;
}

/** The subject's name at the time, and its new one if the entry renamed it. A subject with no name shows its id. */
export function subjectNameOf({ action, subject, changes, createdId }: Entry): string | undefined {
  if (!subject) return undefined;

  const before = subject.name ?? subject.id;

  // Its subject is the tenant, and `name` is the provider's.
  if (action === 'setSignInProvider' && typeof changes?.name === 'string') return changes.name;

  // A user goes by an e-mail address, which no request changes.
  const after = createdId === null && subject.type !== 'user' ? (changes?.name ?? changes?.url) : undefined;

  return typeof after === 'string' && after !== before ? `${before} → ${after}` : before;
}

export function actorNameOf({ actor: { type, name } }: Entry): string {
  if (type === 'operator') return words.operator;
  if (type === 'guest_link') return guests.actor(name);
  if (type === 'provider') return audit.providerActor(name ?? '');
  if (type === 'peer') return audit.peerActor(shortId(name ?? ''));

  return type === 'api_key' ? `${words.apiKey}: ${name ?? ''}` : (name ?? '');
}
