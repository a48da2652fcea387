import type { FastifyReply, FastifyRequest } from 'fastify';
import { messageOf } from '../base/errors.js';
import { Problem } from '../base/problem.js';
import type { App } from './context.js';

/** Whatever the Content-Type says, since `curl -d` calls JSON a form. An empty body is no body. */
export function readBodiesAsJson(app: App): void {
  const decoder = new TextDecoder('utf-8', { fatal: true });

  app.removeAllContentTypeParsers();

  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body: Buffer, done) => {
    let parsed: unknown;

    try {
      parsed = body.length === 0 ? undefined : JSON.parse(decoder.decode(body));
    } catch (error) {
      return done(new Problem('malformed_request', `The body is not JSON in UTF-8: ${messageOf(error)}`));
    }

    done(null, parsed);
  });

  app.addHook('preParsing', (request, reply, _body, done) => {
    continueIfAsked(request, reply);
    done();
  });
}

/** For a scope inside one that reads JSON. */
export function readBodiesAsBytes(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
}

/** Tells a client that sent `Expect: 100-continue` to go on, now that its headers have passed. */
export function continueIfAsked(request: FastifyRequest, reply: FastifyReply): void {
  if (request.headers.expect?.toLowerCase() === '100-continue') reply.raw.writeContinue();
}
