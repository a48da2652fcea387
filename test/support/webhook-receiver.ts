/* oxlint-disable typescript/no-explicit-any -- tests read bodies loosely, as a receiver would */
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Webhook } from 'standardwebhooks';
import type { Api } from './api.js';

export interface WebhookCall {
  id: string;
  headers: IncomingHttpHeaders;
  raw: Buffer;
  type: string;
  timestamp: string;
  data: any;
}

/** A webhook endpoint on loopback. It records a call only if the `standardwebhooks` package verifies it. */
export class WebhookReceiver {
  readonly calls: WebhookCall[] = [];
  readonly unverified: string[] = [];
  id = '';
  secret = '';
  /** For a gateway whose clock is wrong: checks the signature, and not the age of the call. */
  acceptsAnyTime = false;
  readonly atOnce = { open: 0, most: 0 };
  respond: (response: ServerResponse, call: WebhookCall) => void = (response) => response.writeHead(204).end();

  /** Public, so that another server, such as an HTTPS one, can pass its requests on. */
  readonly handle = (request: IncomingMessage, response: ServerResponse): void => {
    const chunks: Buffer[] = [];

    request.on('data', (chunk: Buffer) => chunks.push(chunk));
    request.on('end', () => {
      const raw = Buffer.concat(chunks);
      let body: any;

      try {
        body = this.verify(raw, request.headers as Record<string, string>);
      } catch (error) {
        this.unverified.push(String(error));

        return response.writeHead(400).end();
      }

      const call = { ...body, id: request.headers['webhook-id'], headers: request.headers, raw };
      this.calls.push(call);
      this.atOnce.most = Math.max(this.atOnce.most, ++this.atOnce.open);
      response.on('close', () => this.atOnce.open--);
      this.respond(response, call);
    });
  };

  private readonly server = createServer({ keepAliveTimeout: 120_000 }, this.handle);

  static async start(api: Api, fields: object = {}): Promise<WebhookReceiver> {
    const receiver = new WebhookReceiver();
    await once(receiver.server.listen(0, '127.0.0.1'), 'listening');

    ({ id: receiver.id, secret: receiver.secret } = await api.post('/v1/webhooks', { url: receiver.url, ...fields }));

    return receiver;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/hook`;
  }

  ofType(type: string): WebhookCall[] {
    return this.calls.filter((call) => call.type === type);
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private verify(raw: Buffer, headers: Record<string, string>): unknown {
    const webhook = new Webhook(this.secret);
    if (!this.acceptsAnyTime) return webhook.verify(raw, headers);

    const expected = webhook.sign(headers['webhook-id']!, new Date(Number(headers['webhook-timestamp']) * 1000), raw);
    if (!headers['webhook-signature']?.split(' ').includes(expected)) throw new Error('No signature matches');

    return JSON.parse(raw.toString());
  }
}
