import { EventEmitter } from 'node:events';
import { deferred, untilAborted } from '../../base/deferred.js';
import { asError } from '../../base/errors.js';
import { ConnectionClosedError, ProtocolError, RefusalError } from '../errors.js';
import type { DeviceId } from '../identity/device-id.js';
import {
  decodeClose,
  decodeDataAck,
  decodeError,
  decodeProgress,
  decodePunch,
  encodeClose,
  encodeError,
  encodePunch,
  PONG,
  WHOLE_SESSION,
  type Hello,
  type Punch,
} from '../wire/control.js';
import { decodeHeader, Flag, FrameType, hasBit, HEADER_BYTES, type Feature, type FrameHeader } from '../wire/frame.js';
import type { ByteReader } from './byte-reader.js';
import { DataReceiver } from './data-receiver.js';
import { DataSender, offsetOf, sizeOf } from './data-sender.js';
import { Dispatcher } from './dispatcher.js';
import { FrameWriter } from './frame-writer.js';
import { requireEncryption } from './packing.js';
import { PayloadSource } from './payload-source.js';
import { Queries } from './queries.js';
import { OpenRequests, type ResponseMessage } from './requests.js';
import type { Acknowledgement, Link, MessageHandler, OutgoingMessage, SentMessage, SessionSettings } from './types.js';
import { Unacknowledged } from './unacknowledged.js';

const LAST_MESSAGE_ID = 0xffff_ffff;

export type SessionState = 'connecting' | 'connected' | 'disconnecting' | 'disconnected' | 'error';

/** A conversation with one peer, in both directions. `openSession` makes one. */
export class Session extends EventEmitter<{ state: [SessionState]; punch: [Punch] }> {
  readonly link: Link;
  /** What the peer says about itself. */
  readonly hello: Hello;
  /** Whether both sides speak Valija's extension. */
  readonly extended: boolean;
  /** Those that both sides offer. */
  readonly features: ReadonlySet<Feature>;
  readonly connectedAt = new Date();
  /** The same moment by `performance.now()`, for durations that a change of the clock must not alter. */
  readonly connectedAtMs = performance.now();
  /** Resolves, and never rejects, with why the session ended. */
  readonly closed: Promise<Error>;

  readonly #settings: SessionSettings;
  readonly #reader: ByteReader;
  readonly #writer: FrameWriter;
  readonly #unacknowledged: Unacknowledged;
  readonly #dispatcher: Dispatcher;
  readonly #sender: DataSender;
  readonly #receiver: DataReceiver;
  readonly #requests: OpenRequests;
  readonly #queries: Queries;
  readonly #closing = new AbortController();
  readonly #closed = deferred<Error>();
  #state: SessionState = 'connected';
  #turn: Promise<unknown> = Promise.resolve();
  #lastMessageId = 0;
  #farewell: Promise<void> | undefined;
  #closeTimer: NodeJS.Timeout | undefined;

  constructor(reader: ByteReader, hello: Hello, onMessage: MessageHandler, settings: SessionSettings) {
    super();

    this.link = settings.link;
    this.hello = hello;
    this.extended = settings.extended;
    this.features = settings.features;
    this.closed = this.#closed.promise;

    this.#settings = settings;
    this.#reader = reader;
    this.#writer = new FrameWriter(settings.link.stream, settings.timeouts.pingMs);
    this.#unacknowledged = new Unacknowledged(settings, (error) => this.destroy(error));
    this.#requests = new OpenRequests(settings.maxMessageBytes);
    this.#dispatcher = new Dispatcher(settings.link, this.#writer, {
      handlerFor: (message, flags) =>
        (hasBit(flags, Flag.response) ? this.#requests.handlerFor(message.messageId) : undefined) ?? onMessage,
      onTemporaryRefusal: (refusal) => this.#beginClosing(refusal, [encodeClose(refusal.reason)]),
    });
    this.#queries = new Queries(settings, this.#writer, this.closing);
    this.#sender = new DataSender(settings, this.#writer, this.#unacknowledged, this.closing);
    this.#receiver = new DataReceiver(settings, reader, this.#dispatcher, this.#unacknowledged, this.closing);

    void this.#readUntilEnd();
  }

  get deviceId(): DeviceId {
    return this.link.remote.deviceId;
  }

  get state(): SessionState {
    return this.#state;
  }

  /** Aborts, with the cause, as soon as the session takes no more messages. */
  get closing(): AbortSignal {
    return this.#closing.signal;
  }

  get bytesSent(): number {
    return this.#writer.bytesWritten;
  }

  get bytesReceived(): number {
    return this.#reader.bytesRead;
  }

  /** Whether both sides know PUNCH frames. */
  get canPunch(): boolean {
    return this.#settings.canPunch;
  }

  /** Whether a received message is still with its handler. */
  get isReceiving(): boolean {
    return !this.#dispatcher.isIdle;
  }

  /** Resolves once the message is written. Awaiting each call in a loop pipelines as fast as the peer allows. */
  send(message: OutgoingMessage, signal?: AbortSignal): Promise<SentMessage> {
    return this.#transmit(message, 0, () => this.#nextMessageId(), signal);
  }

  async sendAndWait(message: OutgoingMessage, signal?: AbortSignal): Promise<Acknowledgement> {
    const { acknowledged } = await this.send(message, signal);

    return untilAborted(acknowledged, signal);
  }

  /** Sends with REQUEST and waits for the matching RESPONSE, until the signal aborts or the session ends. */
  async request(message: OutgoingMessage, signal?: AbortSignal): Promise<ResponseMessage> {
    const messageId = this.#nextMessageId();
    const response = this.#requests.open(messageId);

    try {
      const { acknowledged } = await this.#transmit(message, Flag.request, () => messageId, signal);

      return await untilAborted(Promise.race([response, acknowledged.then(() => response)]), signal);
    } finally {
      this.#requests.forget(messageId);
    }
  }

  respond(requestId: number, message: OutgoingMessage, signal?: AbortSignal): Promise<SentMessage> {
    return this.#transmit(message, Flag.response, () => requestId, signal);
  }

  /** Sends a QUERY, which the peer's `onQuery` answers. It waits until the signal aborts or the session ends. */
  ask(name: string, question: Buffer, signal?: AbortSignal): Promise<Buffer> {
    return untilAborted(this.#queries.ask(name, question), signal);
  }

  sendPunch(punch: Punch): void {
    if (this.canPunch) this.#writer.writeControl(encodePunch(punch));
  }

  /** Answers the messages already received, sends CLOSE, and reads acks until the peer closes or `closeMs` passes. */
  async close(reason: string | RefusalError = 'closed'): Promise<void> {
    if (typeof reason === 'string') {
      this.#beginClosing(new ConnectionClosedError(`The session was closed: ${reason}`), [encodeClose(reason)]);
    } else {
      this.#beginClosing(reason, [encodeError(WHOLE_SESSION, reason), encodeClose(reason.reason)]);
    }

    await this.closed;
  }

  /** Drops the connection at once. */
  destroy(cause: Error = new ConnectionClosedError('The session was dropped.')): void {
    if (this.#state === 'disconnected' || this.#state === 'error') return;

    this.#closing.abort(cause);
    clearTimeout(this.#closeTimer);
    this.link.stream.destroy();

    const firstCause = this.closing.reason as Error;
    const lost = sessionEnded(firstCause);
    this.#unacknowledged.rejectAll(lost);
    this.#requests.rejectAll(lost);
    this.#unacknowledged.changed.notify();

    this.#closed.resolve(firstCause);
    this.#enter(firstCause instanceof ConnectionClosedError ? 'disconnected' : 'error');
  }

  #transmit(
    message: OutgoingMessage,
    flags: number,
    chooseId: () => number,
    signal: AbortSignal | undefined,
  ): Promise<SentMessage> {
    const sent = this.#turn.then(async () => {
      this.#sender.check(message);
      const messageId = chooseId();

      // A response takes its request's id, which one of our own messages may still be using.
      while (!this.closing.aborted && (this.#unacknowledged.isFull || this.#unacknowledged.has(messageId))) {
        await this.#unacknowledged.changed.wait();
      }

      if (this.closing.aborted) throw sessionEnded(this.closing.reason as Error);
      signal?.throwIfAborted();

      const acknowledged = this.#unacknowledged.add(messageId, {
        size: sizeOf(message),
        document: this.extended ? message.document : undefined,
        storedBytes: offsetOf(message),
        onProgress: message.onProgress,
      });

      try {
        await this.#sender.write(message, { messageId, flags });
      } catch (error) {
        // Half a message is on the wire, so the session must close. If the stream itself broke, the read loop reports
        // it.
        if (this.link.stream.writable) this.#beginClosing(asError(error), [encodeClose('a body was cut short')]);
        throw sessionEnded(asError(error));
      }

      return { messageId, acknowledged };
    });

    this.#turn = sent.catch(() => undefined);

    return untilAborted(sent, signal);
  }

  #nextMessageId(): number {
    do {
      this.#lastMessageId = (this.#lastMessageId % LAST_MESSAGE_ID) + 1;
    } while (this.#unacknowledged.has(this.#lastMessageId) || this.#requests.has(this.#lastMessageId));

    return this.#lastMessageId;
  }

  async #readUntilEnd(): Promise<void> {
    try {
      for (;;) {
        await this.#reader.waitForData(this.#settings.timeouts.idleMs);
        await this.#readFrame(decodeHeader(await this.#reader.read(HEADER_BYTES)));
      }
    } catch (thrown) {
      const error = asError(thrown);

      if (error instanceof ProtocolError || error instanceof RefusalError) {
        const refusal = error instanceof RefusalError ? error : new RefusalError('protocol', error.message);
        this.#beginClosing(error, [encodeError(WHOLE_SESSION, refusal), encodeClose(refusal.reason)]);
      } else if (error instanceof ConnectionClosedError) {
        this.#beginClosing(error, []);
      } else {
        this.destroy(error);
        return;
      }

      await this.#farewell;
      await this.#reader.discardRest();
      await this.#writer.flushed();
      this.destroy(error);
    }
  }

  async #readFrame(header: FrameHeader): Promise<void> {
    const isPart = this.extended && header.type === FrameType.dataPart;

    if (header.type === FrameType.data || isPart) {
      if (this.closing.aborted) return this.#reader.skip(header.length);

      return isPart ? this.#receiver.receivePart(header) : this.#receiver.receiveData(header);
    }

    if (this.canPunch && header.type === FrameType.punch) {
      return void this.emit('punch', decodePunch(await this.#readPayload(header)));
    }

    if (this.features.has('resume') && header.type === FrameType.progress) {
      this.#unacknowledged.noteStored(decodeProgress(await this.#readPayload(header)));
      return;
    }

    const isQuery = header.type === FrameType.query || header.type === FrameType.answer;
    if (isQuery && this.#queries.areKnown && !this.closing.aborted) {
      requireEncryption(this.#settings, header);
      this.#queries.receive(header.type, await this.#readPayload(header));
      return;
    }

    switch (header.type) {
      case FrameType.dataAck: {
        this.#unacknowledged.acknowledge(decodeDataAck(await this.#readPayload(header), this.extended, this.features));
        return;
      }
      case FrameType.error: {
        this.#onError(await this.#readPayload(header));
        return;
      }
      case FrameType.close: {
        this.#onClose(await this.#readPayload(header));
        return;
      }
      case FrameType.ping:
        this.#writer.writeControl(PONG);
    }

    await this.#reader.skip(header.length);
  }

  async #readPayload(header: FrameHeader): Promise<Buffer> {
    return (await PayloadSource.open(this.#reader, header, this.#settings.frameKey)).readSmall();
  }

  #onError(payload: Buffer): void {
    const { messageId, refusal } = decodeError(payload);
    const refusesOneMessage = refusal.permanent && messageId !== WHOLE_SESSION;

    this.#unacknowledged.reject(messageId, refusal);
    if (!refusesOneMessage) this.#beginClosing(refusal, [encodeClose('refused')]);
  }

  #onClose(payload: Buffer): void {
    this.#beginClosing(new ConnectionClosedError(`The peer closed the session: ${decodeClose(payload)}`), []);
  }

  #beginClosing(cause: Error, lastFrames: Buffer[]): void {
    if (this.closing.aborted) return;

    this.#closeTimer = setTimeout(() => this.destroy(), this.#settings.timeouts.closeMs);
    this.#farewell = this.#dispatcher.waitUntilIdle().then(() => this.#writer.end(lastFrames));
    this.#closing.abort(cause);
    this.#unacknowledged.changed.notify();
    this.#enter('disconnecting');
  }

  #enter(state: SessionState): void {
    this.#state = state;
    this.emit('state', state);
  }
}

/**
 * The error for messages still waiting when a session ends. A permanent refusal was about one message only, so the
 * others get an error that allows a retry.
 */
function sessionEnded(cause: Error): Error {
  if (!(cause instanceof RefusalError) || !cause.permanent) return cause;

  return new ConnectionClosedError(`The session ended: ${cause.message}`, { cause });
}
