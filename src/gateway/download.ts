import { Readable } from 'node:stream';
import { TLSSocket } from 'node:tls';
import contentDisposition from 'content-disposition';
import type { FastifyReply } from 'fastify';
import type { Store } from '../store/store.js';
import { audit } from './audit.js';

export interface Download {
  contentType: string;
  filename: string;
  open(): Readable;
}

/** Answers with a file, and notes who took it. Its bytes and type may be a stranger's, so a browser must only save it. */
export async function download(store: Store, reply: FastifyReply, file: Download): Promise<never> {
  const { contentType, filename } = file;
  const isTaken = reply.request.method === 'GET';
  if (isTaken) await audit(store, reply.request);

  return reply
    .headers({
      'content-type': /^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/.test(contentType) ? contentType : 'application/octet-stream',
      'content-disposition': contentDisposition(filename.replace(/[/\\]/g, '_')),
      'content-security-policy': "sandbox; default-src 'none'",
      'x-content-type-options': 'nosniff',
      'cache-control': 'private, no-store',
    })
    .send(isTaken ? file.open().once('error', () => showBreak(reply)) : Readable.from([])) as never;
}

/**
 * In HTTP/1.0, which some proxies speak, closing is how a file ends. So one that breaks off resets the connection. TLS
 * shows the break by itself.
 */
function showBreak({ request, raw: { socket, headersSent } }: FastifyReply): void {
  const isPlain = socket !== null && !(socket instanceof TLSSocket);

  if (request.raw.httpVersion === '1.0' && headersSent && isPlain && !socket.destroyed) socket.resetAndDestroy();
}
