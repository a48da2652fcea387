import { setTimeout as delay } from 'node:timers/promises';
import type { AuditRecord } from '../accounts/audit-record.js';
import type { Peer } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import { storable } from './network-state.js';

const POLL_MS = 100;

/** A finished test's result is reused until this long after its request, which bounds how often a peer is dialled. */
const REUSE_MS = 1000;

export const STEP_KINDS = [
  'worker',
  'peer',
  'lookup',
  'dial',
  'session',
  'identity',
  'certificate',
  'dns',
  'guard',
  'tls',
  'http',
  'message',
] as const;

export interface Step {
  /** What was tried. */
  step: string;
  outcome: 'ok' | 'failed' | 'skipped';
  /** What happened. */
  detail: string;
  /** What to do about it. */
  advice: string | null;
}

/** A step of a peer's test, with the facts that a program such as the dashboard needs to word it differently. */
export interface PeerStep extends Step {
  kind: (typeof STEP_KINDS)[number];
  /** The discovery server, the address, or the session's transport. */
  target: string | null;
  /** For a failed step, or an address that may not be dialled: the error code that a queued document would show. */
  code: string | null;
}

export interface ConnectionTest {
  peerId: string;
  companyId: string;
  deviceId: string;
  ok: boolean;
  steps: PeerStep[];
}

/** The workers, as the process that asks for a test sees them. */
export interface Testers {
  /** Tells them that a test is waiting. */
  notify(): void;
  /** How long to wait for one of them to take the test. */
  pickupMs: number;
  /** How long the test itself may then last. */
  deadlineMs: number;
}

export const PEER_REMOVED = unusablePeer('peer_removed', 'It has been deleted.', 'Add it again.');
export const PEER_PAUSED = unusablePeer('paused', 'It is paused here.', 'Resume it.');

const NO_WORKER: PeerStep = {
  kind: 'worker',
  target: null,
  code: null,
  step: 'Find a worker',
  outcome: 'failed',
  detail: 'No worker carried out the test.',
  advice: 'Check that a process with --role worker or all is running, and try again.',
};

/** Has a worker run the test, because the process that serves the API may see another network than the workers do. */
export async function testConnection(
  { sql }: Store,
  peer: Peer,
  workers: Testers,
  audit: AuditRecord,
): Promise<ConnectionTest> {
  const startedAt = performance.now();
  let steps: PeerStep[] | undefined;

  const request = sql`
    insert into connection_tests (peer_id, tenant_id) values (${peer.id}, ${peer.tenantId})
    on conflict (peer_id) do update set requested_at = now(), worker_id = null, steps = null
    where connection_tests.requested_at < now() - make_interval(secs => case
      when connection_tests.steps is null then ${(workers.pickupMs + workers.deadlineMs) / 1000}::float8
      else ${REUSE_MS / 1000}::float8
    end)`;
  await sql.batch([request, audit.statement(sql)]);

  while (!steps) {
    const [test] = await sql<{ workerId: string | null; steps: PeerStep[] | null }[]>`
      select worker_id, steps from connection_tests where peer_id = ${peer.id}`;
    const allowedMs = workers.pickupMs + (test?.workerId ? workers.deadlineMs : 0);

    steps = test?.steps ?? (performance.now() - startedAt > allowedMs ? [NO_WORKER] : undefined);
    if (!test?.workerId) workers.notify();
    if (!steps) await delay(POLL_MS);
  }

  return {
    peerId: peer.id,
    companyId: peer.companyId,
    deviceId: peer.deviceId ?? '',
    ok: steps.at(-1)?.outcome === 'ok',
    steps,
  };
}

/** Returns the ids of the peers to test. */
export async function takeConnectionTests({ sql }: Store, workerId: string, most: number): Promise<string[]> {
  const rows = await sql<{ peerId: string }[]>`
    update connection_tests set worker_id = ${workerId} where ctid = any(array(
      select ctid from connection_tests where worker_id is null order by requested_at limit ${most} for update skip locked
    ))
    returning peer_id`;

  return rows.map(({ peerId }) => peerId);
}

export async function answerConnectionTest(
  { sql }: Store,
  workerId: string,
  peerId: string,
  steps: PeerStep[],
): Promise<void> {
  await sql`
    update connection_tests set steps = ${storable(steps)}::text::jsonb
    where peer_id = ${peerId} and worker_id = ${workerId}`;
}

export async function forgetConnectionTests({ reportSql: sql }: Store): Promise<void> {
  await sql`delete from connection_tests where requested_at < now() - interval '1 minute'`;
}

export function passed(step: string, detail: string): Step {
  return { step, outcome: 'ok', detail, advice: null };
}

export function failed(step: string, detail: string, advice: string): Step {
  return { step, outcome: 'failed', detail, advice };
}

function unusablePeer(code: string, detail: string, advice: string): PeerStep {
  return { ...failed('Read the peer', detail, advice), kind: 'peer', target: null, code };
}
