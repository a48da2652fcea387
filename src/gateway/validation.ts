import { Ajv, type ErrorObject, type KeywordDefinition, type ValidateFunction } from 'ajv';
import buildStringifier, { type Schema } from 'fast-json-stringify';
import type { FastifySchemaCompiler } from 'fastify';
import { isDate, isTime } from '../base/calendar/dates.js';
import { invalidField, Problem, type FieldFault } from '../base/problem.js';
import { isPrintable } from '../base/text.js';
import { isTimeZone } from '../base/calendar/time-zone.js';
import { DECIMAL } from '../queue/documents/invoice-rows.js';

/** No body's schema nests deeper than this, so `findUnprintable` need not look further. */
const MAX_DEPTH = 4;

const FIELDS_WITH_LINES = new Set<unknown>([
  'certificate',
  'nextCertificate',
  'code',
  'file',
  'privateKey',
  'reason',
  'note',
]);

const FORMATS = {
  'date-time': isTime,
  date: isDate,
  'date-or-time': (text: string): boolean => isDate(text) || isTime(text),
  decimal: DECIMAL,
  'content-type': /^[\w.+-]+\/[\w.+-]+$/,
  'time-zone': isTimeZone,
};

const FORMAT_EXAMPLES: Record<string, string | undefined> = {
  'date-time': 'a time such as 2026-01-31T09:00:00Z',
  date: 'a date such as 2026-01-31',
  'date-or-time': 'a date such as 2026-01-31, or a time such as 2026-01-31T09:00:00Z',
  decimal: 'an amount such as 1210.50, with a point and no thousands separator',
  'content-type': 'a content type such as application/xml',
  'time-zone': 'the name of a time zone, such as Europe/Madrid',
};

/** The `pattern` of a text that must not be blank. */
const NOT_BLANK = '\\S';

/** Any other keyword of a schema counts as `malformed`. */
const KEYWORD_RULES: Record<string, FieldFault['rule'] | undefined> = {
  required: 'required',
  additionalProperties: 'unknown',
  enum: 'not_allowed',
  'x-some-of': 'not_allowed',
  minimum: 'too_small',
  maximum: 'too_large',
  minLength: 'too_short',
  maxLength: 'too_long',
  minItems: 'too_few',
  maxItems: 'too_many',
  maxProperties: 'too_many',
};

/**
 * Compiles each distinct schema once in a process. Many routes have equal schemas, and so have all gateways that a
 * program embeds. The schemas are fixed, which bounds the cache.
 */
function cached<Compiled>(compile: (schema: object) => Compiled): (schema: object) => Compiled {
  const known = new Map<string, Compiled>();

  return (schema) => {
    const key = JSON.stringify(schema);
    const compiled = known.get(key) ?? compile(schema);
    known.set(key, compiled);

    return compiled;
  };
}

/** A parameter that takes one or several of these values, with commas between. */
const SOME_OF: KeywordDefinition = {
  keyword: 'x-some-of',
  type: 'string',
  errors: false,
  validate: (values: string[], text: string) => text.split(',').every((value) => values.includes(value)),
  error: { message: ({ schema }) => `must be one or several of: ${(schema as string[]).join(', ')}` },
};

const textAjv = new Ajv({
  coerceTypes: true,
  allowUnionTypes: true,
  formats: FORMATS,
  keywords: [SOME_OF, 'x-added', 'x-known'],
});
const jsonAjv = new Ajv({ allowUnionTypes: true, formats: FORMATS });

const compileForText = cached((schema) => textAjv.compile(schema));
const compileForJson = cached((schema) => jsonAjv.compile(schema));
const compileStringifier = cached((schema): ((value: unknown) => string) => buildStringifier(schema as Schema));

/** Values from the URL and headers are strings, so they are coerced to the schema's types. A JSON body's are not. */
export function validatorCompiler(): FastifySchemaCompiler<object> {
  return ({ schema, httpPart }) => {
    let validate: ValidateFunction | undefined;

    return (input: unknown) => {
      const value = httpPart === 'querystring' ? withoutEmptyValues(input as object) : (input ?? {});
      const unprintable = httpPart === 'headers' ? undefined : findUnprintable(value, []);

      if (unprintable && httpPart === 'params')
        return { error: new Problem('not_found', 'There is nothing with that id.') };
      if (unprintable)
        return { error: invalidField({ field: unprintable, rule: 'unprintable' }, describeUnprintable(unprintable)) };

      validate ??= (httpPart === 'body' ? compileForJson : compileForText)(schema);
      if (validate(value)) return { value };

      return { error: firstProblemOf(validate, httpPart) };
    };
  };
}

/** What is wrong with one query parameter's value, if anything. */
export function parameterProblem(name: string, schema: object, value: unknown): Problem | undefined {
  const validate = compileForText({ type: 'object', properties: { [name]: schema } });

  return validate({ [name]: value }) ? undefined : firstProblemOf(validate, 'querystring');
}

function firstProblemOf({ errors }: ValidateFunction, httpPart: string | undefined): Problem {
  const error = errors?.[0];

  return new Problem('invalid_request', describe(error, httpPart), { facts: error && faultOf(error) });
}

/** Like validators, serialisers are compiled at first use: compiling all would slow the start and waste memory. */
export function serializerCompiler({ schema }: { schema: unknown }): (value: unknown) => string {
  let stringify: ((value: unknown) => string) | undefined;

  return (value) => (stringify ??= compileStringifier(schema as object))(value);
}

/** Makes a validator for the lines of a company's identity file. It returns the value, or throws `invalid_identity`. */
export function jsonChecker(schema: object): (value: unknown) => unknown {
  let validate: ValidateFunction | undefined;

  return (value) => {
    const unprintable = findUnprintable(value, []);
    validate ??= compileForJson(schema);
    if (!unprintable && validate(value)) return value;

    const cause = unprintable ? describeUnprintable(unprintable) : describe(validate.errors?.[0], 'line');

    throw new Problem('invalid_identity', `The file holds something unexpected. ${cause}`);
  };
}

function describeUnprintable(field: string): string {
  return `"${field}" contains a control character or invalid Unicode.`;
}

/** Undefined when the body as a whole is at fault. */
function faultOf({ instancePath, keyword, params }: ErrorObject): FieldFault | undefined {
  const { missingProperty, additionalProperty, limit, pattern } = params as {
    missingProperty?: string;
    additionalProperty?: string;
    limit?: number;
    pattern?: string;
  };
  const field = [...instancePath.split('/'), missingProperty ?? additionalProperty].filter(Boolean).join('.');
  const rule = pattern === NOT_BLANK ? 'required' : (KEYWORD_RULES[keyword] ?? 'malformed');

  return field === '' ? undefined : { field, rule, limit };
}

/** Treats `?from=&to=x` as having no `from`, which is what a blank form field or an unset variable means. */
function withoutEmptyValues(query: object): object {
  return Object.fromEntries(Object.entries(query).filter(([, value]) => value !== ''));
}

function findUnprintable(value: unknown, path: string[]): string | undefined {
  if (typeof value === 'string')
    return isPrintable(FIELDS_WITH_LINES.has(path.at(-1)) ? value.replace(/[\r\n\t]/g, '') : value)
      ? undefined
      : path.join('.') || 'body';
  if (typeof value !== 'object' || value === null || path.length === MAX_DEPTH) return undefined;

  for (const [key, inner] of Object.entries(value)) {
    const found = findUnprintable(inner, [...path, key]);
    if (found) return found;
  }

  return undefined;
}

function describe(error: ErrorObject | undefined, httpPart: string | undefined): string {
  const name = error?.instancePath.slice(1).replaceAll('/', '.') ?? '';
  const subject = name === '' ? `The ${httpPart ?? 'request'}` : `"${name}"`;
  const params: Record<string, unknown> = error?.params ?? {};

  switch (error?.keyword) {
    case 'required':
      return `"${String(params.missingProperty)}" is required.`;
    case 'additionalProperties':
      return `"${String(params.additionalProperty)}" is not a field of this request. /docs lists the fields.`;
    case 'enum':
      return `${subject} must be one of: ${(params.allowedValues as string[]).join(', ')}.`;
    case 'format':
      return `${subject} must be ${FORMAT_EXAMPLES[String(params.format)] ?? 'in another form'}.`;
    case 'pattern':
      return `${subject} must ${params.pattern === NOT_BLANK ? 'not be blank' : `match ${String(params.pattern)}`}.`;
    default:
      return `${subject} ${error?.message?.replace('NOT', 'not') ?? 'is invalid'}.`;
  }
}
