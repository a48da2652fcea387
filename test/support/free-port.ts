import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';

import { hasErrorCode } from '../../src/store/embedded/files.js';
import { isPortFree } from '../../src/store/embedded/port.js';

/** Above the ports of the embedded Postgres and zcatp2p's defaults, below the usual ephemeral ranges. */
const USUAL_RANGE = { first: 23_000, last: 32_767 };
const MIN_RANGE_SIZE = 1_000;
const ATTEMPTS = 1_000;

/**
 * A TCP port that is free, and stays so while a server on it is down: the kernel gives it to no outgoing connection,
 * and no other call returns it, in this process or another, for as long as this process lives.
 */
export async function freePort(): Promise<number> {
  const { first, last } = chooseRange();

  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const port = randomInt(first, last + 1);
    if ((await reserve(port)) && (await isPortFree(port, '127.0.0.1'))) return port;
  }

  throw new Error(`No free port from ${first} to ${last}`);
}

function chooseRange(): { first: number; last: number } {
  if (process.platform !== 'linux') return USUAL_RANGE;

  const [low = 0, high = 0] = readFileSync('/proc/sys/net/ipv4/ip_local_port_range', 'utf8').split(/\s+/).map(Number);
  const below = { first: USUAL_RANGE.first, last: Math.min(USUAL_RANGE.last, low - 1) };
  const above = { first: Math.max(USUAL_RANGE.first, high + 1), last: 65_535 };

  return [below, above].find(({ first, last }) => last - first >= MIN_RANGE_SIZE) ?? USUAL_RANGE;
}

/**
 * Holds the UDP port of the same number as a token, which is atomic and never goes stale. Linux has all of 127/8, so
 * there the token sits on an address of its own and a test can still bind that UDP port on 127.0.0.1.
 */
async function reserve(port: number): Promise<boolean> {
  const token = createSocket('udp4').unref();

  try {
    const listening = once(token, 'listening');
    token.bind(port, process.platform === 'linux' ? '127.0.0.99' : '127.0.0.1');
    await listening;

    return true;
  } catch (error) {
    token.close();

    if (hasErrorCode(error, 'EADDRINUSE', 'EACCES')) return false;
    throw error;
  }
}
