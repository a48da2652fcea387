import { Readable } from 'node:stream';
import contentDisposition from 'content-disposition';
import type { FastifyReply } from 'fastify';
import type { Store } from '../store/store.js';
import { audit } from './audit.js';
import { breakOff } from './limits/connections.js';

export interface Download {
  contentType: string;
  filename: string;
  /** Shown in place. The type is then always PDF, so the bytes reach the browser's viewer and never become a page. */
  isForPdfViewer?: boolean;
  open(): Readable;
}

/** Answers with a file, and records the download in the audit log. */
export async function download(store: Store, reply: FastifyReply, file: Download): Promise<never> {
  if (reply.request.method === 'GET') await audit(store, reply.request);

  return sendFile(reply, file) as never;
}

/** The bytes and the content type may come from a peer, so the headers make a browser save the file and never render it. */
export function sendFile(reply: FastifyReply, file: Download): FastifyReply {
  const { filename, isForPdfViewer } = file;
  const contentType = isForPdfViewer ? 'application/pdf' : file.contentType;
  const type = isForPdfViewer ? 'inline' : 'attachment';
  const sendsBody = reply.request.method === 'GET';

  return reply
    .headers({
      'content-type': /^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/.test(contentType) ? contentType : 'application/octet-stream',
      'content-disposition': dispositionOf(type, filename),
      'content-security-policy': "sandbox; default-src 'none'",
      'x-content-type-options': 'nosniff',
      'cache-control': 'private, no-store',
    })
    .send(sendsBody ? file.open().once('error', () => resetIfTruncated(reply)) : Readable.from([]));
}

/** Browsers disagree on what a header's bytes above ASCII mean. So `filename` has none, and `filename*` has the real name. */
function dispositionOf(type: 'inline' | 'attachment', filename: string): string {
  const name = filename.replace(/[/\\]/g, '_');
  const fallback = name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/gu, '_');

  return contentDisposition(name, { type, fallback: fallback || '_' });
}

/** In later versions of HTTP, the length or the last chunk is missing, which shows the failure. */
function resetIfTruncated({ request, raw: { socket, headersSent } }: FastifyReply): void {
  if (request.raw.httpVersion === '1.0' && headersSent && socket) breakOff(socket);
}
