import type { AddressInfo } from 'node:net';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import Fastify, { LogController, type FastifyBaseLogger } from 'fastify';
import { messageOf } from '../base/errors.js';
import { newId } from '../base/ids.js';
import { LIMITS } from '../base/limits.js';
import { Problem } from '../base/problem.js';
import { onAbort, within, type Service } from '../base/service.js';
import { StartupError } from '../base/startup-error.js';
import { formatHostPort } from '../p2p/transport/address.js';
import type { App, GatewayContext } from './context.js';
import { admitByAddress } from './limits/admission.js';
import { answerClientError, sendProblem } from './problems.js';
import { serializerCompiler, validatorCompiler } from './validation.js';

const IDLE_CHECK_MS = 50;

export interface Listener extends Service {
  port: number;
}

/** An app with no routes, and all that every listener needs: TLS, limits and errors. `remedy` is for an unknown route. */
export function newApp(context: GatewayContext, remedy: string): App {
  const { tls, trustedProxies, clientLimits } = context.settings;

  const loggerInstance: FastifyBaseLogger = context.queue.store.log;

  const app: App = Fastify({
    // The cast keeps the app typed as plain HTTP. An HTTPS server has the same requests and replies.
    ...(tls && ({ https: tls } as object)),
    trustProxy: trustedProxies.length > 0 && trustedProxies,
    loggerInstance,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: () => newId('req'),
    bodyLimit: LIMITS.jsonBodyBytes,
    connectionTimeout: clientLimits.silenceMs,
    return503OnClosing: false,
    clientErrorHandler: answerClientError,
    frameworkErrors: sendProblem,
  }).withTypeProvider<TypeBoxTypeProvider>();

  app.setValidatorCompiler(validatorCompiler());
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(sendProblem);
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  app.decorateRequest('documentType', undefined);
  admitByAddress(app, clientLimits);

  app.setNotFoundHandler((request) => {
    throw new Problem('not_found', `There is no route ${request.method} ${request.url.split('?')[0] ?? ''}. ${remedy}`);
  });

  return app;
}

/** `variable` is the setting that gave the address. */
export async function listen(
  app: App,
  { host, port }: { host: string; port: number },
  variable: string,
): Promise<Listener> {
  // Node would send "100 Continue" by itself, inviting a body that we may refuse. `continueIfAsked` sends it later.
  app.server.on('checkContinue', (request, response) => app.server.emit('request', request, response));

  try {
    await app.listen({ host, port, listenTextResolver: (address) => `Serving HTTP at ${address}` });
  } catch (error) {
    const why = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'the port is in use' : messageOf(error);

    throw new StartupError(`Cannot serve HTTP on ${formatHostPort(host, port)}: ${why}. Change ${variable}.`);
  }

  return {
    port: (app.server.address() as AddressInfo).port,

    async stop(deadline) {
      // A connection that goes idle after `close` was called would otherwise be kept alive until the deadline.
      const idleCheck = setInterval(() => app.server.closeIdleConnections(), IDLE_CHECK_MS);

      onAbort(deadline, () => app.server.closeAllConnections());
      await within(deadline, app.close());
      clearInterval(idleCheck);
    },
  };
}
