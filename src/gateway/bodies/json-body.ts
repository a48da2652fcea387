import type { FastifyReply, FastifyRequest } from 'fastify';
import { messageOf } from '../../base/errors.js';
import { Problem } from '../../base/problem.js';
import type { App } from '../context.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Its handler has checks to make before the body is invited, and then calls `continueIfAsked`. */
    continuesItself?: true;
  }
}

/** Parses bodies as JSON whatever their Content-Type, as `curl -d` labels JSON a form. An empty body is undefined. */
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
    if (!request.routeOptions.config.continuesItself) continueIfAsked(request, reply);
    done();
  });
}

/** Overrides `readBodiesAsJson` in a nested Fastify scope: its handlers get the body as a Buffer. */
export function readBodiesAsBytes(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
}

/** Tells a client that sent `Expect: 100-continue` to send its body. Call it once the headers have been checked. */
export function continueIfAsked(request: FastifyRequest, reply: FastifyReply): void {
  if (request.headers.expect?.toLowerCase() === '100-continue') reply.raw.writeContinue();
}
