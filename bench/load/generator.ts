import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { BalancedPool, Pool } from 'undici';
import type { Contender } from '../contenders/contender.js';
import { USUAL_CARGO } from './cargo.js';
import { post } from './post.js';
import type { Receiver } from './receiver.js';

export const CLIENTS = 64;

const STALL_MS = 60_000;

/** Lets the acknowledgements of one document finish, so that the next finds the contender idle. */
const IDLE_GAP_MS = 20;

export interface Load {
  contender: Contender;
  receiver: Receiver;
  documents: number;
  onArrival?: (arrived: number) => void;
}

/** Posts from all clients at once. Resolves to the seconds from the first POST to the last webhook. */
export async function flood({ contender, receiver, documents, onArrival }: Load): Promise<number> {
  return withClients(contender, CLIENTS, async (send, noteProgress) => {
    const { firstSerial, complete } = receiver.expect(
      documents,
      (arrived) => {
        noteProgress();
        onArrival?.(arrived);
      },
      contender.entrance.cargo,
    );

    const startedAt = performance.now();
    const [endedAt] = await Promise.all([complete, postAll(send, firstSerial, documents)]);

    return (endedAt - startedAt) / 1000;
  });
}

/** Posts from all clients at once, and does not wait for the webhooks. The receiver keeps a bad call's error. */
export async function enqueue({ contender, receiver, documents, onArrival }: Load): Promise<void> {
  const { firstSerial, complete } = receiver.expect(documents, onArrival, contender.entrance.cargo);
  void Promise.allSettled([complete]);

  await withClients(contender, CLIENTS, (send) => postAll(send, firstSerial, documents));
}

/** Posts one document at a time. Resolves to the milliseconds from each POST to its webhook. */
export async function trickle({ contender, receiver, documents }: Load): Promise<number[]> {
  return withClients(contender, 1, async (send) => {
    const durationsMs = [];

    for (let count = 0; count < documents; count++) {
      await delay(IDLE_GAP_MS);

      const { firstSerial, complete } = receiver.expect(1, undefined, contender.entrance.cargo);
      const startedAt = performance.now();
      const [endedAt] = await Promise.all([complete, send(firstSerial)]);

      durationsMs.push(endedAt - startedAt);
    }

    return durationsMs;
  });
}

async function postAll(send: (serial: number) => Promise<void>, firstSerial: number, documents: number): Promise<void> {
  let posted = 0;

  const client = async (): Promise<void> => {
    while (posted < documents) await send(firstSerial + posted++);
  };

  await Promise.all(Array.from({ length: CLIENTS }, client));
}

/** Runs `work` with keep-alive connections to the contender, and gives up if nothing moves. */
async function withClients<Result>(
  { name, entrance }: Contender,
  connections: number,
  work: (send: (serial: number) => Promise<void>, noteProgress: () => void) => Promise<Result>,
): Promise<Result> {
  const { origin, otherOrigins = [] } = entrance;
  const pool =
    otherOrigins.length > 0
      ? new BalancedPool([origin, ...otherOrigins], { connections })
      : new Pool(origin, { connections });
  let movedAt = performance.now();
  let accepted = 0;
  let watchdog: NodeJS.Timeout | undefined;

  const noteProgress = (): void => {
    movedAt = performance.now();
  };

  const send = async (serial: number): Promise<void> => {
    const { lane, filename, contentType, body } = (entrance.cargo ?? USUAL_CARGO).pack(serial);
    const route = entrance.routes[lane % entrance.routes.length] ?? '';
    const path = `/v1/documents?${route}&filename=${encodeURIComponent(filename)}`;
    const headers = {
      authorization: `Bearer ${entrance.token}`,
      'content-type': contentType,
      'idempotency-key': randomUUID(),
    };

    await post(pool, { path, headers, body }, 202);
    accepted++;
    noteProgress();
  };

  const stalled = new Promise<never>((_resolve, reject) => {
    watchdog = setInterval(() => {
      if (performance.now() - movedAt < STALL_MS) return;

      reject(new Error(`${name} stalled: no 202 and no webhook for ${STALL_MS / 1000} s, with ${accepted} accepted.`));
    }, 1000);
  });

  try {
    return await Promise.race([work(send, noteProgress), stalled]);
  } finally {
    clearInterval(watchdog);
    await pool.destroy();
  }
}
