import { Signal } from '../../../../base/deferred.js';
import { found, Problem } from '../../../../base/problem.js';
import type { TokenBuckets } from '../../../../base/token-buckets.js';
import { followIntroducers, takeIntroductions } from '../../../../lifecycle/pairing/introduce.js';
import { completeJoin, refuseJoin } from '../../../../lifecycle/pairing/join.js';
import { P2pError, RefusalError } from '../../../../p2p/errors.js';
import type { Session } from '../../../../p2p/session/session.js';
import type { Link } from '../../../../p2p/session/types.js';
import { cleanCard, cleanContentTypes, type PeerCard } from '../../../../peers/pairing/card.js';
import { isInvitationRefusal } from '../../../../peers/pairing/refusals.js';
import { forgetConsent, hashOfCard, storeCard } from '../../../../peers/pairing/told-cards.js';
import { retellCards, type QueueContext } from '../../../../queue/context.js';
import type { CardLookup } from '../../../../reports/pairing/own-cards.js';
import { isUnavailable } from '../../../../store/database-errors.js';
import { askerOf, type Answerers, type Question } from '../questions.js';
import type { SessionSetup } from '../session-setup.js';
import { pairingAnswers } from './answers.js';
import { askForIntroductions } from './asking.js';

/** What all of a worker's acquaintances share. */
export interface AcquaintanceParts {
  queue: QueueContext;
  cardFor: CardLookup;
  /** By peer, so that a new session brings no new allowance. */
  queries: TokenBuckets;
}

/** What a company and one peer tell each other of themselves and of others, from the greeting to the end of one session. */
export class Acquaintance {
  readonly setup: SessionSetup;
  readonly answerers: Answerers;

  readonly #parts: AcquaintanceParts;
  readonly #changed = new Signal();
  #isDue = true;
  #invitation: SessionSetup['invitation'];
  #wasAskedForCard = false;
  #toldCard: string | undefined;
  #heardHash: string | null;
  /** The digests of the introducer's list: as its card last named it, as it is stored, and as the peers last followed it. */
  readonly #digests: { offered?: string; stored: string | null; followed?: string };

  constructor(parts: AcquaintanceParts, link: Link, setup: SessionSetup) {
    const { redeem, introductions, resolve } = pairingAnswers(parts.queue, link, setup, () => this.#ownCard());

    this.setup = setup;
    this.#parts = parts;
    this.#invitation = setup.invitation;
    this.#heardHash = setup.peer.cardHash;
    this.#digests = { stored: setup.peer.introductionsDigest };

    this.answerers = {
      card: this.#limited((card: Question<'card'>) => this.#hear(card)),
      redeem: this.#limited(redeem),
      introductions: this.#limited(introductions),
      resolve: this.#limited(resolve),
    };
  }

  /** For a peer that does not know the company. Only an inviter is told its addresses. */
  async callingCard(): Promise<Buffer> {
    this.#wasAskedForCard = true;

    const card = cleanCard(await this.#ownCard());
    const secret = this.#invitation?.secret.toString('hex');

    return Buffer.from(JSON.stringify(secret === undefined ? { ...card, addresses: [] } : { ...card, secret }));
  }

  /** Acts on what the peer has answered in place of its HELLO. */
  async noteRefusal(error: unknown): Promise<void> {
    if (!(error instanceof RefusalError && error.fromPeer)) return;

    const { queue } = this.#parts;
    const { peer } = this.setup;

    // A program that turns a stranger away without asking for its card, as release 0.1.0 does, will never take a code.
    const takesNoCodes = error.reason === 'not_accepted' && !this.#wasAskedForCard;
    const refusal = takesNoCodes ? 'invitation_unknown' : error.reason;

    if (this.#invitation && isInvitationRefusal(refusal)) await refuseJoin(queue, this.#invitation, refusal);

    if (error.reason === 'not_accepted' && peer.declaredVisibility !== 'none') {
      await forgetConsent(queue.store, peer.id);
      retellCards(queue);
    }
  }

  /** Has `run` look again whether there is something to tell or to ask. Whatever has failed is tried again too. */
  update(): void {
    this.#isDue = true;
    this.#changed.notify();
  }

  /** Resolves once the session is closing, and never rejects. */
  async run(session: Session): Promise<void> {
    const { closing } = session;
    const complain = (error: unknown): void => this.#complain(error, closing);
    closing.addEventListener('abort', () => this.#changed.notify());

    while (!closing.aborted) {
      this.#isDue = false;

      await this.#showInvitation(session).catch(complain);
      await this.#tellCard(session).catch(complain);
      await this.#followIntroducer(session).catch(complain);
      await this.#untilDue(closing);
    }
  }

  async #untilDue(closing: AbortSignal): Promise<void> {
    while (!this.#isDue && !closing.aborted) await this.#changed.wait();
  }

  /** An inviter that knew the company already has not asked for its card, so the code is shown in every case. */
  async #showInvitation(session: Session): Promise<void> {
    const { queue } = this.#parts;
    const invitation = this.#invitation;
    if (!invitation) return;

    const question = { ...cleanCard(await this.#ownCard()), secret: invitation.secret.toString('hex') };
    const answer = session.features.has('invite')
      ? await askerOf(session)('redeem', question)
      : { refusal: 'invitation_unknown' as const };

    if ('refusal' in answer) await refuseJoin(queue, invitation, answer.refusal);
    else await completeJoin(queue, invitation.id, this.setup.peer, cleanCard(answer.card));

    this.#invitation = undefined;
  }

  async #tellCard(session: Session): Promise<void> {
    if (!session.features.has('card')) return;

    const card = await this.#ownCard();
    if (JSON.stringify(card) === this.#toldCard) return;

    await askerOf(session)('card', card);
    this.#toldCard = JSON.stringify(card);
  }

  async #followIntroducer(session: Session): Promise<void> {
    const { queue } = this.#parts;
    const { peer } = this.setup;
    const { offered, stored, followed } = this.#digests;
    if (!peer.introducer || !session.features.has('introduce') || offered === undefined || offered === followed) return;

    if (offered !== stored) {
      const { digest, parties } = await askForIntroductions(session);

      await takeIntroductions(queue, peer, digest, parties);
      this.#digests.stored = digest;
    }

    await followIntroducers(queue, { tenantId: peer.tenantId, companyId: peer.companyId }, session.closing);

    // A list that has changed since the card named it may change back, and then no new card would tell.
    this.#digests.followed = this.#digests.stored === offered ? offered : undefined;
  }

  async #hear(told: Question<'card'>): Promise<object> {
    const { queue } = this.#parts;
    const { peer } = this.setup;
    const { vouching = 'none', visibility = 'none', contentTypes = [], introductions = '' } = told;
    const card = {
      ...cleanCard(told),
      vouching,
      visibility,
      introductions,
      contentTypes: cleanContentTypes(contentTypes),
    };

    if (hashOfCard(card) !== this.#heardHash) {
      await storeCard(queue.store, peer, card);
      this.#heardHash = hashOfCard(card);

      if (peer.vouching === 'introduced') retellCards(queue);
    }

    this.#digests.offered = introductions;
    if (peer.introducer) this.update();

    return {};
  }

  async #ownCard(): Promise<PeerCard> {
    return found(await this.#parts.cardFor(this.setup.peer.id), 'peer');
  }

  #limited<Asked, Answer>(answer: (question: Asked) => Promise<Answer>): (question: Asked) => Promise<Answer> {
    return async (question) => {
      if (!this.#parts.queries.take(this.setup.peer.id)) throw new RefusalError('unavailable', 'It asks too often.');

      return answer(question);
    };
  }

  #complain(error: unknown, closing: AbortSignal): void {
    const isExpected = closing.aborted || error instanceof P2pError || error instanceof Problem || isUnavailable(error);
    const facts = { err: error, peerId: this.setup.peer.id };

    this.#parts.queue.store.log[isExpected ? 'debug' : 'warn'](facts, 'A step of pairing will be tried again');
  }
}
