import { setMaxListeners } from 'node:events';
import { resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import type { Logger } from 'pino';
import { HostedCompanies } from '../accounts/hosted-companies.js';
import { createFirstTenant } from '../accounts/tenants.js';
import { issueLink } from '../accounts/user-links.js';
import type { Service } from '../base/service.js';
import { StartupError } from '../base/startup-error.js';
import type { ClientLimits } from '../gateway/limits/client-limits.js';
import type { ReaderLimits } from '../invoice/limits.js';
import { InvoiceReader } from '../invoice/reader.js';
import { prepareDirectory } from '../lifecycle/backup/directory.js';
import { checkRecipients } from '../lifecycle/backup/encryption.js';
import { startBackups } from '../lifecycle/backup/schedule.js';
import { watchClock } from '../lifecycle/clock-watch.js';
import type { Outbound } from '../outbound/outbound.js';
import { IoError } from '../p2p/errors.js';
import type { NetworkTimers } from '../p2p/limits.js';
import type { QueueContext } from '../queue/context.js';
import { Jobs } from '../queue/jobs/jobs.js';
import { jobsOnPostgres } from '../queue/jobs/on-postgres.js';
import { LaneSignals } from '../queue/lanes/signals.js';
import { DEFAULT_TIMINGS, type Timings } from '../queue/timings.js';
import { joinDeployment } from '../store/deployment.js';
import { startEmbeddedPostgres } from '../store/embedded/server.js';
import { resealSecrets } from '../store/reseal.js';
import { openStore, type StoreOptions } from '../store/store.js';
import { Vault } from '../store/vault.js';
import type { StartChannel } from '../workers/channels/channel.js';
import { ENDPOINTS } from '../workers/channels/registry.js';
import { startSharedSteps, type SharedSteps } from '../workers/channels/shared-steps.js';
import type { WorkerSettings } from '../workers/settings.js';
import { startWorkers, type Workers } from '../workers/workers.js';
import { outboundOf } from './outbound.js';
import { backupPlanOf } from './backup-settings.js';
import { registryWithProcessMetrics } from './process-metrics.js';
import { resolveSecrets, type Secrets } from './secrets.js';
import { defaultDataDir, networkOf, type Settings } from './settings.js';
import { VERSION } from './version.js';
import { serveHttp } from './serve-http.js';

export interface Running {
  url: string;
  /** Of the listener that serves only strangers, if there is one. */
  partnerUrl: string | undefined;
  listenAddresses: string[];
  /** Set when the embedded database is in use. */
  dataDir: string | undefined;
  secrets: Secrets;
  /** Set only at the start that created the first tenant. */
  firstApiKey: string | undefined;
  ownerLink: string | undefined;
  firstDeviceId: string | undefined;
  queue: QueueContext;
  stop(): Promise<void>;
}

/** What a program that embeds the gateway, such as a test, may replace. None of it is a setting. */
export interface StartOptions extends StoreOptions {
  /** Replaces the channels of `workers/channels/registry.ts`. */
  channels?: Record<string, StartChannel>;
  timings?: Partial<Timings>;
  clientLimits?: Partial<ClientLimits>;
  networkTimers?: Partial<NetworkTimers>;
  readerLimits?: Partial<ReaderLimits>;
}

/** The one place where the parts are wired together. If a step fails, those before it are undone. */
export async function start(settings: Settings, log: Logger, options: StartOptions = {}): Promise<Running> {
  const foundations: (() => Promise<void>)[] = [];
  const services: Service[] = [];
  let ready = false;

  const stop = async (): Promise<void> => {
    ready = false;

    const deadline = AbortSignal.timeout(settings.drainSeconds * 1000);
    setMaxListeners(0, deadline);
    await Promise.all(services.splice(0).map((service) => service.stop(deadline)));

    for (const close of foundations.splice(0).reverse()) await close();
  };

  try {
    const dataDir = resolve(settings.dataDir ?? defaultDataDir());
    const { queue, secrets, deploymentId, databaseUrl } = await openQueue(settings, dataDir, foundations, log, options);
    services.push(watchClock(queue));

    // After the data directory has been made, since the backups may be kept in it.
    const backupPlan = backupPlanOf(settings);
    const { backupRecipients: recipients = [], backupMinFreeBytes: minFreeBytes } = settings;
    if (backupPlan.schedule && settings.role !== 'gateway')
      await prepareDirectory(queue.store.reportSql, backupPlan.schedule.directory);
    await checkRecipients(recipients);

    const registry = registryWithProcessMetrics();
    const outbound = outboundOf(settings);
    const steps = startSharedSteps(queue, workerSettingsOf(settings, outbound, options), registry);
    services.push(steps);

    const endpoints = settings.role === 'worker' ? [] : ENDPOINTS.map((open) => open(steps));
    const { adminToken } = secrets;
    const serving = { queue, registry, endpoints, outbound, deploymentId, adminToken, isReady: () => ready };
    const { url, publicUrl, partnerUrl } = await serveHttp(settings, serving, services, options.clientLimits);

    const workers = settings.role === 'gateway' ? undefined : await startListeningWorkers(steps, options);
    if (workers) services.push(workers);

    // Last, so that a start which fails cannot use up the one time that the API key is shown.
    const wantsFirstTenant = settings.firstTenant ?? settings.adminToken === undefined;
    const first = wantsFirstTenant ? await createFirstTenant(queue.store) : undefined;
    const ownerLink = first && (await issueLink(queue.store, publicUrl, { tenantId: first.id }, undefined));
    const firstDeviceId = await new HostedCompanies(queue.store).soleTenantsFirstDeviceId();

    const backupJob = { databaseUrl, version: VERSION, recipients, minFreeBytes };
    if (workers) services.push(startBackups(queue, workers.id, backupPlan, backupJob));

    ready = true;

    return {
      url,
      partnerUrl,
      listenAddresses: workers?.listenAddresses ?? [],
      dataDir: settings.databaseUrl === undefined ? dataDir : undefined,
      secrets,
      firstApiKey: first?.apiKey,
      ownerLink: ownerLink?.url,
      firstDeviceId,
      queue,
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function openQueue(
  settings: Settings,
  dataDir: string,
  foundations: (() => Promise<void>)[],
  log: Logger,
  { timings: shortened, readerLimits, ...options }: StartOptions,
): Promise<{ queue: QueueContext; secrets: Secrets; deploymentId: string; databaseUrl: string }> {
  let { databaseUrl } = settings;

  if (databaseUrl === undefined) {
    const embedded = await startEmbeddedPostgres({ dataDir, postgresPrefix: settings.postgresPrefix, log });
    foundations.push(() => embedded.stop());
    databaseUrl = embedded.url;
  }

  const secrets = await resolveSecrets(settings, dataDir);
  const store = await openStore(databaseUrl, new Vault(secrets.masterKey, settings.previousMasterKey), log, options);
  foundations.push(() => store.close());

  const deploymentId = await withUnoptimisedWasm(() => joinDeployment(store));
  if (settings.previousMasterKey)
    log.info({ resealed: await resealSecrets(store) }, 'Every secret is under the master key');

  const { redisUrl } = settings;
  const timings = { ...DEFAULT_TIMINGS, ...shortened };

  // A restored copy in another schema has the same deployment id.
  const jobsId = deploymentId + store.database.nameSuffix;
  const backend = redisUrl
    ? (await import('../queue/jobs/on-redis.js')).jobsOnRedis(redisUrl, jobsId)
    : jobsOnPostgres(store.database, jobsId);
  const jobs = new Jobs(backend, log, timings);
  foundations.push(() => jobs.close());

  const reader = new InvoiceReader(readerLimits);
  foundations.push(() => reader.close());

  return {
    queue: { store, jobs, signals: new LaneSignals(store, jobs), reader, timings },
    secrets,
    deploymentId,
    databaseUrl,
  };
}

/**
 * Runs the first query, which compiles Prisma's WebAssembly, with V8's optimiser off. Optimised code would keep some 20
 * MB for good, and no document waits for Prisma. Dynamic tiering is then restored, which optimises the XML and HTTP
 * parsers. `wasm-tier-up` stays off, since V8 reads it again whenever one of Prisma's functions is first called.
 */
async function withUnoptimisedWasm<Result>(firstQuery: () => Promise<Result>): Promise<Result> {
  setFlagsFromString('--no-wasm-tier-up');
  setFlagsFromString('--no-wasm-dynamic-tiering');

  try {
    return await firstQuery();
  } finally {
    setFlagsFromString('--wasm-dynamic-tiering');
  }
}

async function startListeningWorkers(steps: SharedSteps, { channels }: StartOptions): Promise<Workers> {
  try {
    return await startWorkers(steps, channels);
  } catch (error) {
    throw error instanceof IoError ? new StartupError(`${error.message} Change VALIJA_LISTEN.`) : error;
  }
}

function workerSettingsOf(settings: Settings, outbound: Outbound, { networkTimers }: StartOptions): WorkerSettings {
  return {
    ...settings,
    version: VERSION,
    network: networkOf(settings),
    networkTimers,
    outbound,
    connectionLimits: {
      connections: settings.maxConnections,
      connectionsPerIp: settings.maxConnectionsPerIp,
      handshakes: settings.maxHandshakes,
    },
    timeouts: {
      helloMs: settings.helloSeconds * 1000,
      ackMs: settings.ackSeconds * 1000,
      stallMs: settings.ackSeconds * 1000,
    },
  };
}
