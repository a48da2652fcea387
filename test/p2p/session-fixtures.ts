import { createHash } from 'node:crypto';
import { onTestFinished } from 'vitest';
import { generateIdentity, openSession } from '../../src/p2p/index.js';
import { readWholeBody } from '../../src/p2p/session/requests.js';
import { memoryLinks } from '../../src/p2p/transport/memory-link.js';
import { encodeHello } from '../../src/p2p/wire/control.js';
import { FrameReader } from '../support/plain-peer-wire.js';

export const [ana, bruno] = [await generateIdentity(), await generateIdentity()];

export const text = (words) => ({ contentType: 'text/plain', data: Buffer.from(words) });

export function document(id, data) {
  const sha256 = createHash('sha256').update(data).digest('hex');

  return { contentType: 'application/xml', data: Buffer.from(data), document: { id, sha256 } };
}

/** A handler that keeps what it gets in its `received`. */
export function collector() {
  const received = [];
  const onMessage = async (message) => {
    const entry = { ...message, data: undefined };
    entry.data = await readWholeBody(message, Infinity);
    received.push(entry);
  };

  return { received, onMessage };
}

/** Two sessions joined in memory. */
export async function sessionPair(nearOptions = {}, farOptions = {}) {
  const [outbound, inbound] = memoryLinks(ana, bruno);
  const { received, onMessage } = collector();

  const [near, far] = await Promise.all([
    openSession(outbound, { onMessage: async () => undefined, ...nearOptions }),
    openSession(inbound, { onMessage, ...farOptions }),
  ]);
  onTestFinished(() => [near, far].forEach((session) => session.destroy()));

  return { near, far, received };
}

/** A session whose peer is the test itself, which writes bytes to `wire` and finds the session's frames in `frames`. */
export async function sessionWithWire(options = {}, capabilities = 0x8000_0003) {
  const [outbound, { stream: wire }] = memoryLinks(ana, bruno);
  const { received, onMessage } = collector();
  const frames = [];
  const reader = new FrameReader();

  wire.on('data', (chunk) => frames.push(...reader.read(chunk)));
  wire.on('end', () => wire.end());
  wire.on('error', () => undefined);
  wire.write(encodeHello({ deviceName: '', clientName: '', clientVersion: '', unixSeconds: 0, capabilities }));

  const session = await openSession(outbound, { onMessage, ...options });
  onTestFinished(() => session.destroy());

  return { session, wire, frames, received };
}
