import { Type, type Static } from 'typebox';
import { EXPIRY_WARNING_DAYS } from '../../base/as2/options.js';
import { describeBackups, requestBackup } from '../../lifecycle/backup/status.js';
import { countExpiringCertificates } from '../../reports/as2/expiring.js';
import { listWorkerLoads, measureBacklog } from '../../reports/backlog.js';
import { findTroubledLedgers } from '../../reports/ledger/deployment-ledgers.js';
import { failingMailboxes } from '../../reports/mail/mailboxes.js';
import { LISTED } from '../../reports/overview.js';
import { getClockHold } from '../../store/clock.js';
import { setSendingPaused } from '../../store/deployment.js';
import type { App, GatewayContext } from '../context.js';
import { Fields, Named, Nullable, OneOf, Time } from '../schemas.js';
import { BackupsSchema } from './backup-schemas.js';
import { FailingMailboxes } from './mailboxes/schemas.js';

const tags = ['Service'];
const Count = Type.Integer();
const sendingPaused = Type.Boolean({
  description:
    'A restore sets it. Documents are accepted and wait, and no peer is dialled. Their time to live keeps running.',
});

const DeploymentSchema = Named('Deployment', {
  version: Type.String(),
  sendingPaused,
  backlog: Type.Object({
    documents: Count,
    unread: Count,
    webhookCalls: Count,
    oldestQueuedAt: Nullable(Time),
    firstExpiresAt: Nullable({ ...Time, description: "When the first queued document's time to live ends." }),
    overdue: Type.Integer({
      description: 'Documents whose time to live is over. They fail as soon as sending is not paused.',
    }),
  }),
  jobs: Type.Object({
    backend: OneOf(['redis', 'postgres']),
    trouble: Nullable(
      Type.Object(
        { cause: Type.String(), remedy: Type.String() },
        { description: 'Why BullMQ fails, in the process that answers or in any worker.' },
      ),
    ),
  }),
  clockHold: Nullable(
    Type.Object(
      { skippedSeconds: Type.Number(), until: Time },
      { description: 'Time that the clock skipped. Until `until`, it makes nothing expire and erases nothing.' },
    ),
  ),
  backups: BackupsSchema,
  failingMailboxes: FailingMailboxes,
  expiringCertificates: Type.Object(
    { company: Count, peer: Count },
    { description: `AS2 certificates that have expired, or will within ${EXPIRY_WARNING_DAYS} days, by their owner.` },
  ),
  ledgersNeedingAttention: Type.Object(
    {
      stopped: Count,
      differs: Count,
      data: Type.Array(
        Type.Object({
          tenantId: Type.String(),
          companyId: Type.String(),
          peerId: Type.String(),
          state: OneOf(['stopped', 'differs']),
        }),
        { description: `The first ${LISTED}.` },
      ),
    },
    { description: 'Those that an alarm has stopped, and those with differences that nobody has dismissed.' },
  ),
  workers: Type.Array(
    Type.Object({ id: Type.String(), host: Nullable(Type.String()), startedAt: Time, sessions: Count, lanes: Count }),
  ),
});

export function deploymentRoutes(app: App, { queue: { store, jobs }, settings }: GatewayContext): void {
  const response = { 200: DeploymentSchema };

  const describe = async (): Promise<Static<typeof DeploymentSchema>> => {
    const backlog = await measureBacklog(store);
    const workers = await listWorkerLoads(store);
    const hold = await getClockHold(store);

    return {
      version: settings.version,
      sendingPaused: backlog.sendingPaused,
      backlog: { ...backlog, oldestQueuedAt: backlog.oldestQueuedAt?.toISOString() ?? null },
      jobs: {
        backend: jobs.backendName,
        trouble: jobs.trouble ?? workers.find((worker) => worker.jobsTrouble)?.jobsTrouble ?? null,
      },
      clockHold: hold ? { ...hold, until: hold.until.toISOString() } : null,
      backups: await describeBackups(store),
      failingMailboxes: await failingMailboxes(store.reportSql, LISTED),
      expiringCertificates: await countExpiringCertificates(store.reportSql),
      ledgersNeedingAttention: await findTroubledLedgers(store, LISTED),
      workers,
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
    async ({ body, audit }) => {
      await audit.commit((transaction) => setSendingPaused(transaction, body.sendingPaused));

      return describe();
    },
  );

  app.post(
    '/v1/deployment/backups',
    {
      schema: {
        operationId: 'requestBackup',
        tags,
        summary: 'Have the schedule make a backup now',
        description:
          'A worker starts it within seconds, unless one is running. It counts among those that are kept. `GET /v1/deployment` shows the outcome.',
        response: { 202: BackupsSchema },
      },
    },
    async ({ audit }, reply) => {
      await requestBackup(store, audit);

      return reply.code(202).send(await describeBackups(store));
    },
  );
}
