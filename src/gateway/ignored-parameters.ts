import type { FastifyRequest } from 'fastify';
import { invalidField, type Problem } from '../base/problem.js';
import type { App } from './context.js';
import { parameterProblem } from './validation.js';

/** Keeps the header well under what proxies take. */
const MOST_NAMED = 16;
const LONGEST_ENTRY = 100;

interface QuerySchema {
  properties?: Record<string, { 'x-known'?: string[] }>;
  additionalProperties?: boolean;
  'x-added'?: string[];
}

interface Ignored {
  name: string;
  /** Only if the route has this parameter. */
  value?: string;
  problem: Problem;
}

/**
 * Release 0.1.0 took any query parameter on most routes, so those cannot refuse a misspelt filter. They name it in a
 * header instead, and refuse it only for a caller who sends `Prefer: handling=strict` (RFC 7240).
 */
export function reportIgnoredParameters(app: App): void {
  app.addHook('preValidation', (request, reply, done) => {
    const ignored = request.url.includes('?') ? dropIgnored(request) : [];
    if (!ignored[0]) return done();
    if (/\bhandling="?strict\b/i.test(String(request.headers.prefer))) return done(ignored[0].problem);

    void reply.header('valija-ignored-parameters', ignored.slice(0, MOST_NAMED).map(entryOf).join(', '));
    done();
  });
}

/** Also joins the values of a repeated parameter that takes several. */
function dropIgnored(request: FastifyRequest): Ignored[] {
  const schema = (request.routeOptions.schema?.querystring ?? {}) as QuerySchema;
  if (schema.additionalProperties === false) return [];

  const { properties = {}, 'x-added': added = [] } = schema;
  const query = request.query as Record<string, string | string[] | undefined>;

  return Object.entries(query).flatMap(([name, given = '']): Ignored[] => {
    if (given === '' || name === 'expectedUser') return [];

    const parameter = Object.hasOwn(properties, name) ? properties[name] : undefined;
    if (!parameter) return [{ name, problem: unknownParameter(name) }];
    if (!added.includes(name)) return [];

    const known = parameter['x-known'];
    const value = String(given);

    if (known) {
      const values = value.split(',').map((each) => each.trim());
      query[name] = values.join();

      return values
        .filter((each) => each !== '' && !known.includes(each))
        .map((each) => ({ name, value: each, problem: unknownValue(name, each, known) }));
    }

    const problem = parameterProblem(name, parameter, given);
    if (!problem) return [];

    // An empty parameter counts as left out.
    query[name] = '';

    return [{ name, value, problem }];
  });
}

function entryOf({ name, value }: Ignored): string {
  const entry = (value === undefined ? [name] : [name, value])
    .map((text) => encodeURIComponent(text.toWellFormed()))
    .join('=');

  return entry.slice(0, LONGEST_ENTRY);
}

function unknownParameter(field: string): Problem {
  return invalidField({ field, rule: 'unknown' }, `"${field}" is not a field of this request. /docs lists the fields.`);
}

function unknownValue(field: string, value: string, known: string[]): Problem {
  return invalidField(
    { field, rule: 'not_allowed', value },
    `"${field}" must be one or several of: ${known.join(', ')}.`,
  );
}
