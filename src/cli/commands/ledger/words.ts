// How the commands word a peer's ledger.
import { LIMITS } from '../../../base/limits.js';
import type { Answer, Peer } from '../../../client/index.js';
import { columns, facts } from '../../terminal.js';

export type Ledger = Answer<'getLedger'>;
type Difference = Ledger['differences'][number];

const SHOWN_DIFFERENCES = 50;

const ALARMS: Record<Ledger['alarms'][number]['reason'], (resume: string) => string> = {
  rolled_back: (resume) =>
    `This company's data went back in time without "valija restore", or a second copy of it runs. Make sure that only one runs, then: ${resume}`,
  partner_rolled_back: (resume) =>
    `The peer's data went back in time without a restore, or a second copy of it runs. Ask it to make sure that only one runs, then: ${resume}`,
  cloned: () =>
    'The peer has met two copies of this company, and each may hold documents that the other lacks. Stop one for good, then ask the peer to resume: only it can lift this alarm.',
  partner_cloned: (resume) =>
    `Two gateways take turns as this peer, and each may hold documents that the other lacks. When it has stopped one for good: ${resume}`,
};

const REASONS: Record<Difference['reason'], string> = {
  content_erased: 'The side that has it has erased its content. Look for the file in your own archives.',
  stayed_behind: 'Its content stayed at the former firm when the company moved. Ask that firm for it.',
  not_signed:
    "It lacks the sender's valid signature, so the sender does not take it back. Ask the receiver for the file, and do not send it anew.",
  other_content: 'The two sides hold different bytes under one id. Compare the files with the peer.',
  cancelled: 'Its sender has it as cancelled, and its receiver has it. Agree with the peer whether it counts.',
  needs_approval: `It is over ${LIMITS.healing.days} days old. The side that has it must run "valija ledger approve".`,
  stopped: 'An alarm has stopped the healing.',
  rate_limited: "The day's limit on healing is reached. It goes on by itself.",
  over_quota: 'The side that lacks it has reached its storage quota. Make room, then compare again.',
  resend_failed:
    'Sending it again failed. Its sender\'s "valija status DOCUMENT" says why. Mend that, then compare there.',
};

export function nameOf({ name, id }: Peer): string {
  return name ?? id;
}

export function ledgerLines(peer: Peer, ledger: Ledger): string[] {
  const headline = `The ledger with ${nameOf(peer)} ${stateOf(peer, ledger)}`;
  if (ledger.state === 'unsupported') return [headline];

  return [
    headline,
    ...[...new Set(ledger.alarms.map(({ reason }) => reason))].map(
      (reason) => `- ${ALARMS[reason](`valija ledger resume ${peer.id}`)}`,
    ),
    '',
    ...facts({
      'Sent, with a receipt': ledger.sent,
      Received: ledger.received,
      'On their way back': ledger.healing || null,
      'Not healed': ledger.differing || null,
      'Comparison asked for': ledger.requestedAt,
      'Old documents approved until': ledger.approvedUntil,
    }),
    ...differenceLines(ledger),
  ];
}

function stateOf({ id, channel }: Peer, { state, comparedAt, needsAttention }: Ledger): string {
  const asOf = comparedAt === null ? '' : `, as of ${comparedAt}`;

  return {
    agrees: `agrees${asOf}.`,
    healing: 'is being healed.',
    differs: `differs${asOf}.${needsAttention ? '' : ' That has been dismissed.'}`,
    stopped: 'has an alarm. Documents are still delivered, and nothing is healed.',
    not_compared: `has not been compared yet. "valija ledger compare ${id}" does it now.`,
    unsupported:
      channel === 'zcatp2p'
        ? 'cannot be compared: it is a plain zcatp2p peer, or runs release 0.1.0.'
        : `cannot be compared: it is reached by ${channel}.`,
  }[state];
}

function differenceLines({ differences, differing }: Ledger): string[] {
  const shown = differences.slice(0, SHOWN_DIFFERENCES);
  if (shown.length === 0) return [];

  const rows = shown.map(({ documentId, senderDocumentId, direction, missing, reason, filename }) => [
    documentId ?? senderDocumentId,
    direction,
    missing && { here: 'here', at_partner: 'at the peer' }[missing],
    reason,
    filename,
  ]);
  const reasons = [...new Set(shown.map(({ reason }) => reason))];

  return [
    '',
    ...columns([['DOCUMENT', 'DIRECTION', 'MISSING', 'REASON', 'FILE'], ...rows]),
    ...(differing > shown.length
      ? [`And ${differing - shown.length} more. --json lists up to ${LIMITS.healing.listed} of each direction.`]
      : []),
    '',
    ...reasons.map((reason) => `${reason}: ${REASONS[reason]}`),
  ];
}
