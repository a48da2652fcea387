import type { HostedCompany } from '../../../../accounts/hosted-companies.js';
import { getTenant } from '../../../../accounts/tenants.js';
import { LIMITS } from '../../../../base/limits.js';
import { Problem } from '../../../../base/problem.js';
import { TokenBuckets } from '../../../../base/token-buckets.js';
import { redeemInvitation } from '../../../../lifecycle/pairing/redeem.js';
import { RefusalError } from '../../../../p2p/errors.js';
import type { HeardCaller } from '../../../../p2p/session/greeting.js';
import type { Link } from '../../../../p2p/session/types.js';
import { cleanCard, type Card } from '../../../../peers/pairing/card.js';
import type { QueueContext } from '../../../../queue/context.js';
import { notePendingPeer } from '../pending-calls.js';
import { readCallingCard } from '../questions.js';

/** Decides about the callers that a company does not know. Only a valid invitation gets one in. */
export class Strangers {
  readonly #queue: QueueContext;
  readonly #guesses = new TokenBuckets(LIMITS.invitations.guesses);

  constructor(queue: QueueContext) {
    this.#queue = queue;
  }

  /** Resolves to the refusal, or to nothing if the caller is a peer now. */
  async judge(company: HostedCompany, link: Link, heard: HeardCaller): Promise<RefusalError | undefined> {
    const shown = heard.card && readCallingCard(heard.card);
    const card = cleanCard(shown ?? { name: heard.hello?.deviceName ?? null, taxId: null, addresses: [] });

    if (shown?.secret !== undefined) return this.#redeem(company, link, Buffer.from(shown.secret, 'hex'), card);

    await notePendingPeer(this.#queue, {
      tenantId: company.tenantId,
      companyId: company.id,
      deviceId: link.remote.deviceId,
      declaredName: card.name,
      declaredTaxId: card.taxId,
      remoteAddress: link.remoteIp ?? null,
    });

    return new RefusalError('not_accepted', 'Your Device ID has not been accepted yet.');
  }

  async #redeem(company: HostedCompany, link: Link, secret: Buffer, card: Card): Promise<RefusalError | undefined> {
    const { tenantId, id: companyId } = company;
    const holder = { ...card, deviceId: link.remote.deviceId };

    // A Device ID costs nothing to make, so it cannot be what is throttled.
    const guesser = link.remoteIp ?? `${link.transport} ${companyId}`;
    if (this.#guesses.waitSeconds(guesser) > 0)
      return later('Too many unknown codes have been tried. Try again later.');

    if ((await getTenant(this.#queue.store, tenantId)).suspended)
      return later('This company is not pairing at present.');

    try {
      const refusal = await redeemInvitation(this.#queue, { tenantId, companyId }, secret, holder, link.remoteIp);
      if (refusal === 'invitation_unknown') this.#guesses.spend(guesser);

      return refusal && new RefusalError(refusal, '');
    } catch (error) {
      if (error instanceof Problem) return later('This company cannot take another peer at present.');

      throw error;
    }
  }
}

function later(message: string): RefusalError {
  return new RefusalError('unavailable', message);
}
