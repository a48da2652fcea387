import { untilAborted } from '../../base/deferred.js';
import { ConnectionClosedError, ConnectionTimedOutError, ProtocolError, type RefusalError } from '../errors.js';
import { DEFAULT_MAX_MESSAGE_BYTES, DEFAULT_TIMEOUTS, type Timeouts } from '../limits.js';
import {
  decodeClose,
  decodeError,
  decodeHello,
  encodeClose,
  encodeError,
  encodeHello,
  WHOLE_SESSION,
  type Hello,
} from '../wire/control.js';
import { deriveKey } from '../wire/encryption.js';
import { Capability, decodeHeader, FrameType, hasBit, HEADER_BYTES } from '../wire/frame.js';
import { ByteReader } from './byte-reader.js';
import { FrameBudget } from './frame-budget.js';
import { PayloadSource } from './payload-source.js';
import { Session } from './session.js';
import type { Link, SessionOptions } from './types.js';

/** Untrusted callers can send a HELLO too, so the first frame has a much lower size limit than later ones. */
const MAX_GREETING_BYTES = 16 * 1024;

const PLAIN_CAPABILITIES = Capability.lz4 | Capability.chacha20 | Capability.relay | Capability.ipv6;

/** Exchanges HELLOs with a peer that the caller trusts. The link is closed if that fails. */
export async function openSession(link: Link, options: SessionOptions, signal?: AbortSignal): Promise<Session> {
  const timeouts = { ...DEFAULT_TIMEOUTS, ...options.timeouts };
  const reader = new ByteReader(link.stream, timeouts.stallMs);
  const offersExtension = options.extension ?? true;
  const offered = offersExtension ? (options.features ?? []) : [];
  const frameKey = options.sharedKey && deriveKey(options.sharedKey);

  link.stream.write(
    encodeHello({
      deviceName: options.deviceName ?? '',
      clientName: options.clientName ?? 'valija',
      clientVersion: options.clientVersion ?? '',
      unixSeconds: Math.floor(Date.now() / 1000),
      capabilities: [...new Set(offered)].reduce(
        (bits, feature) => bits + Capability[feature],
        PLAIN_CAPABILITIES + (offersExtension ? Capability.valija + Capability.punch : 0),
      ),
    }),
  );

  let hello: Hello;
  try {
    hello = await untilAborted(readHello(reader, timeouts.helloMs, frameKey), signal);
  } catch (error) {
    link.stream.destroy();
    throw error;
  }

  const extended = offersExtension && hasBit(hello.capabilities, Capability.valija);

  return new Session(reader, hello, options.onMessage, {
    link,
    extended,
    features: new Set(offered.filter((feature) => extended && hasBit(hello.capabilities, Capability[feature]))),
    onQuery: options.onQuery,
    canPunch: offersExtension && hasBit(hello.capabilities, Capability.punch),
    compress: (options.compression ?? true) && hasBit(hello.capabilities, Capability.lz4),
    frameKey,
    maxMessageBytes: options.maxMessageBytes ?? DEFAULT_MAX_MESSAGE_BYTES,
    frameBudget: options.frameBudget ?? new FrameBudget(),
    sendLimiters: options.sendLimiters ?? [],
    receiveLimiters: options.receiveLimiters ?? [],
    timeouts,
  });
}

export interface RefuseOptions {
  /** Runs before the answer, with the caller's HELLO if it sent one. */
  onHello?: (hello: Hello | undefined) => Promise<void>;
  timeouts?: Partial<Timeouts>;
}

/**
 * Answers a caller with ERROR in place of HELLO. The caller learns the reason but not our device name, and sends no
 * DATA. Resolves when the link has closed.
 */
export async function refuseSession(link: Link, refusal: RefusalError, options: RefuseOptions = {}): Promise<void> {
  const timeouts = { ...DEFAULT_TIMEOUTS, ...options.timeouts };
  const reader = new ByteReader(link.stream, timeouts.stallMs);
  let deadline: NodeJS.Timeout | undefined;

  try {
    // The caller is refused in any case, so a missing or broken HELLO only means that we do not learn its name.
    const hello = await readHello(reader, timeouts.helloMs).catch(() => undefined);
    await options.onHello?.(hello);

    deadline = setTimeout(() => link.stream.destroy(), timeouts.closeMs);
    link.stream.end(Buffer.concat([encodeError(WHOLE_SESSION, refusal), encodeClose(refusal.reason)]));
    await reader.discardRest();
  } finally {
    clearTimeout(deadline);
    link.stream.destroy();
  }
}

async function readHello(reader: ByteReader, timeoutMs: number, frameKey?: Uint8Array): Promise<Hello> {
  const deadline = new AbortController();
  const timer = setTimeout(() => {
    deadline.abort(new ConnectionTimedOutError(`The peer sent no HELLO within ${timeoutMs / 1000} s.`));
  }, timeoutMs);

  try {
    return await untilAborted(readFirstFrame(reader, frameKey), deadline.signal);
  } finally {
    clearTimeout(timer);
  }
}

async function readFirstFrame(reader: ByteReader, frameKey?: Uint8Array): Promise<Hello> {
  const header = decodeHeader(await reader.read(HEADER_BYTES));
  const expected: number[] = [FrameType.hello, FrameType.error, FrameType.close];

  if (!expected.includes(header.type) || header.length > MAX_GREETING_BYTES) {
    throw new ProtocolError('The first frame is not a HELLO.');
  }

  const payload = await (await PayloadSource.open(reader, header, frameKey)).readSmall();

  if (header.type === FrameType.error) throw decodeError(payload).refusal;
  if (header.type === FrameType.close) throw new ConnectionClosedError(`The peer closed: ${decodeClose(payload)}`);

  return decodeHello(payload);
}
