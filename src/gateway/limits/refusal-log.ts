import { Problem } from '../../base/problem.js';
import type { App } from '../context.js';

const PERIOD_MS = 60_000;
const CLIENTS_PER_PERIOD = 100;

/** Tells the operator who is being refused with 429: once a minute for each client, so that a flood cannot fill the log. */
export function logRefusedClients(app: App): void {
  const logged = new Set<string>();
  let periodEnd = 0;

  app.addHook('onError', ({ caller, ip, log }, _reply, error: unknown, done) => {
    if (!(error instanceof Problem) || error.code !== 'rate_limited') return done();

    if (performance.now() >= periodEnd) {
      logged.clear();
      periodEnd = performance.now() + PERIOD_MS;
    }

    const client = caller?.actor.id ?? ip;

    if (!logged.has(client) && logged.size < CLIENTS_PER_PERIOD) {
      logged.add(client);
      log.warn(
        { tenantId: caller?.tenantId, callerId: caller?.actor.id, ip, detail: error.message },
        'A client is over a limit',
      );
    }

    done();
  });
}
