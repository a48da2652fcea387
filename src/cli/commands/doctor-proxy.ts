import { OutboundError } from '../../outbound/errors.js';
import { OUTBOUND_LIMITS } from '../../outbound/limits.js';
import type { HttpProxy } from '../../outbound/proxy.js';
import { formatHostPort } from '../../p2p/transport/address.js';
import { failed, passed } from '../../peers/connection-tests.js';
import type { Settings } from '../../server/settings.js';
import type { DoctorStep } from './doctor-background.js';

/** No such host can exist, so the proxy checks the login and its rules, and calls nobody. */
const MADE_UP_HOST = 'valija-doctor.invalid';

const ALL_NAMES_UNCHECKED: DoctorStep = {
  step: 'Check the addresses that tenants name',
  outcome: 'warning',
  detail: 'VALIJA_PROXY_RESOLVES has *, so only the proxy keeps tenants out of private networks.',
  advice: 'List the names instead, or make sure that the proxy refuses private and loopback addresses.',
};

export async function checkProxy(proxy: HttpProxy | undefined, settings: Settings): Promise<DoctorStep[]> {
  const { proxyUrl, proxyResolves = [] } = settings;
  if (!proxy || !proxyUrl) return [];

  const step = await askProxy(proxy, `Ask the proxy ${formatHostPort(proxyUrl.host, proxyUrl.port)}`);

  return [step, ...(proxyResolves.includes('*') ? [ALL_NAMES_UNCHECKED] : [])];
}

async function askProxy(proxy: HttpProxy, name: string): Promise<DoctorStep> {
  const signal = AbortSignal.timeout(OUTBOUND_LIMITS.connectMs);

  try {
    (await proxy.tunnel(MADE_UP_HOST, 443, signal)).destroy();
  } catch (error) {
    if (!(error instanceof OutboundError)) throw error;

    if (error.code === 'proxy_refused') {
      const detail = 'It answers, and refuses a made-up host. It may allow only certain hosts, or not this machine.';

      return { step: name, outcome: 'warning', detail, advice: 'Test a webhook or an AS2 peer to see which.' };
    }

    if (error.code !== 'unreachable') return failed(name, error.message, 'Until then, calls through it fail.');

    if (signal.aborted) {
      return failed(name, 'It takes the connection, and does not answer.', 'Check the port in VALIJA_PROXY_URL.');
    }
  }

  return passed(name, 'It answers, and lets this gateway in.');
}
