import type { Peer } from '../client/index.js';
import { pause } from '../client/retry.js';
import { stage, moveToFailed, moveToSent, stagedFiles, type StagedFile } from './staging.js';
import type { Context } from './context.js';
import { statsOf } from './disk.js';
import { messageOf } from './errors.js';
import { OutboxScan, stampOf, type DroppedFile } from './outbox-scan.js';
import { keepTrying } from './keep-trying.js';
import { sendStaged } from './send-staged.js';

const POLL_MS = { least: 20, most: 1000 };

/** A round ends after this long, because its lists of files and peers are then too stale to act on. */
const ROUND_MS = 10_000;

/** Sends one file at a time, so that they reach each peer in the order they were written. */
export async function runOutbox(context: Context, settleMs: number): Promise<never> {
  const scan = new OutboxScan(context, settleMs);
  const pollMs = Math.min(Math.max(settleMs / 4, POLL_MS.least), POLL_MS.most);

  for (;;) {
    await keepTrying(context, 'Sending', () => sendRound(context, scan));
    await pause(pollMs, context.signal);
  }
}

async function sendRound(context: Context, scan: OutboxScan): Promise<void> {
  const { layout, signal } = context;

  for (const staged of await stagedFiles(layout)) await sendAndMove(context, staged, true);

  const files = await scan.ready();
  if (files.length === 0) return;

  // This always calls the gateway, even if no peer is needed, so that files stay in outbox/ while it is down.
  const peers = await peersOf(context, files);
  const endMs = performance.now() + ROUND_MS;

  for (const file of files) {
    signal.throwIfAborted();
    if (performance.now() > endMs) return;

    const stats = await statsOf(file.path);
    if (!stats || stampOf(stats) !== stampOf(file.stats)) continue;

    // One file that is locked or not ours to move must not hold up the others.
    const staged = await stage(layout, file, planOf(context, file, peers)).catch((error: unknown) =>
      scan.postpone(file, `It cannot be moved: ${(error as NodeJS.ErrnoException).code ?? messageOf(error)}.`),
    );
    if (staged) await sendAndMove(context, staged, false);
  }
}

async function peersOf({ valija, companyId, signal }: Context, files: DroppedFile[]): Promise<Peer[]> {
  const input = { params: { id: companyId }, signal };
  const peers: Peer[] = [];

  if (files.every(({ folder }) => folder === '')) await valija.call('getCompany', input);
  else for await (const peer of valija.iterate('listPeers', input)) peers.push(peer);

  return peers;
}

function planOf(
  { matchPeers }: Context,
  { folder, flaw }: DroppedFile,
  peers: Peer[],
): Pick<StagedFile, 'to' | 'failure'> {
  if (flaw !== undefined || folder === '') return { failure: flaw };

  const [peer, rival] = matchPeers(peers, folder);

  if (!peer)
    return {
      failure: `No peer has "${folder}" as its name, tax id, id, Device ID or e-mail address. "valija peers" lists them.`,
    };
  if (rival) return { failure: `"${folder}" fits several peers. Name the folder ${peer.id} or ${rival.id} instead.` };

  return { to: peer.deviceId || peer.id };
}

async function sendAndMove(context: Context, staged: StagedFile, isRepeat: boolean): Promise<void> {
  const { layout, report } = context;
  const outcome = await sendStaged(context, staged, isRepeat);

  if ('document' in outcome) {
    const path = await moveToSent(layout, staged);
    const documentId = outcome.document.id;

    report({ kind: 'sent', path, documentId, message: `${path} is with the gateway, as ${documentId}.` });
  } else {
    const path = await moveToFailed(layout, staged, outcome.failure);

    report({ kind: 'failed', path, message: `${path}: ${outcome.failure}` });
  }
}
