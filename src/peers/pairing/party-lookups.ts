// A question to an introducer goes through Postgres, because only the worker that holds its session can put it.
import { setTimeout as delay } from 'node:timers/promises';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import type { Peer } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import type { ListedParty, PartyQuestion } from './vouching.js';

const POLL_MS = 50;
const MINUTE_SECONDS = 60;

/** `not_a_member`: it does not vouch for the company. `unsupported`: its gateway has no resolver. */
export const LOOKUP_OUTCOMES = ['answered', 'not_a_member', 'unsupported', 'no_answer', 'offline'] as const;

export interface LookupAnswer {
  outcome: (typeof LOOKUP_OUTCOMES)[number];
  parties: ListedParty[];
}

/** The workers, as the process that asks sees them. */
export interface Askers {
  /** Tells them that a question is waiting. */
  notify(): void;
  deadlineMs: number;
}

export async function askIntroducer(
  { sql }: Store,
  { id: peerId, tenantId }: Peer,
  question: PartyQuestion,
  workers: Askers,
): Promise<LookupAnswer> {
  const id = newId('ask');
  const givesUpAtMs = performance.now() + workers.deadlineMs;

  const [, asked] = await sql.batch([
    sql`select from peers where id = ${peerId} for no key update`,
    sql`
      insert into party_lookups (id, tenant_id, peer_id, question)
      select ${id}, ${tenantId}, id, ${sql.json({ ...question })} from peers where id = ${peerId} and (
        select count(*) from party_lookups
        where peer_id = ${peerId} and requested_at between now() - interval '1 minute' and now() + interval '1 minute'
      ) < ${LIMITS.lookups.perMinute}
      returning id`,
  ]);

  if (asked.length === 0) {
    throw new Problem('rate_limited', `A company may ask its introducers ${LIMITS.lookups.perMinute} times a minute.`, {
      retryAfterSeconds: MINUTE_SECONDS,
    });
  }

  for (let isTaken = false; performance.now() < givesUpAtMs;) {
    if (!isTaken) workers.notify();
    await delay(POLL_MS);

    const [lookup] = await sql<{ isTaken: boolean; answer: LookupAnswer | null }[]>`
      select is_taken, answer from party_lookups where id = ${id}`;
    if (lookup?.answer) return lookup.answer;

    isTaken = lookup?.isTaken ?? true;
  }

  return { outcome: 'no_answer', parties: [] };
}

export function takeLookups(
  { sql }: Store,
  peerIds: string[],
): Promise<{ id: string; peerId: string; question: PartyQuestion }[]> {
  return sql`
    update party_lookups set is_taken = true where id = any(array(
      select id from party_lookups where peer_id = any(${peerIds}) and not is_taken for update skip locked
    ))
    returning id, peer_id, question`;
}

export async function answerLookup({ sql }: Store, id: string, answer: LookupAnswer): Promise<void> {
  await sql`update party_lookups set answer = ${JSON.stringify(answer)}::text::jsonb where id = ${id}`;
}

export async function forgetLookups({ reportSql: sql }: Store): Promise<void> {
  await sql`
    delete from party_lookups where requested_at not between now() - interval '1 minute' and now() + interval '1 minute'`;
}
