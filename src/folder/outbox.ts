import type { Peer } from '../client/index.js';
import { pause } from '../client/retry.js';
import type { Context, Surroundings } from './context.js';
import { keepTrying } from './keep-trying.js';
import { OutboxScan } from './outbox-scan.js';
import { asFailure, sendStaged } from './send-staged.js';
import type { Failure } from './staged-content.js';
import { emptyTray, type Courier } from './tray.js';

const POLL_MS = { least: 20, most: 1000 };

export function pollMsOf(settleMs: number): number {
  return Math.min(Math.max(settleMs / 4, POLL_MS.least), POLL_MS.most);
}

/** The outbox of one company's folder. */
export async function runOutbox(context: Context, settleMs: number): Promise<never> {
  const scan = new OutboxScan(context, settleMs);
  const courier = courierOf(context);

  for (;;) {
    await keepTrying(context, 'Sending', () => emptyTray(context, scan, courier));
    await pause(pollMsOf(settleMs), context.signal);
  }
}

/** Each drop is a new document: its idempotency key is the name that it got when it was staged. */
function courierOf(context: Context): Courier {
  const { valija, companyId, signal } = context;

  return {
    async prepare(files) {
      const needsPeers = files.some(({ folder }) => folder !== '');
      if (!needsPeers) await valija.call('getCompany', { params: { id: companyId }, signal });

      const peers = needsPeers ? await peersOf(context, companyId) : [];

      return ({ folder }) => {
        if (folder === '') return {};

        const peer = peerNamed(context, peers, folder);

        return 'failure' in peer ? peer : { to: peer.deviceId || peer.id };
      };
    },

    hand(staged, isRepeat) {
      const route = { from: companyId, to: staged.to, idempotencyKey: `folder-${staged.id}` };

      return sendStaged(context, staged, route, isRepeat).catch((error: unknown) =>
        asFailure(error, staged.to !== undefined),
      );
    },
  };
}

export async function peersOf({ valija, signal }: Surroundings, companyId: string): Promise<Peer[]> {
  const peers: Peer[] = [];
  for await (const peer of valija.iterate('listPeers', { params: { id: companyId }, signal })) peers.push(peer);

  return peers;
}

/** The one peer that a subdirectory of outbox/ names. */
export function peerNamed({ matchPeers }: Surroundings, peers: Peer[], folder: string): Peer | Failure {
  const [peer, rival] = matchPeers(peers, folder);

  if (!peer)
    return {
      failure: `No peer has "${folder}" as its name, tax id, id, Device ID or e-mail address. "valija peers" lists them.`,
    };
  if (rival) return { failure: `"${folder}" fits several peers. Name the folder ${peer.id} or ${rival.id} instead.` };

  return peer;
}
