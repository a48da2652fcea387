import type { FastifyReply } from 'fastify';
import { Counter } from 'prom-client';
import type { App, GatewayContext } from './context.js';

const DOCUMENT_PATH = /^\/v1\/documents\/(doc_\w+)/;

/** Counts the answers of this scope's routes, and logs each at the debug level. */
export function observeRequests(app: App, { registry, queue }: GatewayContext): void {
  const isLogged = queue.store.log.isLevelEnabled('debug');
  const requests = new Counter({
    name: 'valija_http_requests_total',
    help: 'Answered API requests, by route template and status class.',
    labelNames: ['method', 'route', 'status'],
    registers: [registry],
  });

  app.addHook('onResponse', (request, reply, done) => {
    const { method } = request;
    const { statusCode } = reply;
    const route = request.routeOptions.url;

    requests.inc({ method, route, status: `${Math.floor(statusCode / 100)}xx` });

    if (isLogged) {
      const durationMs = Math.round(reply.elapsedTime);

      request.log.debug({ ...subjectOf(reply), statusCode, durationMs }, 'A request was answered');
    }

    done();
  });
}

/** The fields that describe a request in a log line. The request's own logger adds the request id. */
export function subjectOf(reply: FastifyReply): object {
  const { method, url, routeOptions } = reply.request;

  return {
    method,
    route: routeOptions.url,
    documentId: DOCUMENT_PATH.exec(String(reply.getHeader('location') ?? url))?.[1],
  };
}
