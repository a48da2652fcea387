import { messageOf } from '../p2p/errors.js';
import { isDeviceId, parseDeviceId } from '../p2p/identity/device-id.js';
import type { ConnectionTest, Step } from '../queue/connection-tests.js';
import { StartupError } from '../store/startup-error.js';
import { printable } from '../store/text.js';
import { failed, passed } from '../workers/test-steps.js';
import { checkServers, describeDeployment, tryStranger, type NetworkAnswer } from './doctor-checks.js';
import { operatorClient, type OperatorClient } from './operator-client.js';
import { networkOf, type Settings } from './settings.js';

const MARKS = { ok: 'ok     ', failed: 'FAILED ', skipped: 'skipped' };

export interface DoctorOptions {
  peer: string | undefined;
  json: boolean;
}

interface Section {
  title: string;
  ok: boolean;
  steps: Step[];
}

/** Checks the running gateway, the configured servers and perhaps a peer. Returns 1 if any of them does not work. */
export async function doctor(settings: Settings, { peer, json }: DoctorOptions): Promise<number> {
  if (peer !== undefined && !peer.startsWith('peer_')) requireDeviceId(peer);

  const client = operatorClient(settings);
  const gateway = await checkGateway(client);

  const [servers, peers] = await Promise.all([
    checkServers(networkOf(settings)),
    peer === undefined ? [] : checkPeer(peer, gateway.isReachable ? client : undefined, settings),
  ]);
  const sections = [sectionOf('Gateway', gateway.steps), sectionOf('Servers, from this machine', servers), ...peers];
  const ok = sections.every((section) => section.ok);

  process.stdout.write(json ? `${JSON.stringify({ ok, sections }, null, 2)}\n` : sections.map(render).join('\n'));

  return ok ? 0 : 1;
}

function requireDeviceId(text: string): void {
  try {
    parseDeviceId(text);
  } catch (error) {
    throw new StartupError(`--peer takes a peer's id or a Device ID. ${messageOf(error)}`);
  }
}

async function checkGateway(client: OperatorClient): Promise<{ isReachable: boolean; steps: Step[] }> {
  const name = `Ask ${client.url}`;

  try {
    const answer = await client.call<NetworkAnswer>('GET', '/v1/network?limit=500');

    return { isReachable: true, steps: [passed(name, 'The gateway answers.'), ...describeDeployment(answer)] };
  } catch (error) {
    const advice =
      'Start "valija serve" if it is not running. The doctor needs its VALIJA_HTTP_ADDRESS, and its VALIJA_DATA_DIR or VALIJA_ADMIN_TOKEN.';

    return { isReachable: false, steps: [failed(name, messageOf(error), advice)] };
  }
}

async function checkPeer(peer: string, client: OperatorClient | undefined, settings: Settings): Promise<Section[]> {
  const { data: tests } = (await client?.call<{ data: ConnectionTest[] }>('POST', '/v1/network/tests', { peer })) ?? {
    data: [],
  };

  if (tests.length > 0) {
    return tests.map(({ deviceId, companyId, ok, steps }) => ({
      title: `Peer ${deviceId} of ${companyId}`,
      ok,
      steps,
    }));
  }

  const unknown = failed(
    'Find the peer',
    client ? 'No company has it as a peer.' : 'The gateway cannot be asked about it.',
    client ? 'Add it with POST /v1/companies/{id}/peers.' : 'Start the gateway to try its configured addresses too.',
  );
  const search = isDeviceId(peer) ? await tryStranger(parseDeviceId(peer), networkOf(settings)) : [];

  return [sectionOf(`Peer ${peer}`, [unknown, ...search])];
}

function sectionOf(title: string, steps: Step[]): Section {
  return { title, ok: steps.every(({ outcome }) => outcome !== 'failed'), steps };
}

function render({ title, steps }: Section): string {
  const lines = steps.flatMap(({ step, outcome, detail, advice }) => [
    `  ${MARKS[outcome]}  ${step}`,
    `           ${detail}`,
    ...(advice === null ? [] : [`           → ${advice}`]),
  ]);

  // Details quote servers and peers, whose escape codes must not reach the terminal.
  return `${[title, ...lines].map((line) => printable(line)).join('\n')}\n`;
}
