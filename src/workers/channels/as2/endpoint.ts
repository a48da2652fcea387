import { Counter } from 'prom-client';
import { As2Error, isMdn, readHead, readParties, writeMdn } from '../../../as2/index.js';
import { messageOf } from '../../../base/errors.js';
import { isInNetworks, subscriberOf } from '../../../base/networks.js';
import { Problem } from '../../../base/problem.js';
import { noteRefusal } from '../../../peers/as2/refusals.js';
import { AS2_PATH } from '../../../peers/as2/urls.js';
import {
  textAnswer,
  type ChannelEndpoint,
  type EndpointAnswer,
  type EndpointCall,
} from '../../../peers/channel-endpoint.js';
import type { EndpointContext } from '../channel.js';
import { Allowance } from './allowance.js';
import { takeLateMdn } from './late-mdns.js';
import { CHANNEL_LIMITS } from './limits.js';
import { isReady, Partnerships, type ReadyPartnership } from './partnerships.js';
import { Receiving } from './receiving.js';
import { RequestBodies } from './request-bodies.js';

export function openAs2Endpoint(context: EndpointContext): ChannelEndpoint {
  return new As2Endpoint(context);
}

/** Takes what partners post to a company's URL: messages, and the asynchronous MDNs for ours. */
class As2Endpoint implements ChannelEndpoint {
  readonly path = AS2_PATH;

  readonly #context: EndpointContext;
  readonly #partnerships: Partnerships;
  readonly #bodies: RequestBodies;
  readonly #receiving: Receiving;
  readonly #refusalCount: Counter<'reason'>;
  readonly #calls = new Allowance(CHANNEL_LIMITS.calls, 'calls');
  readonly #refusals = new Allowance(CHANNEL_LIMITS.refusals, 'refused calls');

  constructor(context: EndpointContext) {
    this.#context = context;
    this.#partnerships = new Partnerships(context.queue.store);
    this.#bodies = new RequestBodies(context.settings.maxDocumentBytes);
    this.#receiving = new Receiving(context);

    this.#refusalCount = new Counter({
      name: 'valija_as2_refusals_total',
      help: 'AS2 messages and MDNs that were refused before their sender was proved.',
      labelNames: ['reason'],
      registers: [context.registry],
    });
  }

  async answer(call: EndpointCall): Promise<EndpointAnswer> {
    const address = subscriberOf(call.ip);
    this.#calls.require(address);
    this.#calls.spend(address);

    if (!/^\w+$/.test(call.token)) throw unknownUrl();

    const partnership = call.method === 'POST' ? await this.#recognise(call) : undefined;
    if (!partnership && !(await this.#partnerships.isUrlKnown(call.token))) throw unknownUrl();
    if (call.method !== 'POST') return textAnswer(200, 'This URL takes AS2 messages and MDNs by POST.');

    // For each peer apart, so that one partner's wrong certificate shuts out no other behind the same address.
    const caller = `${address} ${partnership?.route.peerId ?? call.token}`;
    this.#refusals.require(caller);

    try {
      if (partnership) return await this.#take(call, partnership);

      const { from, to } = readParties(call.headers);
      throw new As2Error('unknown_partner', `This URL takes no messages from "${from}" to "${to}".`);
    } catch (error) {
      if (!(error instanceof As2Error)) throw error;

      this.#refusals.spend(caller);
      await this.#recordRefusal(call, partnership, error);

      return refusalOf(call, error);
    }
  }

  async #recognise({ token, headers }: EndpointCall): Promise<ReadyPartnership | undefined> {
    const parties = readable(() => readParties(headers));
    const partnership = parties && (await this.#partnerships.byUrl(token, parties.from));

    return isReady(partnership) && partnership.own.id === parties?.to ? partnership : undefined;
  }

  #take(call: EndpointCall, partnership: ReadyPartnership): Promise<EndpointAnswer> {
    const { paused, suspended, allowedNetworks, route } = partnership;

    if (allowedNetworks.length > 0 && !isInNetworks(call.ip, allowedNetworks)) {
      throw new Problem('forbidden', `${call.ip} is outside the networks allowed for this partner.`);
    }

    if (paused || suspended)
      throw new Problem('unavailable', 'This company is not receiving from you at present. Try again later.');

    return this.#bodies.use(call, route.tenantId, async (body) => {
      if (!(await isMdn(call.headers, body))) {
        return this.#receiving.receive({ call, partnership, head: readHead(call.headers) }, body);
      }

      await takeLateMdn(this.#context, partnership, call.headers, body);

      return textAnswer(200, 'The MDN is recorded.');
    });
  }

  async #recordRefusal(
    { ip }: EndpointCall,
    partnership: ReadyPartnership | undefined,
    error: As2Error,
  ): Promise<void> {
    const { store } = this.#context.queue;
    const { code, message, cause } = error;
    const facts = {
      ip,
      peerId: partnership?.route.peerId,
      code,
      cause: cause === undefined ? message : messageOf(cause),
    };

    this.#refusalCount.inc({ reason: code });
    store.log.info(facts, 'An AS2 call was refused');

    if (partnership) await noteRefusal(store, partnership, error);
  }
}

/**
 * Anybody may have sent what is refused here, with any Message-ID. So the MDN is not signed, or it could be used to fail
 * the real partner's message, and it is posted nowhere. A sender that would not read it gets an HTTP error with it.
 */
async function refusalOf({ headers }: EndpointCall, error: As2Error): Promise<EndpointAnswer> {
  const head = readable(() => readHead(headers));
  if (error.code === 'unpacks_too_large') return textAnswer(413, error.message);
  if (!head?.mdn) return textAnswer(400, error.message);

  return { status: head.mdn.url === undefined ? 200 : 400, ...(await writeMdn({ head, result: { error } })) };
}

function readable<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof As2Error) return undefined;

    throw error;
  }
}

function unknownUrl(): Problem {
  return new Problem('not_found', 'There is no AS2 identity at this URL. Ask its owner for the present one.');
}
