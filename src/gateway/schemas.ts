import type { Readable } from 'node:stream';
import {
  Type,
  type Static,
  type TObject,
  type TObjectOptions,
  type TProperties,
  type TSchema,
  type TUnsafe,
} from 'typebox';
import { LIMITS } from '../base/limits.js';
import { FIELD_RULES } from '../base/problem.js';

/** `type: [x, "null"]`, which serialises far faster than the `anyOf` of a union. */
export function Nullable<Schema extends TSchema>(schema: Schema): TUnsafe<Static<Schema> | null> {
  return Type.Unsafe<Static<Schema> | null>({ ...schema, type: [(schema as { type?: string }).type, 'null'] });
}

export function OneOf<const Value extends string>(values: readonly Value[], description?: string): TUnsafe<Value> {
  return Type.Unsafe<Value>({ type: 'string', enum: values, ...(description && { description }) });
}

/** A request's body or query. A misspelt field is an error, not silently ignored. */
export function Fields<Properties extends TProperties>(properties: Properties): TObject<Properties> {
  return Type.Object(properties, { additionalProperties: false });
}

/**
 * An object with a name in OpenAPI's `components`, which generated clients give to its type. A released name must stay.
 * A body or an answer without one is named after its operation, as `CreateCompanyBody` or `CountDocumentsAnswer`.
 */
export function Named<Properties extends TProperties>(
  name: string,
  properties: Properties,
  options?: TObjectOptions,
): TObject<Properties> {
  return Type.Object(properties, { ...options, title: name });
}

/** A page of `Document` is named `DocumentPage`. */
export function ListOf<Item extends TSchema>(
  item: Item,
): TObject<{ data: Type.TArray<Item>; nextCursor: TUnsafe<string | null> }> {
  const { title } = item as { title?: string };
  const page = { data: Type.Array(item), nextCursor: Nullable(Type.String()) };

  return title === undefined ? Type.Object(page) : Named(`${title}Page`, page);
}

export const Time = Type.String({ format: 'date-time' });
export const Day = Type.String({ format: 'date' });
export const Bytes = Type.Unsafe<Readable>({ type: 'string', format: 'binary' });
export const Name = Type.String({ maxLength: LIMITS.nameLength, pattern: '\\S' });
export const TaxId = Type.String({ maxLength: LIMITS.taxIdLength, pattern: '\\S' });
export const ContentType = Type.String({ maxLength: LIMITS.card.contentTypeLength, format: 'content-type' });
export const Email = Type.String({ maxLength: 254 });
export const AnyObject = Type.Unsafe<Record<string, unknown>>({ type: 'object', additionalProperties: true });
export const NewPassword = Type.String({
  minLength: LIMITS.passwordLength.least,
  maxLength: LIMITS.passwordLength.most,
});
export const LinkSchema = Named('Link', { url: Type.String({ description: 'Works once.' }), expiresAt: Time });
export const IdParams = Type.Object({ id: Type.String() });
export const NoContent = Type.Null({ description: 'Done.' });
export const DeliveryErrorSchema = Named('Fault', { code: Type.String(), message: Type.String() });

export const PAGE_QUERY = {
  limit: Type.Optional(
    Type.Integer({ minimum: 1, maximum: LIMITS.pageSize, description: `Default ${LIMITS.defaultPageSize}.` }),
  ),
  cursor: Type.Optional(Type.String({ description: 'The `nextCursor` of the page before.' })),
};

export const NameSearchQuery = Type.Object({
  q: Type.Optional(
    Type.String({
      maxLength: LIMITS.searchLength,
      description: 'Part of a name or tax id, whatever its case and accents, or the start of a Device ID.',
    }),
  ),
  ...PAGE_QUERY,
});

export const PageQuery = Type.Object(PAGE_QUERY);

export const ProblemSchema = Named('Problem', {
  type: Type.String(),
  title: Type.String(),
  status: Type.Integer(),
  code: Type.String({ description: 'Stable: branch on this.' }),
  detail: Type.String({ description: 'The cause and the remedy.' }),
  field: Type.Optional(Type.String({ description: 'The field or parameter at fault, such as `addresses.2`.' })),
  rule: Type.Optional(OneOf(FIELD_RULES, 'What is wrong with `field`.')),
  limit: Type.Optional(Type.Number({ description: 'The bound that was passed.' })),
  reason: Type.Optional(Type.String({ description: 'Why a certificate was refused, such as `wrong_password`.' })),
  value: Type.Optional(Type.String({ description: 'The entry at fault, in a field that has several.' })),
});

export const PEER_BACKLOG = {
  queuedDocuments: Type.Integer({ description: `Counted up to ${LIMITS.countedInLane}.` }),
  firstExpiresAt: Nullable({ ...Time, description: 'When the first time to live of those counted ends.' }),
};
