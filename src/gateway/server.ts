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
import { auditChanges } from './audit.js';
import { requireAccess } from './auth.js';
import type { App, GatewayContext } from './context.js';
import { serveDashboard } from './dashboard.js';
import { noticeDeletedCallers } from './deleted-meanwhile.js';
import { readBodiesAsJson } from './json-body.js';
import { admitByAddress, admitByCaller } from './limits/admission.js';
import { shareReportPool } from './limits/report-turns.js';
import { observeRequests } from './observe.js';
import { describeApi } from './openapi.js';
import { answerClientError, sendProblem } from './problems.js';
import { apiKeyRoutes } from './routes/api-keys.js';
import { auditLogRoutes } from './routes/audit-log.js';
import { companyRoutes } from './routes/companies.js';
import { confirmationRoutes } from './routes/whole-invoices/confirmations.js';
import { deploymentRoutes } from './routes/deployment.js';
import { documentRoutes } from './routes/documents.js';
import { eventRoutes } from './routes/events.js';
import { evidenceRoutes } from './routes/evidence.js';
import { exportRoutes } from './routes/exports.js';
import { importRoutes } from './routes/imports.js';
import { invoiceRoutes } from './routes/invoices.js';
import { movingRoutes } from './routes/moving.js';
import { networkRoutes } from './routes/network.js';
import { overviewRoutes } from './routes/overview.js';
import { peerRoutes } from './routes/peers.js';
import { pendingPeerRoutes } from './routes/pending-peers.js';
import { retiredCompanyRoutes } from './routes/retired-companies.js';
import { sendRoute } from './routes/send.js';
import { serviceRoutes } from './routes/service.js';
import { signInRoutes } from './routes/sign-in.js';
import { taxIdRoutes } from './routes/tax-ids.js';
import { tenantRoutes } from './routes/tenants.js';
import { userRoutes } from './routes/users.js';
import { webhookCallRoutes } from './routes/webhook-calls.js';
import { webhookRoutes } from './routes/webhooks.js';
import { wholeInvoiceRoutes } from './routes/whole-invoices/routes.js';
import { serializerCompiler, validatorCompiler } from './validation.js';

const IDLE_CHECK_MS = 50;

/** Each of these gets its own Fastify scope, so that it can replace the JSON body parser without affecting others. */
const RESOURCE_ROUTES = [
  documentRoutes,
  invoiceRoutes,
  wholeInvoiceRoutes,
  confirmationRoutes,
  evidenceRoutes,
  exportRoutes,
  importRoutes,
  taxIdRoutes,
  overviewRoutes,
  companyRoutes,
  peerRoutes,
  pendingPeerRoutes,
  networkRoutes,
  webhookRoutes,
  webhookCallRoutes,
  eventRoutes,
  movingRoutes,
  retiredCompanyRoutes,
  signInRoutes,
  userRoutes,
  auditLogRoutes,
  apiKeyRoutes,
  tenantRoutes,
  deploymentRoutes,
];

export interface Gateway extends Service {
  port: number;
}

export async function startGateway(context: GatewayContext): Promise<Gateway> {
  const { host, port } = context.settings;
  const app = await buildApp(context);

  // Node would send "100 Continue" by itself, inviting a body that we may refuse. `continueIfAsked` sends it later.
  app.server.on('checkContinue', (request, response) => app.server.emit('request', request, response));

  try {
    await app.listen({ host, port, listenTextResolver: (address) => `Serving HTTP at ${address}` });
  } catch (error) {
    const why = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'the port is in use' : messageOf(error);

    throw new StartupError(`Cannot serve HTTP on ${formatHostPort(host, port)}: ${why}. Change VALIJA_HTTP_ADDRESS.`);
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

async function buildApp(context: GatewayContext): Promise<App> {
  const { servesApi, tls, trustedProxies, clientLimits } = context.settings;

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
  admitByAddress(app, clientLimits);

  app.setNotFoundHandler((request) => {
    const remedy = servesApi
      ? '/docs lists the routes.'
      : 'This process is a worker: it serves only health and metrics.';

    throw new Problem('not_found', `There is no route ${request.method} ${request.url.split('?')[0] ?? ''}. ${remedy}`);
  });

  if (servesApi) {
    await describeApi(app, context);
    await app.register(serveDashboard);
  }

  await app.register(async (guarded: App) => {
    requireAccess(guarded, context);
    admitByCaller(guarded, clientLimits);
    shareReportPool(guarded, context.queue.store);
    noticeDeletedCallers(guarded);
    observeRequests(guarded, context);
    serviceRoutes(guarded, context);
    if (!servesApi) return;

    sendRoute(guarded, context);

    await guarded.register(async (audited: App) => {
      readBodiesAsJson(audited);
      auditChanges(audited, context.queue.store);

      for (const addRoutes of RESOURCE_ROUTES) {
        await audited.register((resource: App, _options, done) => {
          addRoutes(resource, context);
          done();
        });
      }
    });
  });

  return app;
}
