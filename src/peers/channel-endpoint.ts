// How a channel takes HTTP calls from peers. The gateway serves the endpoint, and knows nothing else of the channel.
import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';

export interface ChannelEndpoint {
  /** It is served at `<path>/<token>`, for GET, HEAD and POST, wherever strangers are served. */
  path: string;
  /** What it throws is answered as the API would answer it. */
  answer(call: EndpointCall): Promise<EndpointAnswer>;
}

export interface EndpointCall {
  method: string;
  token: string;
  headers: IncomingHttpHeaders;
  ip: string;
  /** Tells a caller that waits for "100 Continue" to go on, so call it only once the body is wanted. */
  openBody(): Readable;
  /** Refuses the call if its turn does not come in time, or its caller leaves. Resolves to the function that ends the turn. */
  waitForTurn(take: (signal: AbortSignal) => Promise<() => void>): Promise<() => void>;
}

export interface EndpointAnswer {
  status: number;
  /** Sent as they are spelt here. They must include `Content-Length`. */
  headers: Record<string, string>;
  body: Buffer;
}

export function textAnswer(status: number, text: string): EndpointAnswer {
  const body = Buffer.from(`${text}\n`);
  const headers = { 'Content-Type': 'text/plain; charset=utf-8', 'Content-Length': String(body.length) };

  return { status, headers, body };
}
