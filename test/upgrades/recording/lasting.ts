// What makes a recording hold on any later day.

/** What tells of a running process and not of what is stored. */
const PASSING = [
  'connected',
  'transport',
  'lastUsedAt',
  'nextAttemptAt',
  'heldUntil',
  'lastSeenAt',
  'bytesSent',
  'bytesReceived',
  'contentUrl',
  'knownAddresses',
];

/** Sentences for people, which a later version may reword. */
const PROSE = ['message'];

/** The lines of the worklist that an invoice is on change as its deadlines pass. */
export const BY_THE_DAY = ['today', 'lines'];

/** Nothing expires, though the API allows no such lifetimes, and no lane waits for its time to connect. */
export const TIMELESS = [
  "update lanes set reconnect_at = '2000-01-01' where reconnect_at is not null",
  ...['outbox', 'guest_links', 'invitations', 'user_links'].map(
    (table) => `update ${table} set expires_at = '2999-01-01'`,
  ),
  "update documents set expires_at = '2999-01-01' where status = 'queued'",
  "update webhooks set previous_secrets_expire_at = '{2999-01-01}' where sealed_previous_secret is not null",
];

/** An answer without the members, at any depth, that a later reading may find changed. */
export function lasting(answer, without: string[]) {
  const dropped = new Set([...PASSING, ...PROSE, ...without]);

  return JSON.parse(JSON.stringify(answer, (key, inner) => (dropped.has(key) ? undefined : inner)));
}
