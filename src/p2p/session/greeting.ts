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
import { Capability, decodeHeader, encodeFrame, FrameType, hasBit, HEADER_BYTES } from '../wire/frame.js';
import { ByteReader } from './byte-reader.js';
import { FrameBudget } from './frame-budget.js';
import { PayloadSource } from './payload-source.js';
import { Session } from './session.js';
import type { Link, SessionOptions } from './types.js';

/** Untrusted callers can send a HELLO too, so the first frame has a much lower size limit than later ones. */
const MAX_GREETING_BYTES = 16 * 1024;

const PLAIN_CAPABILITIES = Capability.lz4 | Capability.chacha20 | Capability.relay | Capability.ipv6;

/** What a caller has said before it has had any HELLO. Pass it on to `openSession` or `refuseSession`. */
export interface HeardCaller {
  reader: ByteReader;
  /** Undefined if it was missing or broken. Such a caller can only be refused. */
  hello: Hello | undefined;
  card?: Buffer;
}

/** Exchanges HELLOs with a peer that the caller trusts. The link is closed if that fails. */
export async function openSession(
  link: Link,
  options: SessionOptions,
  signal?: AbortSignal,
  heard?: HeardCaller,
): Promise<Session> {
  const timeouts = { ...DEFAULT_TIMEOUTS, ...options.timeouts };
  const reader = heard?.reader ?? new ByteReader(link.stream, timeouts.stallMs);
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
    const showCard = offered.includes('card') && link.direction === 'outbound' ? options.card : undefined;

    hello =
      heard?.hello ?? (await untilAborted(inTime(awaitHello(link, reader, frameKey, showCard), timeouts), signal));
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

/** Reads an unknown caller's HELLO and, if the caller has the feature `card`, asks for its card. It tells the caller nothing. */
export async function hearCaller(link: Link, given: Partial<Timeouts> = {}): Promise<HeardCaller> {
  const timeouts = { ...DEFAULT_TIMEOUTS, ...given };
  const heard = await hearHello(link, timeouts);
  const { capabilities = 0 } = heard.hello ?? {};
  if (!hasBit(capabilities, Capability.valija) || !hasBit(capabilities, Capability.card)) return heard;

  link.stream.write(encodeFrame(FrameType.cardRequest));

  // Without its card the caller is a stranger like any other.
  const card = await inTime(readGreeting(heard.reader, [FrameType.card]), timeouts).catch(() => undefined);

  return { ...heard, card: card?.payload };
}

export interface RefuseOptions {
  heard?: HeardCaller;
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
  let deadline: NodeJS.Timeout | undefined;

  try {
    const { reader, hello } = options.heard ?? (await hearHello(link, timeouts));
    await options.onHello?.(hello);

    deadline = setTimeout(() => link.stream.destroy(), timeouts.closeMs);
    link.stream.end(Buffer.concat([encodeError(WHOLE_SESSION, refusal), encodeClose(refusal.reason)]));
    await reader.discardRest();
  } finally {
    clearTimeout(deadline);
    link.stream.destroy();
  }
}

/** A missing or broken HELLO only means that we do not learn the name of a caller that is refused in any case. */
async function hearHello(link: Link, timeouts: Timeouts): Promise<HeardCaller> {
  const reader = new ByteReader(link.stream, timeouts.stallMs);

  return { reader, hello: await inTime(awaitHello(link, reader), timeouts).catch(() => undefined) };
}

async function awaitHello(
  link: Link,
  reader: ByteReader,
  frameKey?: Uint8Array,
  showCard?: () => Promise<Buffer>,
): Promise<Hello> {
  const expected = showCard ? [FrameType.hello, FrameType.cardRequest] : [FrameType.hello];
  const { type, payload } = await readGreeting(reader, expected, frameKey);
  if (type === FrameType.hello) return decodeHello(payload);

  link.stream.write(encodeFrame(FrameType.card, await showCard?.()));

  return awaitHello(link, reader, frameKey);
}

/** A frame that comes before the session. ERROR and CLOSE are thrown. */
async function readGreeting(
  reader: ByteReader,
  expected: number[],
  frameKey?: Uint8Array,
): Promise<{ type: number; payload: Buffer }> {
  const header = decodeHeader(await reader.read(HEADER_BYTES));

  if (![...expected, FrameType.error, FrameType.close].includes(header.type) || header.length > MAX_GREETING_BYTES) {
    throw new ProtocolError('The first frame is not a HELLO.');
  }

  const payload = await (await PayloadSource.open(reader, header, frameKey)).readSmall();

  if (header.type === FrameType.error) throw decodeError(payload).refusal;
  if (header.type === FrameType.close) throw new ConnectionClosedError(`The peer closed: ${decodeClose(payload)}`);

  return { type: header.type, payload };
}

async function inTime<Result>(reading: Promise<Result>, { helloMs }: Timeouts): Promise<Result> {
  const deadline = new AbortController();
  const timer = setTimeout(() => {
    deadline.abort(new ConnectionTimedOutError(`The peer sent no HELLO within ${helloMs / 1000} s.`));
  }, helloMs);

  try {
    return await untilAborted(reading, deadline.signal);
  } finally {
    clearTimeout(timer);
  }
}
