import type { As2Certificate } from '../../../as2/index.js';
import { untilAborted } from '../../../base/deferred.js';
import { isProxyFailure } from '../../../base/proxy-failures.js';
import type { DialStep } from '../../../outbound/dial.js';
import { isLocalUrl } from '../../../peers/as2/urls.js';
import { failed, passed, PEER_REMOVED, type PeerStep } from '../../../peers/connection-tests.js';
import type { QueueContext } from '../../../queue/context.js';
import type { DeliveryError } from '../../../queue/lanes/lanes.js';
import type { Store } from '../../../store/store.js';
import { LinkError } from './dial.js';
import { describeAnswer, type HttpAnswer } from './link.js';
import type { Links } from './links.js';
import { isReady, type Partnership, type ReadyPartnership } from './partnerships.js';
import { isInDate } from './rollover.js';
import { NOT_SET_UP, obstacleOf } from './sending.js';

const STEPS = {
  identity: { name: "Read the company's AS2 identity", advice: 'Give the company an AS2 id.' },
  certificate: { name: "Check a certificate's dates", advice: 'Replace the certificate.' },
  dns: { name: 'Look up the host', advice: 'Check the URL with the partner.' },
  guard: {
    name: 'Check that the address is allowed',
    advice: "Check the URL and the peer's allowed networks, or ask the operator.",
  },
  dial: {
    name: 'Connect',
    advice: "Check the URL's port, and ask whether the partner's firewall lets this gateway in.",
  },
  tls: { name: 'Secure the connection', advice: "Check the URL's scheme, and the partner's HTTPS certificate." },
  http: {
    name: 'Ask for the URL',
    advice: 'Check the URL and the credentials. A few programs refuse all but a message.',
  },
  message: {
    name: 'Check its answer to the documents that wait',
    advice: 'Compare the URL, both AS2 ids and both certificates with the partner. Then retry a document.',
  },
};

/** The errors that a partner's answer causes. A GET that has succeeded does not disprove them, as it does the others. */
const ANSWER_ERRORS = ['http_error', 'peer_unavailable', 'missing_mdn', 'invalid_mdn'];

type Kind = keyof typeof STEPS;

/**
 * Goes as far as a GET of the partner's URL, since a partner would store any message as a document. A wrong id or
 * certificate therefore shows only in its answer to a real document, which the last step reports.
 */
export async function testPartner(
  { store, timings }: QueueContext,
  links: Links,
  partnership: Partnership | undefined,
): Promise<PeerStep[]> {
  if (!partnership) return [PEER_REMOVED];

  const obstacle = obstacleOf(partnership);
  if (obstacle || !isReady(partnership)) {
    const { code, message } = obstacle ?? NOT_SET_UP;

    return [failure('identity', null, code, message, partnership.suspended ? 'Ask the operator.' : undefined)];
  }

  const steps = ownSteps(partnership, store.now());
  const firstFailed = steps.findIndex(({ outcome }) => outcome === 'failed');
  if (firstFailed !== -1) return steps.slice(0, firstFailed + 1);

  const url = new URL(partnership.settings.url);
  const onStep = (kind: DialStep, detail: string): void => void steps.push(success(kind, url.host, detail));
  const request = { url, headers: links.headersFor(partnership, url) };
  const deadline = AbortSignal.timeout(timings.testDeadlineMs);

  try {
    const answer = await untilAborted(
      links.use(partnership, url, (link) => link.request(request), onStep),
      deadline,
    );

    const http = httpStep(url, answer);

    return [...steps, http, ...(http.outcome === 'ok' ? await messageSteps(store, partnership) : [])];
  } catch (error) {
    if (error instanceof LinkError)
      return [...steps, failure(error.step ?? 'http', url.host, error.code, error.message)];
    if (!deadline.aborted) throw error;

    return [...steps, failure('http', url.host, 'timed_out', `No answer within ${timings.testDeadlineMs / 1000} s.`)];
  }
}

function ownSteps({ own, settings, certificates }: ReadyPartnership, now: Date): PeerStep[] {
  const partners = certificates.find((certificate) => isInDate(certificate, now)) ?? certificates[0];
  const cannotGetMdns = settings.mdn === 'async' && isLocalUrl(own.url) && !isLocalUrl(settings.url);

  return [
    cannotGetMdns
      ? failure(
          'identity',
          own.id,
          'local_url',
          `The partner cannot post MDNs to ${new URL(own.url).origin}.`,
          'Ask for synchronous MDNs, or have the operator set VALIJA_PARTNER_URL.',
        )
      : success('identity', own.id, `Its AS2 id is ${own.id}.`),
    datesStep("The company's", own.keys[0].certificate, now),
    ...(partners ? [datesStep("The partner's", partners, now)] : []),
  ];
}

function datesStep(whose: string, certificate: As2Certificate, now: Date): PeerStep {
  const { subject, notBefore, notAfter } = certificate;
  const detail = `${whose} certificate is valid from ${notBefore.toISOString()} to ${notAfter.toISOString()}.`;

  return isInDate(certificate, now)
    ? success('certificate', subject, detail)
    : failure('certificate', subject, 'certificate_expired', detail);
}

/** An AS2 server may answer a GET with "bad request" or "no such method", and is there all the same. */
function httpStep(url: URL, answer: HttpAnswer): PeerStep {
  const { status } = answer;
  if (status < 300 || [400, 405, 411, 415, 501].includes(status))
    return success('http', url.host, `It answers with HTTP ${status}.`);

  return failure('http', url.host, status >= 500 ? 'peer_unavailable' : 'http_error', describeAnswer(answer));
}

async function messageSteps({ sql }: Store, { route, partnerId }: Partnership): Promise<PeerStep[]> {
  const errors = await sql<DeliveryError[]>`
    select last_error ->> 'code' as code, last_error ->> 'message' as message from lanes
    where id = ${route.peerId} and last_error ->> 'code' = any(${ANSWER_ERRORS})
      and exists (select from outbox where lane_id = ${route.peerId})`;

  return errors.map(({ code, message }) => failure('message', partnerId, code, message));
}

function success(kind: Kind, target: string, detail: string): PeerStep {
  return { ...passed(STEPS[kind].name, detail), kind, target, code: null };
}

function failure(
  kind: Kind,
  target: string | null,
  code: string,
  detail: string,
  advice = isProxyFailure(code) ? 'Ask the operator.' : STEPS[kind].advice,
): PeerStep {
  return { ...failed(STEPS[kind].name, detail, advice), kind, target, code };
}
