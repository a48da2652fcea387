import type { preParsingHookHandler } from 'fastify';

declare module 'fastify' {
  interface FastifyRequest {
    documentType: string | undefined;
  }
}

/**
 * For a route whose body is a document. Its Content-Type is stored with it, and is hidden from Fastify, which would parse
 * the body by it or refuse a malformed type.
 */
export const keepDocumentType: preParsingHookHandler = (request, _reply, _body, done) => {
  request.documentType = request.headers['content-type'];
  request.raw.headers['content-type'] = 'application/octet-stream';
  done();
};
