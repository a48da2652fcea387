import { MailServerError, SmtpConnection } from '../../../mail/index.js';
import { passed, type PeerStep } from '../../../peers/connection-tests.js';
import { MailFault } from '../../../peers/mail/faults.js';
import type { Mailer, OutgoingServer } from '../../../peers/mail/mailer.js';
import type { QueueContext } from '../../../queue/context.js';
import { readOutgoingRoute } from './outgoing-route.js';

const STEPS = {
  lookup: 'Find the mail server',
  dial: 'Connect to the mail server',
  session: 'Sign in to the mail server',
} as const;

/** Goes as far as a mail would before its first byte. It sends nothing, so it cannot tell whether the address exists. */
export async function testMailPeer(
  { store, timings }: QueueContext,
  mailer: Mailer,
  peerId: string,
): Promise<PeerStep[]> {
  const steps: PeerStep[] = [];

  const pass = (kind: keyof typeof STEPS, target: string | null, detail: string): void =>
    void steps.push({ ...passed(STEPS[kind], detail), kind, target, code: null });

  try {
    const { server, company } = await readOutgoingRoute(store, mailer, peerId);
    await mailer.rates.requireRoom(company.tenantId);
    pass('lookup', server.fromAddress, `Mail goes through the ${server.owner}'s server.`);

    const failure = await tryToOpen(server, timings.testDeadlineMs);
    // The token is fetched before connecting, so a failure to get it says nothing of the connection.
    if (!failure || failure.code === 'login') pass('dial', targetOf(server), 'It answers.');
    if (failure) throw mailer.explain(failure, server);

    pass('session', null, "It is ready to take mail. None was sent, so the peer's address is untested.");
  } catch (error) {
    if (!(error instanceof MailFault)) throw error;

    const kind = kindOf(error);
    const { code, message: detail } = error;
    steps.push({ step: STEPS[kind], outcome: 'failed', detail, advice: null, kind, target: null, code });
  }

  return steps;
}

/** On a connection of its own, since the pool's may be busy or may remember an old failure. */
async function tryToOpen({ account }: OutgoingServer, deadlineMs: number): Promise<MailServerError | undefined> {
  const deadline = AbortSignal.timeout(deadlineMs);

  try {
    await (await SmtpConnection.open(account, deadline)).close();

    return undefined;
  } catch (error) {
    if (error instanceof MailServerError) return error;
    if (deadline.aborted) return new MailServerError('connect', `It did not answer within ${deadlineMs / 1000} s.`);

    throw error;
  }
}

function kindOf({ cause }: MailFault): keyof typeof STEPS {
  if (!(cause instanceof MailServerError)) return 'lookup';

  return cause.code === 'login' || cause.code === 'oauth' ? 'session' : 'dial';
}

function targetOf({ owner, account: { server } }: OutgoingServer): string | null {
  return owner === 'deployment' ? null : `${server.host}:${server.port}`;
}
