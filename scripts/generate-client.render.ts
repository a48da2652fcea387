import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import openapiTS, { astToString, type OpenAPI3 } from 'openapi-typescript';
import { format, type FormatConfig } from 'oxfmt';
import ts from 'typescript';

export const GENERATE_COMMAND = 'node --import tsx scripts/generate-client.ts';

const OPENAPI_PATH = fileURLToPath(new URL('../docs/openapi.json', import.meta.url));
const SCHEMA_PATH = fileURLToPath(new URL('../src/client/schema.ts', import.meta.url));

/** The depth to which openapi.json is split into lines, so that a diff shows which operation changed. */
const JSON_LEVELS = 4;

interface Schema {
  type?: string | string[];
  format?: string;
  description?: string;
  properties?: Record<string, Schema>;
  required?: string[];
  oneOf?: Schema[];
  'x-extensible-enum'?: string[];
}

type Content = Record<string, { schema?: Schema } | undefined>;

interface Operation {
  operationId: string;
  summary?: string;
  security?: object[];
  parameters?: { name: string; in: string; required?: boolean; description?: string; schema: Schema }[];
  requestBody?: { required?: boolean; content: Content };
  responses: Record<string, { content?: Content }>;
}

interface Description {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}

/** The path and the text of each generated file, for the gateway at this URL. */
export async function generatedFiles(gatewayUrl: string): Promise<[path: string, text: string][]> {
  const served = await (await fetch(`${gatewayUrl}/openapi.json`)).text();

  // The cookie's name holds the deployment's id. Replace it, so that the output is the same on every run.
  const description = JSON.parse(served.replace(/"valija_[0-9a-f]{8}"/, '"valija_00000000"')) as Description;

  return [
    [OPENAPI_PATH, `${outlined(description, JSON_LEVELS, '')}\n`],
    [SCHEMA_PATH, await schemaSource(description)],
  ];
}

function outlined(value: unknown, levels: number, indent: string): string {
  if (levels === 0 || typeof value !== 'object' || value === null || Array.isArray(value)) return JSON.stringify(value);

  const members = Object.entries(value).map(([name, member]) => {
    const deeper = name === 'responses' ? 1 : levels - 1;

    return `\n${indent}  ${JSON.stringify(name)}: ${outlined(member, deeper, `${indent}  `)}`;
  });

  return members.length === 0 ? '{}' : `{${members.join(',')}\n${indent}}`;
}

async function schemaSource({ paths, components }: Description): Promise<string> {
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method: method.toUpperCase(), path })),
  );

  const routes = operations.map((operation) => {
    const { operationId, method, path, security, requestBody } = operation;
    const traits = [
      security?.length === 0 && 'isPublic: true',
      requestBody && !jsonOf(requestBody.content) && 'takesBytes: true',
      answerOf(operation).type === 'string' && 'givesBytes: true',
    ];

    return `${operationId}: { ${[`method: '${method}'`, `path: '${path}'`, ...traits.filter(Boolean)].join()} },`;
  });

  const source = `// Generated from the gateway's routes by: ${GENERATE_COMMAND}
    import type { Bytes, Route } from './route.js';

    ${await typesOf(operations, components.schemas)}

    export const ROUTES: Record<keyof Operations, Route> = { ${routes.join('')} };`;

  const style = JSON.parse(await readFile(new URL('../.oxfmtrc.json', import.meta.url), 'utf8')) as FormatConfig;

  return (await format(SCHEMA_PATH, source, { ...style, objectWrap: 'collapse' })).code;
}

async function typesOf(operations: Operation[], schemas: Record<string, Schema>): Promise<string> {
  const shapes = objectOf(operations.map((operation) => [operation.operationId, shapeOf(operation), true]));
  const json = JSON.stringify({ ...schemas, Operations: shapes });
  const components: object = { schemas: JSON.parse(json, (_key, value: unknown) => withUnion(value)) as object };

  const nodes = await openapiTS({ openapi: '3.1.0', info: { title: '', version: '' }, components } as OpenAPI3, {
    defaultNonNullable: false,
    transform: (schema) => (schema.format === 'binary' ? ts.factory.createTypeReferenceNode('Bytes') : undefined),
  });

  const [, named = '', all = ''] =
    /schemas: \{([^]*?)\n {8}Operations: (\{[^]*?\n {8}\});/.exec(astToString(nodes)) ?? [];

  return `export interface Schemas {${named}}\n\nexport interface Operations ${all}`
    .replaceAll('components["schemas"]', 'Schemas')
    .replace(/\/\*\*[^]*?\*\//g, (comment) => {
      const text = /@description (.*?)( \*\/)?$/m.exec(comment)?.[1];

      return text === undefined ? '' : `/** ${text} */`;
    })
    .replace(/\n\s*\n(?!export)/g, '\n');
}

/** Types throw nothing at a new value, so they keep the known ones as a union, which editors complete and check. */
function withUnion(value: unknown): unknown {
  const { 'x-extensible-enum': known, description = '', ...schema } = Object(value) as Schema;
  if (!known) return value;

  return {
    ...schema,
    enum: Array.isArray(schema.type) ? [...known, null] : known,
    description: description.replace(/ ?Known values: .*/, '') || undefined,
  };
}

function shapeOf(operation: Operation): Schema {
  const { parameters = [], requestBody, summary } = operation;
  const members: Member[] = [];

  for (const [name, place] of Object.entries({ params: 'path', query: 'query' })) {
    const fields = parameters
      .filter((parameter) => parameter.in === place)
      .map(({ name, schema, description, required }): Member => [name, { description, ...schema }, required === true]);

    if (fields.length > 0) members.push([name, objectOf(fields), fields.some(([, , required]) => required)]);
  }

  if (requestBody) members.push(['body', jsonOf(requestBody.content) ?? { type: 'string', format: 'binary' }, true]);

  // An operation that accepts with 202 and also answers 200 does so for a dry run.
  const { 200: unchanged, 202: accepted } = operation.responses;
  if (unchanged && accepted) members.push(['dryRunAnswer', answerOf({ responses: { 200: unchanged } }), true]);

  return { ...objectOf([...members, ['answer', answerOf(operation), true]]), description: summary };
}

/** What `call` resolves to: null for no content, and text for what is not JSON. */
function answerOf({ responses }: Pick<Operation, 'responses'>): Schema {
  // An operation that answers 207 for several things may answer with the thing itself for one.
  const { 207: several, ...others } = responses;
  if (several && '201' in others)
    return { oneOf: [answerOf({ responses: others }), answerOf({ responses: { 207: several } })] };

  const [status, { content } = {}] = Object.entries(responses).findLast(([code]) => code.startsWith('2')) ?? [];
  if (status === '204') return { type: 'null' };

  return content === undefined ? {} : (jsonOf(content) ?? { type: 'string' });
}

function jsonOf(content: Content): Schema | undefined {
  const schema = content['application/json']?.schema;

  return schema?.format === 'binary' ? undefined : schema;
}

type Member = [name: string, schema: Schema, required: boolean];

function objectOf(members: Member[]): Schema {
  return {
    type: 'object',
    properties: Object.fromEntries(members.map(([name, schema]) => [name, schema])),
    required: members.filter(([, , required]) => required).map(([name]) => name),
  };
}
