/**
 * A plain zcatp2p 1.0 peer, written from the protocol's description alone so that it can check src/p2p. It knows
 * nothing of Valija's extension, sends no TLS server name, and uses only loopback.
 *
 *     const peer = new PlainPeer({ keyType: 'ed25519' });    // peer.deviceId
 *     const connection = await peer.dial(port);              // or: await peer.listen(); await peer.accept()
 *     await connection.send('hola', { compress: true });     // resolves at the DATA_ACK
 *     await expect.poll(() => peer.received).toHaveLength(1);
 *     await peer.close();
 *
 * A connection records what arrives in `received`, `acks`, `errors` and `closeReason`, and has the promises `hello`
 * and `closed`. To misbehave, use `autoAck: false` with `ack`, `sendHello: false`, `post`, `writeRaw` (with the
 * encoders of plain-peer-wire.ts), `pause` and `destroy`.
 */
import { EventEmitter, once } from 'node:events';
import type { AddressInfo, Socket } from 'node:net';
import tls from 'node:tls';

import { createIdentity, deviceIdOf, type KeyType, type PlainIdentity } from './plain-peer-identity.js';
import * as wire from './plain-peer-wire.js';
import { Capability, Flag, FrameType } from './plain-peer-wire.js';

export { Capability, Flag, FrameType };

const LOOPBACK = '127.0.0.1';
const CIPHERS = 'TLS_CHACHA20_POLY1305_SHA256:TLS_AES_256_GCM_SHA384:TLS_AES_128_GCM_SHA256';
const VALIJA_EXTENSION = 0x8000_0000;

export interface PlainPeerOptions {
  /** Default: `p256`. */
  keyType?: KeyType;
  /** Another peer's `identity`, to play the same device. */
  identity?: PlainIdentity;
  sharedKey?: Uint8Array;
  /** Default: true. */
  autoAck?: boolean;
  /** Default: true. */
  sendHello?: boolean;
  /** Default: LZ4 and ChaCha20. Bit 31 is always cleared. */
  capabilities?: number;
  deviceName?: string;
}

export interface SendOptions {
  /** Default: `application/x-simifactu-invoice`. */
  contentType?: string;
  /** Compresses whether or not that saves anything. */
  compress?: boolean;
  /** Default: whether the peer has a shared key. */
  encrypt?: boolean;
  /** Further flags, such as `Flag.REQUEST`. */
  flags?: number;
  /** Default: counts from 1 on every connection. */
  messageId?: number;
}

export interface ReceivedData extends wire.Data {
  flags: number;
  /** Bytes after the last field. A plain peer ignores them; a test may want there to be none. */
  trailingBytes: number;
}

export interface ReceivedError {
  code: number;
  messageId: number;
  text: string;
}

export class PlainPeer {
  readonly identity: PlainIdentity;
  readonly deviceId: string;
  /** Every connection so far, dialled or accepted, open or closed. */
  readonly connections: PlainConnection[] = [];
  /** The DATA of all connections, in order of arrival. */
  readonly received: ReceivedData[] = [];
  /** May be changed at any time. */
  autoAck: boolean;

  private readonly unclaimed: PlainConnection[] = [];
  private readonly arrivals = new EventEmitter();
  private readonly servers: tls.Server[] = [];
  private readonly sockets = new Set<Socket>();

  constructor(readonly options: PlainPeerOptions = {}) {
    this.identity = options.identity ?? createIdentity(options.keyType ?? 'p256');
    this.deviceId = this.identity.deviceId;
    this.autoAck = options.autoAck ?? true;
  }

  /** Resolves to the port. It lets in anybody with a certificate, unless given the one Device ID to expect. */
  async listen(port = 0, expectedDeviceId?: string): Promise<number> {
    const server = tls.createServer({ ...this.tlsOptions(), requestCert: true }, (socket) => {
      const connection = this.admit(socket, expectedDeviceId);
      if (connection === undefined) return;

      this.unclaimed.push(connection);
      this.arrivals.emit('connection');
    });

    server.on('connection', (socket: Socket) => this.track(socket));
    await once(server.listen(port, LOOPBACK), 'listening');
    this.servers.push(server);

    return (server.address() as AddressInfo).port;
  }

  /** The oldest inbound connection that this has not returned yet. */
  async accept(): Promise<PlainConnection> {
    for (;;) {
      const connection = this.unclaimed.shift();
      if (connection !== undefined) return connection;

      await once(this.arrivals, 'connection');
    }
  }

  /** Resolves after the TLS handshake. A refusal by the other side shows afterwards, in `hello` and `closed`. */
  async dial(port: number, expectedDeviceId?: string): Promise<PlainConnection> {
    const socket = tls.connect({ ...this.tlsOptions(), host: LOOPBACK, port });
    this.track(socket);
    await once(socket, 'secureConnect');

    const connection = this.admit(socket, expectedDeviceId);
    if (connection === undefined) throw new Error(`Port ${port} is not ${expectedDeviceId ?? 'a zcatp2p node'}`);

    return connection;
  }

  /** Stops listening and drops every connection. The peer can listen and dial again afterwards. */
  async close(): Promise<void> {
    const listeners = this.servers.splice(0).map((server) => once(server.close(), 'close'));

    for (const connection of this.connections) connection.destroy();
    for (const socket of this.sockets) socket.destroy();

    await Promise.all([...listeners, ...this.connections.map((connection) => connection.closed)]);
  }

  private tlsOptions(): tls.SecureContextOptions & { rejectUnauthorized: boolean } {
    const { certificatePem: cert, keyPem: key } = this.identity;

    // Trust comes from the certificate's hash, not from an authority.
    return { cert, key, minVersion: 'TLSv1.3', ciphers: CIPHERS, rejectUnauthorized: false };
  }

  private track(socket: Socket): void {
    this.sockets.add(socket);
    socket.once('close', () => this.sockets.delete(socket));
  }

  private admit(socket: tls.TLSSocket, expectedDeviceId: string | undefined): PlainConnection | undefined {
    const certificate = socket.getPeerCertificate().raw as Buffer | undefined;
    const deviceId = certificate === undefined ? undefined : deviceIdOf(certificate);

    if (deviceId === undefined || deviceId !== (expectedDeviceId ?? deviceId)) {
      socket.destroy();
      return undefined;
    }

    const connection = new PlainConnection(this, socket, deviceId);
    this.connections.push(connection);

    return connection;
  }
}

export class PlainConnection {
  readonly received: ReceivedData[] = [];
  /** The message id of every DATA_ACK. */
  readonly acks: number[] = [];
  readonly errors: ReceivedError[] = [];
  /** Every frame's header, including those of unknown types. */
  readonly frames: { type: number; flags: number; length: number }[] = [];
  /** From the other side's CLOSE. */
  closeReason: string | undefined;
  /** The socket error or malformed frame that ended the connection, if one did. */
  failure: Error | undefined;

  /** The other side's HELLO, or `undefined` if the connection closed without one. */
  readonly hello: Promise<wire.Hello | undefined>;
  /** Resolves when the socket has closed, for whatever reason. */
  readonly closed: Promise<void>;

  private readonly key: Buffer | undefined;
  private readonly awaitingAck = new Map<number, { resolve(id: number): void; reject(error: Error): void }>();
  private resolveHello: (hello: wire.Hello | undefined) => void = () => undefined;
  private nextMessageId = 1;

  constructor(
    private readonly peer: PlainPeer,
    readonly socket: tls.TLSSocket,
    readonly remoteDeviceId: string,
  ) {
    const { sharedKey, sendHello = true } = peer.options;
    this.key = sharedKey === undefined ? undefined : wire.deriveKey(sharedKey);

    this.hello = new Promise((resolve) => (this.resolveHello = resolve));
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()));

    const reader = new wire.FrameReader();
    socket.setNoDelay(true);
    socket.on('error', (error: Error) => (this.failure ??= error));
    socket.on('close', () => this.onClose());
    socket.on('data', (chunk: Buffer) => {
      try {
        for (const frame of reader.read(chunk)) this.onFrame(frame);
      } catch (error) {
        socket.destroy(error as Error);
      }
    });

    if (sendHello) this.sendHello();
  }

  /** Sends DATA and resolves to its id at the DATA_ACK. Rejects at an ERROR for that id, or when the socket closes. */
  async send(data: Buffer | string, options: SendOptions = {}): Promise<number> {
    if (!this.socket.writable) throw this.closedError();

    const messageId = options.messageId ?? this.nextMessageId++;
    if (this.awaitingAck.has(messageId)) throw new Error(`DATA ${messageId} is already waiting for its ack`);

    this.post(data, { ...options, messageId });

    return new Promise((resolve, reject) => this.awaitingAck.set(messageId, { resolve, reject }));
  }

  /** Sends DATA without waiting, and returns its id. */
  post(data: Buffer | string, options: SendOptions = {}): number {
    const { contentType = 'application/x-simifactu-invoice', messageId = this.nextMessageId++ } = options;

    let flags = options.flags ?? 0;
    let payload = wire.encodeData({
      messageId,
      contentType,
      data: typeof data === 'string' ? Buffer.from(data) : data,
    });

    if (options.compress === true) {
      payload = wire.compress(payload);
      flags |= Flag.COMPRESSED;
    }

    if (options.encrypt ?? this.key !== undefined) {
      payload = wire.encrypt(this.requireKey(), payload);
      flags |= Flag.ENCRYPTED;
    }

    this.writeFrame(FrameType.DATA, flags, payload);
    return messageId;
  }

  ack(messageId: number): void {
    this.writeFrame(FrameType.DATA_ACK, 0, wire.u32(messageId));
  }

  writeFrame(type: number, flags = 0, payload: Buffer = Buffer.alloc(0)): void {
    this.socket.cork();
    this.writeRaw(wire.encodeHeader(type, flags, payload.length));
    this.writeRaw(payload);
    this.socket.uncork();
  }

  /** Like every write here, it does nothing once the connection is closing. */
  writeRaw(bytes: Uint8Array): void {
    if (this.socket.writable) this.socket.write(bytes);
  }

  /** Stops reading, so that the other side's writes back up. */
  pause(): void {
    this.socket.pause();
  }

  resume(): void {
    this.socket.resume();
  }

  /** Sends CLOSE and waits for the other side to close too. */
  close(reason = 'bye'): Promise<void> {
    this.writeFrame(FrameType.CLOSE, 0, wire.str8(reason));
    this.socket.end().resume();

    return this.closed;
  }

  /** Drops the connection with no CLOSE. */
  destroy(): void {
    this.socket.destroy();
  }

  private sendHello(): void {
    const { deviceName = 'plain peer', capabilities = Capability.LZ4 | Capability.CHACHA20 } = this.peer.options;

    const hello = wire.encodeHello({
      deviceName,
      clientName: 'zcatp2p',
      clientVersion: '1.0.0',
      unixSeconds: Math.floor(Date.now() / 1000),
      capabilities: capabilities & ~VALIJA_EXTENSION,
    });

    this.writeFrame(FrameType.HELLO, 0, hello);
  }

  private onFrame(frame: wire.Frame): void {
    const { type, flags } = frame;

    this.frames.push({ type, flags, length: frame.payload.length });
    if (this.frames.length === 1 && type !== FrameType.HELLO) throw new Error(`The first frame has type ${type}`);
    if (type > FrameType.ERROR) return;

    let { payload } = frame;
    if (flags & Flag.ENCRYPTED) payload = wire.decrypt(this.requireKey(), payload);
    if (flags & Flag.COMPRESSED) payload = wire.decompress(payload);

    switch (type) {
      case FrameType.HELLO:
        return this.resolveHello(wire.decodeHello(payload));
      case FrameType.PING:
        return this.writeFrame(FrameType.PONG);
      case FrameType.DATA:
        return this.onData(flags, payload);
      case FrameType.DATA_ACK:
        return this.onAck(payload.readUInt32BE());
      case FrameType.CLOSE:
        this.closeReason = new wire.Fields(payload).str8();
        return void this.socket.end();
      case FrameType.ERROR:
        return this.onError(new wire.Fields(payload));
    }
  }

  private onData(flags: number, payload: Buffer): void {
    const message = wire.decodeData(payload);
    const trailingBytes = payload.byteOffset + payload.length - (message.data.byteOffset + message.data.length);
    const record = { ...message, flags, trailingBytes };

    this.received.push(record);
    this.peer.received.push(record);

    if (this.peer.autoAck) this.ack(message.messageId);
  }

  private onAck(messageId: number): void {
    this.acks.push(messageId);

    this.awaitingAck.get(messageId)?.resolve(messageId);
    this.awaitingAck.delete(messageId);
  }

  private onError(fields: wire.Fields): void {
    const error = { code: fields.bytes(2).readUInt16BE(), messageId: fields.u32(), text: fields.str8() };
    this.errors.push(error);

    this.awaitingAck.get(error.messageId)?.reject(new Error(`ERROR ${error.code}: ${error.text}`));
    this.awaitingAck.delete(error.messageId);
  }

  private onClose(): void {
    this.resolveHello(undefined);

    for (const waiting of this.awaitingAck.values()) waiting.reject(this.closedError());
    this.awaitingAck.clear();
  }

  private closedError(): Error {
    const reason = this.closeReason ?? this.failure?.message ?? 'no reason given';

    return new Error(`The connection closed before the DATA_ACK: ${reason}`, { cause: this.failure });
  }

  private requireKey(): Buffer {
    if (this.key === undefined) throw new Error('Encryption needs the option sharedKey');

    return this.key;
  }
}
