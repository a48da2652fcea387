import { messageOf } from '../../../base/errors.js';
import { isProxyFailure } from '../../../base/proxy-failures.js';
import { OutboundError } from '../../../outbound/errors.js';
import { P2pError, RefusalError } from '../../../p2p/errors.js';
import type { DialStep } from '../../../p2p/network/dial.js';
import { failed, passed, type PeerStep, type Step } from '../../../peers/connection-tests.js';
import { sessionErrorOf } from './session-errors.js';

type CodedStep = Step & Pick<PeerStep, 'code'>;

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

/** One step of a dial, for a person and for a program. `deadline` ends the whole dial. */
export function explainDialStep(step: DialStep, deadline?: AbortSignal): PeerStep {
  if (step.kind === 'lookup') return { ...explainLookup(step), kind: 'lookup', target: step.server };

  return { ...explainDial(step, deadline), kind: 'dial', target: step.address };
}

function explainLookup({ server, outcome, addresses, error }: DialStep & { kind: 'lookup' }): CodedStep {
  const name = `Ask ${server}`;
  if (outcome === 'found') return { ...passed(name, `It lists ${addresses.join(', ')}.`), code: null };

  if (error?.cause instanceof OutboundError && isProxyFailure(error.cause.code))
    return { ...failed(name, error.message, 'Ask the operator.'), code: error.cause.code };

  if (error) {
    const advice = 'Check VALIJA_DISCOVERY_SERVERS, and outgoing HTTPS.';

    return { ...failed(name, error.message, advice), code: sessionErrorOf(error).code };
  }

  const advice = 'The partner must be running, and announce to this server.';

  return { ...failed(name, 'It does not know this Device ID.', advice), code: 'no_address' };
}

function explainDial(step: DialStep & { kind: 'address' }, deadline?: AbortSignal): CodedStep {
  const name = `Dial ${step.address} (${SOURCES[step.source]})`;
  const skipped = { step: name, outcome: 'skipped', advice: null } as const;

  switch (step.outcome) {
    case 'connected':
      return { ...passed(name, `It answered with the right certificate in ${step.elapsedMs} ms.`), code: null };
    case 'abandoned':
      if (deadline?.aborted) return explainFailure(name, deadline.reason);

      return { ...skipped, detail: `Another address answered first, after ${step.elapsedMs} ms.`, code: null };
    case 'skipped':
      // No test is held back by earlier failures, so only a guard on the address keeps it from dialling.
      return { ...skipped, detail: messageOf(step.error), code: 'network_not_allowed' };
    case 'failed':
      return explainFailure(name, step.error);
  }
}

export function explainFailure(step: string, error: unknown): CodedStep {
  const { code, message } = sessionErrorOf(error);
  const isOwnWords = error instanceof P2pError && !(error instanceof RefusalError);

  const advice = ADVICE[code] ?? 'Try again. If it lasts, ask the partner for their log.';

  return { ...failed(step, isOwnWords ? error.message : message, advice), code };
}
