import { Type, type Static } from 'typebox';
import { listWorkerLoads, measureBacklog } from '../../reports/backlog.js';
import { setSendingPaused } from '../../store/deployment.js';
import type { App, GatewayContext } from '../context.js';
import { Fields, Nullable, Time } from '../schemas.js';

const tags = ['Service'];
const Count = Type.Integer();
const sendingPaused = Type.Boolean({
  description: 'A restore sets it. Documents are accepted and wait, and no peer is dialled.',
});

const DeploymentSchema = Type.Object({
  version: Type.String(),
  sendingPaused,
  backlog: Type.Object({ documents: Count, unread: Count, webhookCalls: Count, oldestQueuedAt: Nullable(Time) }),
  workers: Type.Array(
    Type.Object({ id: Type.String(), host: Nullable(Type.String()), startedAt: Time, sessions: Count, lanes: Count }),
  ),
});

export function deploymentRoutes(app: App, { queue: { store }, settings }: GatewayContext): void {
  const response = { 200: DeploymentSchema };

  const describe = async (): Promise<Static<typeof DeploymentSchema>> => {
    const backlog = await measureBacklog(store);

    return {
      version: settings.version,
      sendingPaused: backlog.sendingPaused,
      backlog: { ...backlog, oldestQueuedAt: backlog.oldestQueuedAt?.toISOString() ?? null },
      workers: await listWorkerLoads(store),
    };
  };

  app.get(
    '/v1/deployment',
    {
      schema: {
        operationId: 'getDeployment',
        tags,
        summary: 'The workers and the queues of the whole deployment',
        response,
      },
    },
    describe,
  );

  app.patch(
    '/v1/deployment',
    {
      schema: {
        operationId: 'changeDeployment',
        tags,
        summary: 'Pause or resume sending for every tenant',
        body: Fields({ sendingPaused }),
        response,
      },
    },
    async ({ body }) => {
      await setSendingPaused(store, body.sendingPaused);

      return describe();
    },
  );
}
