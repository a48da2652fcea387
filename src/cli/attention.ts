import type { Schemas } from '../client/index.js';
import { testMark, troubleOf } from './document-words.js';

type Overview = Schemas['Overview'];
type Webhooks = Overview['failingWebhooks'];

/** A line for each trouble that the lists of documents do not show, with what to do about it. */
export function attentionLines(overview: Overview): string[] {
  const { quotasReached, delayedErasures, sendingPaused, firstExpiresAt } = overview;

  return [
    quotasReached.storage &&
      'The storage quota is reached: documents that do not fit are refused, also from peers. Shorten the retention, or ask the operator for more.',
    quotasReached.backlog &&
      'The quota of queued documents is reached: new ones are refused. Get some delivered or cancel them, or ask the operator for more.',
    sendingPaused && `The operator has paused all sending. Ask them to resume it.${expiryNote(firstExpiresAt)}`,
    ...stuckPeerLines(overview.unreachablePeers),
    overview.refusedInvitations > 0 &&
      `Codes accepted here that their inviters have refused: ${overview.refusedInvitations}. See "valija join list".`,
    ...ledgerLines(overview.divergedPeers),
    overview.unreviewed > 0 &&
      `Recovered documents that may have been booked or paid already: ${overview.unreviewed}. See "valija documents --unreviewed --direction inbound".`,
    ...mailLines(overview.mail),
    ...webhookLines(overview.failingWebhooks, 'failing', 'Mend its system, then recover it'),
    ...webhookLines(overview.webhooksBehind, 'behind', 'Recover it, or give up its missed calls'),
    ...certificateLines(overview.expiringCertificates),
    delayedErasures.until !== null &&
      `Documents due to be erased that a webhook has missed: ${delayedErasures.count}. Recover its calls or give them up, or erasing begins at ${delayedErasures.until}.`,
  ].filter((line) => line !== false);
}

function expiryNote(firstExpiresAt: string | null): string {
  return firstExpiresAt === null ? '' : ` The time to live keeps running: the first ends at ${firstExpiresAt}.`;
}

function stuckPeerLines({ count, data }: Overview['unreachablePeers']): string[] {
  const lines = data.map((peer) => {
    const name = (peer.name ?? (peer.deviceId || peer.id)) + testMark(peer);

    return `Documents wait for ${name}. ${troubleOf(peer) ?? ''}${expiryNote(peer.firstExpiresAt)}`;
  });

  return count > data.length ? [...lines, `More peers with documents waiting: ${count - data.length}.`] : lines;
}

function ledgerLines({ count, data }: Overview['divergedPeers']): string[] {
  const lines = data.map(
    ({ id, companyId, name, alarms }) =>
      `The ledger with ${name ?? id} ${alarms.length > 0 ? 'has an alarm' : 'differs'}. See "valija ledger ${id} --company ${companyId}".`,
  );

  return count > data.length ? [...lines, `More ledgers that need attention: ${count - data.length}.`] : lines;
}

function mailLines({
  waiting,
  tray,
  problems,
  failingMailboxes: { count, data },
}: Overview['mail']): (string | false)[] {
  return [
    ...data.map(({ address, lastError }) => `The mailbox ${address} is failing. ${lastError.message}`),
    count > data.length && `More mailboxes that are failing: ${count - data.length}.`,
    waiting + tray + problems > 0 &&
      `Mails that wait for approval: ${waiting}; in the tray: ${tray}; that could not be read: ${problems}. See "valija mail".`,
  ];
}

/** Only the origin is printed, because the rest of a URL may hold a token, and this output gets pasted. */
function webhookLines({ count, data }: Webhooks, state: string, remedy: string): string[] {
  const lines = data.map(({ id, url, disabledReason, waitingCalls, missedCalls }) => {
    // Release 0.1.0 does not count the calls.
    const calls = Number.isInteger(waitingCalls) ? `, with ${waitingCalls} waiting and ${missedCalls} missed` : '';

    return (
      `The webhook at ${new URL(url).origin} is ${disabledReason === null ? state : 'disabled'}${calls}. ` +
      `${remedy}, on the dashboard's page /webhooks/${id}.`
    );
  });

  return count > data.length ? [...lines, `More webhooks that are ${state}: ${count - data.length}.`] : lines;
}

function certificateLines({ count, data }: Overview['expiringCertificates']): string[] {
  const lines = data.map(({ companyName, certificateId, peerName, expiresAt }) =>
    certificateId === null
      ? `An AS2 certificate of the peer ${peerName ?? ''} of ${companyName} is valid only until ${expiresAt}. Ask for its next one: "valija peers change --help".`
      : `The AS2 certificate ${certificateId} of ${companyName} is valid only until ${expiresAt}. Roll it over, and then delete it: "valija as2 --help".`,
  );

  return count > data.length ? [...lines, `More AS2 certificates near their end: ${count - data.length}.`] : lines;
}
