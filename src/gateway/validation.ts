import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import type { FastifySchemaCompiler } from 'fastify';
import { Problem } from '../store/problem.js';
import { isPrintable } from '../store/text.js';

/** The deepest that any body's schema goes. */
const MAX_DEPTH = 4;

/** These have lines, and are parsed rather than stored. */
const PEM_FIELDS = new Set<unknown>(['certificate', 'privateKey']);

/** A URL and headers are text, and are converted to the types asked for. JSON has types, and must have the right ones. */
export function validatorCompiler(): FastifySchemaCompiler<object> {
  const forText = new Ajv({ coerceTypes: true, allowUnionTypes: true });
  const forJson = jsonAjv();

  return ({ schema, httpPart }) => {
    const validate = (httpPart === 'body' ? forJson : forText).compile(schema);

    return (input: unknown) => {
      const value = httpPart === 'querystring' ? withoutEmptyValues(input as object) : (input ?? {});
      const unprintable = httpPart === 'headers' ? undefined : findUnprintable(value, []);

      if (unprintable && httpPart === 'params')
        return { error: new Problem('not_found', 'There is nothing with that id.') };
      if (unprintable) return invalid(`"${unprintable}" contains a control character or invalid Unicode.`);
      if (validate(value)) return { value };

      return invalid(describe(validate.errors?.[0], httpPart));
    };
  };
}

/** For JSON that does not come as a request's body. It returns the value, or throws the problem. */
export function jsonChecker(schema: object): (value: unknown) => unknown {
  let validate: ValidateFunction | undefined;

  return (value) => {
    validate ??= jsonAjv().compile(schema);
    if (!findUnprintable(value, []) && validate(value)) return value;

    throw new Problem(
      'invalid_identity',
      `The file holds something unexpected. ${describe(validate.errors?.[0], 'line')}`,
    );
  };
}

function jsonAjv(): Ajv {
  return new Ajv({ allowUnionTypes: true, formats: { 'date-time': isTime } });
}

/** `Date` reads the 31st of February as a day in March, and Postgres refuses it. */
function isTime(text: string): boolean {
  const day = /^([1-9]\d{3}-\d\d-\d\d)T\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-](0\d|1[0-4]):\d\d)$/.exec(text)?.[1];

  return day !== undefined && !Number.isNaN(Date.parse(text)) && new Date(day).toISOString().startsWith(day);
}

function invalid(detail: string): { error: Problem } {
  return { error: new Problem('invalid_request', detail) };
}

/** `?from=&to=x` leaves `from` out, as a form or a template with an empty variable means it. */
function withoutEmptyValues(query: object): object {
  return Object.fromEntries(Object.entries(query).filter(([, value]) => value !== ''));
}

function findUnprintable(value: unknown, path: string[]): string | undefined {
  if (typeof value === 'string')
    return isPrintable(PEM_FIELDS.has(path.at(-1)) ? value.replace(/\s/g, '') : value)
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
      return `${subject} must be a time such as 2026-01-31T09:00:00Z.`;
    case 'pattern':
      return `${subject} must not be blank.`;
    default:
      return `${subject} ${error?.message?.replace('NOT', 'not') ?? 'is invalid'}.`;
  }
}
