import { emailAddressOf } from '../../base/email-address.js';
import { messageOf } from '../../base/errors.js';
import { StartupError } from '../../base/startup-error.js';
import { ValijaError, type Valija } from '../../client/index.js';
import type { Outbound } from '../../outbound/outbound.js';
import { isDeviceId, parseDeviceId } from '../../p2p/identity/device-id.js';
import { failed, passed } from '../../peers/connection-tests.js';
import { outboundOf } from '../../server/outbound.js';
import { readCommandFlags, readSettings } from '../../server/read-settings.js';
import { networkOf, type Settings } from '../../server/settings.js';
import { clientOf } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import { certificateAdviceFor } from '../failures.js';
import type { Invocation } from '../invocation.js';
import { keptAdminToken, ownUrl } from '../own-gateway.js';
import { stepLines } from '../step-lines.js';
import { print, printJson } from '../terminal.js';
import { trustingFetch } from '../trusting-fetch.js';
import { describeBackground, type DoctorStep } from './doctor-background.js';
import { describeBackups } from './doctor-backups.js';
import { checkServers, describeDeployment, tryUnknownDevice, type NetworkAnswer } from './doctor-checks.js';
import { checkMailServer } from './doctor-mail-server.js';
import { checkProxy } from './doctor-proxy.js';

const FLAGS = { peer: { type: 'string' }, json: { type: 'boolean' } } as const;

interface Section {
  title: string;
  ok: boolean;
  steps: DoctorStep[];
}

/** Checks the running gateway, the configured servers and perhaps a peer. Returns 1 if any of them does not work. */
export async function doctor({ args }: Invocation): Promise<number> {
  const flags = readCommandFlags(args, FLAGS);
  const settings = readSettings(args, process.env, { commandFlags: FLAGS });

  const peer = flags.peer?.toString();
  if (peer !== undefined && !peer.startsWith('peer_') && emailAddressOf(peer) === undefined) requireDeviceId(peer);

  const outbound = outboundOf(settings);
  const gateway = await checkGateway(settings, outbound);

  const [proxy, servers, mailServer, peers] = await Promise.all([
    checkProxy(outbound.proxy, settings),
    checkServers(networkOf(settings), outbound.httpsAccess),
    checkMailServer(settings),
    peer === undefined ? [] : checkPeer(peer, gateway.client, settings),
  ]);
  const sections = [
    sectionOf('Gateway', gateway.steps),
    sectionOf('Servers, from this machine', [...proxy, ...servers, ...mailServer]),
    ...peers,
  ];
  const ok = sections.every((section) => section.ok);

  if (flags.json) printJson({ ok, sections });
  else print(sections.flatMap(render).slice(1));

  return ok ? EXIT.ok : EXIT.failed;
}

function requireDeviceId(text: string): void {
  try {
    parseDeviceId(text);
  } catch (error) {
    throw new StartupError(`--peer takes a peer's id or a Device ID, or an e-mail address. ${messageOf(error)}`);
  }
}

async function checkGateway(settings: Settings, outbound: Outbound): Promise<{ client?: Valija; steps: DoctorStep[] }> {
  const url = ownUrl(settings);
  const name = `Ask ${url}`;

  try {
    const fetch =
      url.startsWith('https:') && outbound.secureContext ? trustingFetch(outbound.secureContext) : undefined;
    const client = clientOf(url, settings.adminToken ?? keptAdminToken(settings.dataDir), { retries: 0, fetch });

    // The schema marks some fields as optional, but they are always present for the operator.
    const answer = (await client.call('getNetwork', { query: { limit: 500 } })) as unknown as NetworkAnswer;

    const deployment = await client.call('getDeployment');

    // Release 0.1.0 reports nothing of its background work.
    const background = Object.hasOwn(deployment, 'jobs')
      ? [...describeBackground(deployment), ...describeBackups(deployment.backups)]
      : [];

    return { client, steps: [passed(name, 'The gateway answers.'), ...describeDeployment(answer), ...background] };
  } catch (error) {
    const advice =
      certificateAdviceFor(messageOf(error)) ??
      'Start "valija serve" if it is not running. The doctor needs its VALIJA_HTTP_ADDRESS (not VALIJA_URL), and its VALIJA_DATA_DIR or VALIJA_ADMIN_TOKEN.';

    const isOtherToken = error instanceof ValijaError && error.status === 401;

    return {
      steps: [failed(name, isOtherToken ? 'The gateway there has another admin token.' : messageOf(error), advice)],
    };
  }
}

async function checkPeer(peer: string, client: Valija | undefined, settings: Settings): Promise<Section[]> {
  const tests = (await client?.call('testPeers', { body: { peer } }))?.data ?? [];

  if (tests.length > 0) {
    return tests.map(({ peerId, deviceId, companyId, ok, steps }) => ({
      title: `Peer ${deviceId || peerId} of ${companyId}`,
      ok,
      steps,
    }));
  }

  const unknown = failed(
    'Find the peer',
    client ? 'No company has it as a peer.' : 'The gateway cannot be asked about it.',
    client ? 'Add it with "valija peers add".' : 'Start the gateway to try its configured addresses too.',
  );
  const { httpsAccess } = outboundOf(settings);
  const search = isDeviceId(peer) ? await tryUnknownDevice(parseDeviceId(peer), networkOf(settings), httpsAccess) : [];

  return [sectionOf(`Peer ${peer}`, [unknown, ...search])];
}

function sectionOf(title: string, steps: DoctorStep[]): Section {
  return { title, ok: steps.every(({ outcome }) => outcome !== 'failed'), steps };
}

function render({ title, steps }: Section): string[] {
  return ['', title, ...stepLines(steps)];
}
