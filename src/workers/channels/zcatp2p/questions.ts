// The queries that Valija gateways put to each other. Questions and answers are JSON; docs/protocol.md specifies them.
import { Ajv, type ValidateFunction } from 'ajv';
import { Type, type Static, type TSchema } from 'typebox';
import { LIMITS } from '../../../base/limits.js';
import { ProtocolError } from '../../../p2p/errors.js';
import { MAX_PAYLOAD_BYTES } from '../../../p2p/limits.js';
import type { Session } from '../../../p2p/session/session.js';
import { DOCUMENT_ID_PATTERN } from '../../../p2p/wire/data.js';
import { ALARMS, REASONS, type Alarm, type Difference, type Reason } from '../../../queue/ledger/ledgers.js';
import { MAX_RANGES, WHOLE_ID } from '../../../queue/ledger/sums.js';
import { CallingCard, PAIRING_QUERIES } from './pairing/queries.js';

export const IDS_PER_RECALL = 64;

const MAX_COUNT = 2 ** 31 - 1;

const OrNull = <Schema extends TSchema>(schema: Schema): Type.TUnion<[Schema, Type.TNull]> =>
  Type.Union([schema, Type.Null()]);

const Id = Type.String({ pattern: DOCUMENT_ID_PATTERN.source });
const Prefix = Type.String({ pattern: '^[\\w.-]{0,64}$' });
const Sha256 = Type.String({ pattern: '^[0-9a-f]{64}$' });
const Size = Type.Integer({ minimum: 0, maximum: MAX_PAYLOAD_BYTES });
const Count = Type.Integer({ minimum: 0, maximum: MAX_COUNT });
const Digest = Type.String({ pattern: '^[0-9a-f]{16}$' });
const Sum = Type.Object({ count: Count, digest: Digest });
const Base64 = Type.String();
const AlarmOrNull = Type.Unsafe<Alarm | null>({ enum: [...ALARMS, null] });
const AnyReason = Type.Unsafe<Reason>({ enum: REASONS });

const Round = Type.Object({
  found: Count,
  healing: Count,
  differing: Count,
  differences: Type.Array(
    Type.Object({
      documentId: Id,
      missingAt: Type.Unsafe<Difference['missingAt']>({ enum: ['sender', 'receiver', null] }),
      reason: AnyReason,
    }),
    { maxItems: LIMITS.healing.listed },
  ),
});

const Recalled = Type.Object({
  id: Id,
  sha256: Sha256,
  size: Size,
  storedAt: Type.Integer({ minimum: 0, maximum: Date.UTC(9999, 0) }),
  receipt: Type.String({ maxLength: 1400 }),
  origin: OrNull(Base64),
  /** The body's first chunk, or why the body is not given. */
  content: Type.Union([Type.Object({ start: Base64 }), Type.Object({ withheld: AnyReason })]),
});

const QUERIES = {
  ...PAIRING_QUERIES,
  resume: { question: Type.Object({ id: Id, sha256: Sha256, size: Size }), answer: Type.Object({ offset: Size }) },
  meet: {
    question: Type.Object({
      beginning: OrNull(Id),
      token: OrNull(Id),
      expected: OrNull(Sum),
      alarm: AlarmOrNull,
      isRequested: Type.Boolean(),
    }),
    answer: Type.Object({ beginning: Id, token: Id, knows: Type.Boolean(), sum: Sum }),
  },
  ranges: {
    question: Type.Object({ prefix: Prefix, length: Type.Integer({ minimum: 1, maximum: WHOLE_ID }) }),
    answer: Type.Object({
      ranges: OrNull(Type.Array(Type.Object({ prefix: Id, count: Count, digest: Digest }), { maxItems: MAX_RANGES })),
    }),
  },
  recall: {
    question: Type.Object({ ids: Type.Array(Id, { minItems: 1, maxItems: IDS_PER_RECALL }) }),
    answer: Type.Object({ documents: Type.Array(OrNull(Recalled), { minItems: 1, maxItems: IDS_PER_RECALL }) }),
  },
  chunk: {
    question: Type.Object({ id: Id, index: Count }),
    answer: Type.Union([Type.Object({ bytes: Base64 }), Type.Object({ withheld: AnyReason })]),
  },
  offer: {
    question: Type.Object({}),
    answer: Type.Object({ reply: Type.Unsafe<'send' | 'wait' | 'stopped'>({ enum: ['send', 'wait', 'stopped'] }) }),
  },
  report: {
    question: Type.Object({
      alarm: AlarmOrNull,
      begun: Type.Optional(Type.Object({ found: Count, healing: Type.Integer({ minimum: 1, maximum: MAX_COUNT }) })),
      round: Type.Optional(Round),
    }),
    answer: Type.Object({}),
  },
};

export type QueryName = keyof typeof QUERIES;
export type Question<Name extends QueryName> = Static<(typeof QUERIES)[Name]['question']>;
export type Reply<Name extends QueryName> = Static<(typeof QUERIES)[Name]['answer']>;
export type RecalledDocument = Static<typeof Recalled>;

export type Answerers = { [Name in QueryName]?: (question: Question<Name>) => Promise<Reply<Name>> };
export type Ask = <Name extends QueryName>(
  name: Name,
  question: Question<Name>,
  signal?: AbortSignal,
) => Promise<Reply<Name>>;

/** `onExchange` is told the bytes of each question and its answer, before compression. */
export function askerOf(session: Session, onExchange?: (name: QueryName, bytes: number) => void): Ask {
  return async (name, question, signal) => {
    const asked = Buffer.from(JSON.stringify(question));
    const answer = await session.ask(name, asked, signal);
    onExchange?.(name, asked.length + answer.length);

    return parsed(QUERIES[name].answer, answer, `The answer to "${name}"`) as Reply<typeof name>;
  };
}

export async function answerWith(answerers: Answerers, name: string, question: Buffer): Promise<Buffer> {
  const answer = Object.hasOwn(QUERIES, name) ? answerers[name as QueryName] : undefined;
  if (!answer) throw new ProtocolError('The peer asked a query that this session does not have.');

  const asked = parsed(QUERIES[name as QueryName].question, question, `The query "${name}"`);

  return Buffer.from(JSON.stringify(await answer(asked as never)));
}

/** Undefined if it is malformed. Its caller is then a stranger who has shown none. */
export function readCallingCard(bytes: Buffer): Static<typeof CallingCard> | undefined {
  try {
    return parsed(CallingCard, bytes, 'The card') as Static<typeof CallingCard>;
  } catch (error) {
    if (error instanceof ProtocolError) return undefined;

    throw error;
  }
}

/** Unknown members are allowed, so that later versions can add some. */
const ajv = new Ajv({ meta: false, validateSchema: false });
const validators = new Map<TSchema, ValidateFunction>();

function parsed(schema: TSchema, bytes: Buffer, what: string): unknown {
  const validate = validators.get(schema) ?? ajv.compile(schema);
  validators.set(schema, validate);

  let value: unknown;
  try {
    value = JSON.parse(bytes.toString());
  } catch (cause) {
    throw new ProtocolError(`${what} is not JSON.`, { cause });
  }

  if (!validate(value)) throw new ProtocolError(`${what} is malformed: ${ajv.errorsText(validate.errors)}.`);

  return value;
}
