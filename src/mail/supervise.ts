import { deferred, untilAborted } from '../base/deferred.js';
import { MailServerError } from './errors.js';

const CHECK_EVERY_MS = 50;

export interface Bounds {
  /** A counter of the bytes that the server has sent. */
  receivedBytes: () => number;
  maxBytes: number;
  totalMs: number;
  silenceMs?: number;
  signal: AbortSignal | undefined;
}

/**
 * Waits for an exchange with a server. It rejects when the server takes too long or sends too much, which the
 * libraries' own limits on one answer do not catch. The caller must then close the connection.
 */
export async function supervise<Value>(exchange: Promise<Value>, bounds: Bounds): Promise<Value> {
  const { receivedBytes, maxBytes, totalMs, silenceMs = totalMs, signal } = bounds;
  const exceeded = deferred<never>();
  const fail = (message: string): void => exceeded.reject(new MailServerError('connect', message));

  const start = { atMs: performance.now(), bytes: receivedBytes() };
  let heard = start;

  const timer = setInterval(() => {
    const now = { atMs: performance.now(), bytes: receivedBytes() };
    if (now.bytes !== heard.bytes) heard = now;

    if (now.bytes - start.bytes > maxBytes) fail('The server sent far more than was asked for.');
    else if (now.atMs - heard.atMs > silenceMs) fail(`The server did not answer within ${silenceMs / 1000} s.`);
    else if (now.atMs - start.atMs > totalMs) fail(`The server did not finish within ${totalMs / 1000} s.`);
  }, CHECK_EVERY_MS);

  try {
    return await untilAborted(Promise.race([exchange, exceeded.promise]), signal);
  } finally {
    clearInterval(timer);
  }
}
