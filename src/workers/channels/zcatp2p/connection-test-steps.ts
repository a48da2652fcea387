import { messageOf } from '../../../base/errors.js';
import { P2pError, RefusalError } from '../../../p2p/errors.js';
import type { DialStep } from '../../../p2p/network/dial.js';
import { failed, passed, type PeerStep, type Step } from '../../../peers/connection-tests.js';
import { sessionErrorOf } from './session-errors.js';

const SOURCES = { static: 'configured', local: 'heard on the local network', global: 'from a discovery server' };

const SILENT =
  'Check that the partner is running, and that its firewall and router let TCP through to its port. ' +
  'If neither side can open a port, both need a relay.';

/** Advice for the user, by the error code that a queued document would show. */
const ADVICE: Partial<Record<string, string>> = {
  no_address:
    'Check the Device ID. Then give the peer an address, or have both sides use the same discovery (VALIJA_NETWORK).',
  unreachable: SILENT,
  timed_out: SILENT,
  handshake_failed: 'Check the port, and that the partner still has a company with this Device ID there.',
  wrong_device:
    'Someone else answers there. Check the address and the Device ID. A plain peer that shares a port cannot be told apart.',
  not_accepted: 'Ask the partner to accept this company in their pending peers.',
  paused_by_peer: 'Ask the partner to resume this company.',
  network_not_allowed: 'Compare the allowedNetworks of both sides with the addresses in use. They rule out relays.',
};

/** One step of a dial, for a person and for a program. */
export function explainDialStep(step: DialStep): PeerStep {
  const words = wordsFor(step);
  const code = words.outcome === 'failed' ? (step.error ? sessionErrorOf(step.error).code : 'no_address') : null;

  return step.kind === 'lookup'
    ? { ...words, kind: 'lookup', target: step.server, code }
    : { ...words, kind: 'dial', target: step.address, code };
}

function wordsFor(step: DialStep): Step {
  if (step.kind === 'lookup') {
    const name = `Ask ${step.server}`;

    if (step.outcome === 'found') return passed(name, `It lists ${step.addresses.join(', ')}.`);
    if (step.error) return failed(name, step.error.message, 'Check VALIJA_DISCOVERY_SERVERS, and outgoing HTTPS.');

    return failed(
      name,
      'It does not know this Device ID.',
      'The partner must be running, and announce to this server.',
    );
  }

  const name = `Dial ${step.address} (${SOURCES[step.source]})`;

  switch (step.outcome) {
    case 'connected':
      return passed(name, `It answered with the right certificate in ${step.elapsedMs} ms.`);
    case 'abandoned':
      return { step: name, outcome: 'skipped', detail: `No answer yet after ${step.elapsedMs} ms.`, advice: null };
    case 'skipped':
      return { step: name, outcome: 'skipped', detail: messageOf(step.error), advice: null };
    case 'failed':
      return explainFailure(name, step.error);
  }
}

export function explainFailure(step: string, error: unknown): Step & { code: string } {
  const { code, message } = sessionErrorOf(error);
  const isOwnWords = error instanceof P2pError && !(error instanceof RefusalError);

  const advice = ADVICE[code] ?? 'Try again. If it lasts, ask the partner for their log.';

  return { ...failed(step, isOwnWords ? error.message : message, advice), code };
}
