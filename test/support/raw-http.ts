import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import type { Api } from './api.js';

export interface RawOptions {
  headers?: Record<string, string | number>;
  /** Another loopback address to call from. */
  localAddress?: string;
}

/** A connection to a gateway that a test writes to by hand, to stall, pipeline or leave as no HTTP library would. */
export class RawHttp {
  received = '';
  /** Resolves to the error's code if the connection was reset. */
  readonly closed: Promise<string | undefined>;

  constructor(readonly socket: Socket) {
    let code: string | undefined;

    socket.on('error', (error: NodeJS.ErrnoException) => (code = error.code));
    socket.on('data', (chunk: Buffer) => (this.received += chunk.toString('latin1')));
    this.closed = new Promise((resolve) => socket.on('close', () => resolve(code)));

    onTestFinished(() => void socket.destroy());
  }

  static async connect({ url }: Api, localAddress?: string): Promise<RawHttp> {
    const connection = new RawHttp(connect({ host: '127.0.0.1', port: Number(new URL(url).port), localAddress }));
    await once(connection.socket, 'connect');

    return connection;
  }

  /** Sends a request's headers on a new connection. `line` is such as "GET /v1/events". */
  static async begin(api: Api, line: string, { headers, localAddress }: RawOptions = {}): Promise<RawHttp> {
    return (await RawHttp.connect(api, localAddress)).request(api, line, headers);
  }

  request({ token }: Api, line: string, headers: RawOptions['headers'] = {}): this {
    const all = { host: 'localhost', ...(token && { authorization: `Bearer ${token}` }), ...headers };
    const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);

    this.socket.write(`${line} HTTP/1.1\r\n${lines.join('')}\r\n`);

    return this;
  }

  /** Of the latest answer, if one has begun. */
  get status(): number | undefined {
    const digits = this.received.match(/(?<=HTTP\/1\.1 )\d{3}/g)?.at(-1);

    return digits === undefined ? undefined : Number(digits);
  }

  async answered(status: number): Promise<this> {
    await expect.poll(() => this.status, { interval: 5 }).toBe(status);

    return this;
  }
}
