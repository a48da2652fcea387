// The JSON of pairing: the card that a caller shows before a session, and the queries within one.
import { Type } from 'typebox';
import { LIMITS } from '../../../../base/limits.js';
import { LISTINGS, type Listing } from '../../../../peers/pairing/card.js';
import { SECRET_BYTES } from '../../../../peers/pairing/invitation-code.js';
import { INVITATION_REFUSALS, type InvitationRefusal } from '../../../../peers/pairing/refusals.js';

export const INTRODUCTIONS_PER_ANSWER = 200;

const Text = Type.Union([Type.String(), Type.Null()]);
const Secret = Type.String({ pattern: `^[0-9a-f]{${2 * SECRET_BYTES}}$` });
const Digest = Type.String({ pattern: '^[0-9a-f]{0,64}$' });
const AnyListing = Type.Unsafe<Listing>({ enum: LISTINGS });
const Texts = Type.Array(Type.String(), { maxItems: 256 });

const CARD = { name: Text, taxId: Text, addresses: Texts };
const PARTY = { ...CARD, deviceId: Type.String({ maxLength: LIMITS.nameLength }) };

export const CallingCard = Type.Object({ ...CARD, secret: Type.Optional(Secret) });

export const PAIRING_QUERIES = {
  card: {
    question: Type.Object({
      ...CARD,
      vouching: Type.Optional(AnyListing),
      visibility: Type.Optional(AnyListing),
      contentTypes: Type.Optional(Texts),
      introductions: Type.Optional(Digest),
    }),
    answer: Type.Object({}),
  },
  redeem: {
    question: Type.Object({ ...CARD, secret: Secret }),
    answer: Type.Union([
      Type.Object({ refusal: Type.Unsafe<InvitationRefusal>({ enum: INVITATION_REFUSALS }) }),
      Type.Object({ card: Type.Object(CARD) }),
    ]),
  },
  introductions: {
    question: Type.Object({ offset: Type.Integer({ minimum: 0 }) }),
    answer: Type.Object({
      digest: Digest,
      parties: Type.Array(Type.Object(PARTY), { maxItems: INTRODUCTIONS_PER_ANSWER }),
      hasMore: Type.Boolean(),
    }),
  },
  resolve: {
    question: Type.Object(
      {
        taxId: Type.Optional(Type.String({ maxLength: LIMITS.taxIdLength })),
        deviceId: Type.Optional(Type.String({ maxLength: LIMITS.nameLength })),
        contentType: Type.Optional(Type.String({ maxLength: LIMITS.card.contentTypeLength })),
      },
      { minProperties: 1 },
    ),
    answer: Type.Object({
      isMember: Type.Boolean(),
      parties: Type.Array(Type.Object({ ...PARTY, taxIdClaimed: Type.Boolean() }), {
        maxItems: LIMITS.lookups.parties + 1,
      }),
    }),
  },
};
