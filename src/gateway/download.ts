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

/**
 * Answers with a file, and records the download in the audit log. The bytes and the content type may come from a peer,
 * so the headers make a browser save the file and never render it.
 */
export async function download(store: Store, reply: FastifyReply, file: Download): Promise<never> {
  const { contentType, filename } = file;
  const sendsBody = reply.request.method === 'GET';
  if (sendsBody) await audit(store, reply.request);

  return reply
    .headers({
      'content-type': /^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/.test(contentType) ? contentType : 'application/octet-stream',
      'content-disposition': contentDisposition(filename.replace(/[/\\]/g, '_')),
      'content-security-policy': "sandbox; default-src 'none'",
      'x-content-type-options': 'nosniff',
      'cache-control': 'private, no-store',
    })
    .send(sendsBody ? file.open().once('error', () => resetIfTruncated(reply)) : Readable.from([])) as never;
}

/**
 * In HTTP/1.0, which some proxies speak, closing the connection marks the end of the body, so a failed download would
 * look complete. A TCP reset shows the failure. Over TLS, the missing close alert shows it already.
 */
function resetIfTruncated({ request, raw: { socket, headersSent } }: FastifyReply): void {
  const isPlain = socket !== null && !(socket instanceof TLSSocket);

  if (request.raw.httpVersion === '1.0' && headersSent && isPlain && !socket.destroyed) socket.resetAndDestroy();
}
