import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { messageOf } from '../base/errors.js';
import { OutboundError } from './errors.js';

export interface HttpRequest {
  method: string;
  headers: Record<string, string>;
  body: Buffer | undefined;
  maxBytes: number;
  signal: AbortSignal;
}

export interface HttpAnswer {
  status: number;
  headers: IncomingMessage['headersDistinct'];
  body: Buffer;
}

/** One request and its whole answer, on a socket that is connected and for HTTPS secured. It closes the socket. */
export async function exchange(socket: Socket, url: URL, options: HttpRequest): Promise<HttpAnswer> {
  const { method, headers, body, maxBytes, signal } = options;

  try {
    const outgoing = request({
      createConnection: () => socket,
      method,
      path: url.pathname + url.search,
      headers: { ...headers, host: url.host },
      signal,
    });

    // Prevents an uncaught error. One that comes after the headers is also thrown by the loop that reads the body.
    outgoing.on('error', () => undefined).end(body);

    const [response] = (await once(outgoing, 'response', { signal })) as [IncomingMessage];
    const status = response.statusCode ?? 0;
    if (status < 200 || status > 599) throw new OutboundError('protocol_error', `${status} is no HTTP status.`);

    const chunks: Buffer[] = [];
    let size = 0;

    for await (const chunk of response as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > maxBytes) throw new OutboundError('protocol_error', `The answer has more than ${maxBytes} bytes.`);

      chunks.push(chunk);
    }

    return { status, headers: response.headersDistinct, body: Buffer.concat(chunks) };
  } catch (error) {
    if (error instanceof OutboundError) throw error;

    const isNotHttp = (error as NodeJS.ErrnoException).code?.startsWith('HPE_');

    throw new OutboundError(isNotHttp ? 'protocol_error' : 'connection_closed', messageOf(error), { cause: error });
  } finally {
    socket.destroy();
  }
}
