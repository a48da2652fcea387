// Why a peer's latest message was refused. The sender learns it from the MDN, and the company from this note.
// The note is kept in the column `peers.as2`, so that a change of the settings, which may be the remedy, drops it.
import type { As2Error } from '../../as2/index.js';
import { printable } from '../../base/text.js';
import type { Store } from '../../store/store.js';

const MESSAGE_CHARS = 500;

/** A refusal for the same reason is not noted again within this time, so a flood of them costs no writes. */
const QUIET_MS = 60_000;

export interface As2Refusal {
  code: string;
  message: string;
  at: string;
}

/** A peer as it was read when its message came. */
interface CallingPeer {
  route: { peerId: string };
  revision: number;
  lastRefusal: As2Refusal | null;
}

export function lastRefusalOf({ as2 }: { as2: unknown }): As2Refusal | null {
  return (as2 as { lastRefusal?: As2Refusal } | null)?.lastRefusal ?? null;
}

/** Keeps only what the sender is told too. The error's `cause` tells failures to decrypt apart, and stays in the log. */
export async function noteRefusal(store: Store, peer: CallingPeer, { code, message }: As2Error): Promise<void> {
  const { sql } = store;
  const { route, revision, lastRefusal: earlier } = peer;
  const now = store.now();
  if (earlier?.code === code && now.getTime() - Date.parse(earlier.at) < QUIET_MS) return;

  const lastRefusal = { code, message: printable(message, MESSAGE_CHARS), at: now.toISOString() };

  await sql`
    update peers set as2 = as2 || ${sql.json({ lastRefusal })}::jsonb
    where id = ${route.peerId} and channel = 'as2' and revision = ${revision}`;
}

export async function forgetRefusal({ sql }: Store, { route, lastRefusal }: CallingPeer): Promise<void> {
  if (!lastRefusal) return;

  await sql`update peers set as2 = as2 - 'lastRefusal' where id = ${route.peerId} and channel = 'as2'`;
}
