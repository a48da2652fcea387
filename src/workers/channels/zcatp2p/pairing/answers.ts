// What a company answers when a peer asks about others, or shows an invitation within a session.
import { printable } from '../../../../base/text.js';
import { redeemInvitation } from '../../../../lifecycle/pairing/redeem.js';
import type { Link } from '../../../../p2p/session/types.js';
import { cleanCard, type PeerCard } from '../../../../peers/pairing/card.js';
import { digestOf, introductionsBy, listedParties } from '../../../../peers/pairing/vouching.js';
import type { QueueContext } from '../../../../queue/context.js';
import type { Answerers } from '../questions.js';
import type { SessionSetup } from '../session-setup.js';
import { INTRODUCTIONS_PER_ANSWER } from './queries.js';

/** A change of the peer's `vouching` ends its session, so the one in `setup` is current. */
export function pairingAnswers(
  queue: QueueContext,
  link: Link,
  { peer }: SessionSetup,
  ownCard: () => Promise<PeerCard>,
): Required<Pick<Answerers, 'redeem' | 'introductions' | 'resolve'>> {
  const { store } = queue;
  const { tenantId, companyId, deviceId, vouching } = peer;

  return {
    async redeem({ secret, ...card }) {
      const holder = { ...cleanCard(card), deviceId };
      const bytes = Buffer.from(secret, 'hex');
      const refusal = await redeemInvitation(queue, { tenantId, companyId }, bytes, holder, link.remoteIp);

      return refusal ? { refusal } : { card: cleanCard(await ownCard()) };
    },

    async introductions({ offset }) {
      const all = vouching === 'introduced' ? await introductionsBy(store, companyId) : [];
      const end = offset + INTRODUCTIONS_PER_ANSWER;

      return { digest: digestOf(all), parties: all.slice(offset, end), hasMore: end < all.length };
    },

    async resolve(asked) {
      if (vouching === 'none') return { isMember: false, parties: [] };

      const [taxId, askedDeviceId, contentType] = [asked.taxId, asked.deviceId, asked.contentType].map(
        (text) => text && printable(text),
      );

      return {
        isMember: true,
        parties: await listedParties(store, companyId, { taxId, deviceId: askedDeviceId, contentType }),
      };
    },
  };
}
