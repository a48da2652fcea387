// Turns the routes' schemas into what client generators want: each named schema once, in `components`, and answers that
// a later release may add to. It works on a copy, so validation and serialisation are not affected.
import { isDeepStrictEqual } from 'node:util';

export interface Schema {
  [keyword: string]: unknown;
  title?: string;
  description?: string;
  type?: string | string[];
  enum?: (string | null)[];
  properties?: Record<string, Schema>;
  items?: Schema;
}

interface Message {
  content?: Record<string, { schema: Schema }>;
}

interface Operation {
  operationId: string;
  requestBody?: Message;
  responses: Record<string, Message>;
}

type Paths = Record<string, Record<string, Operation>>;

export interface Description {
  paths: Paths;
  webhooks: Paths;
  components: object;
}

type Writer = 'caller' | 'gateway';

/** Throws if two different schemas have one name. */
export function withNamedSchemas<Given extends Description>(given: Given): Given {
  const description = JSON.parse(JSON.stringify(given)) as Given;
  const schemas = new Map<string, Schema>();

  const refer = (message: Message | undefined, writer: Writer, defaultName: string): void => {
    for (const media of Object.values(message?.content ?? {})) {
      const { schema } = media;

      media.schema = referring(schema.properties ? { title: defaultName, ...schema } : schema, writer, schemas);
    }
  };

  for (const [paths, writer] of [
    [description.paths, 'caller'],
    [description.webhooks, 'gateway'],
  ] as const) {
    for (const { operationId, requestBody, responses } of Object.values(paths).flatMap((path) => Object.values(path))) {
      const name = operationId.charAt(0).toUpperCase() + operationId.slice(1);

      refer(requestBody, writer, `${name}Body`);
      for (const response of Object.values(responses)) refer(response, 'gateway', `${name}Answer`);
      for (const message of [requestBody, ...Object.values(responses)]) offerOctetStream(message);
    }
  }

  const sorted = [...schemas].sort(([first], [second]) => (first < second ? -1 : 1));

  return { ...description, components: { ...description.components, schemas: Object.fromEntries(sorted) } };
}

/** It is the one type of file that all generators know. They would send another as JSON, or skip its operation. */
function offerOctetStream(message: Message | undefined): void {
  const { '*/*': any, ...specific } = message?.content ?? {};
  const media = any ?? Object.values(specific)[0];
  if (!message || media?.schema.format !== 'binary') return;

  message.content = { ...specific, 'application/octet-stream': media, ...(any && { '*/*': any }) };
}

/** Adds the named schemas in `schema` to `schemas`, and returns it with references in their place. */
function referring(schema: Schema, writer: Writer, schemas: Map<string, Schema>): Schema {
  const own = writer === 'gateway' ? opened(schema) : { ...schema };

  if (own.items) own.items = referring(own.items, writer, schemas);
  if (own.properties) {
    const members = Object.entries(own.properties);

    own.properties = Object.fromEntries(members.map(([name, member]) => [name, referring(member, writer, schemas)]));
  }

  // Whether it may be null, and what it means there, belong to the place where a schema is used.
  const { title, description, type, ...rest } = own;
  if (title === undefined) return own;

  const named = { type: 'object', ...rest };

  if (schemas.has(title) && !isDeepStrictEqual(schemas.get(title), named))
    throw new Error(`Two different schemas are named "${title}", or one is used in both a request and an answer.`);
  schemas.set(title, named);

  const reference = { $ref: `#/components/schemas/${title}` };

  return {
    ...(Array.isArray(type) ? { anyOf: [reference, { type: 'null' }] } : reference),
    ...(description !== undefined && { description }),
  };
}

/**
 * Answers may gain fields and values. Generated Java, Python and Go clients throw at a value that an `enum` lacks, so an
 * upgrade of the gateway would stop them. Today's values are listed in a way that binds no one.
 */
function opened({ enum: values, ...schema }: Schema): Schema {
  if (schema.additionalProperties === false) delete schema.additionalProperties;
  if (!values) return schema;

  const known = values.filter((value) => value !== null);
  const listed = `Known values: ${known.map((value) => `\`${value}\``).join(', ')}.`;

  return { ...schema, 'x-extensible-enum': known, description: [schema.description, listed].join(' ').trim() };
}
