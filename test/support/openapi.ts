import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect } from 'vitest';
import { isDate, isTime } from '../../src/base/calendar/dates.js';

/** An OpenAPI document with each reference replaced by its schema, and the known values of an answer as an `enum`. */
export function inlined(description) {
  const resolve = (value) => {
    if (Array.isArray(value)) return value.map(resolve);
    if (typeof value !== 'object' || value === null) return value;

    const { $ref, anyOf, 'x-extensible-enum': known, ...rest } = value;

    if ($ref) return { ...resolve(description.components.schemas[$ref.split('/').at(-1)]), ...rest };
    if (anyOf) return { ...resolve(anyOf[0]), type: ['object', 'null'], ...rest };
    if (known) return { ...rest, enum: Array.isArray(rest.type) ? [...known, null] : known };

    return Object.fromEntries(Object.entries(rest).map(([name, member]) => [name, resolve(member)]));
  };

  return resolve(description);
}

const ajv = new Ajv({ strict: false, formats: { 'date-time': isTime, date: isDate } });
let webhooks;

/** With no field that the description lacks, which generated clients would not show. */
function closed(schema) {
  const properties = Object.entries(schema.properties ?? {}).map(([name, member]) => [name, closed(member)]);

  return {
    ...schema,
    ...(schema.items && { items: closed(schema.items) }),
    ...(schema.properties && { properties: Object.fromEntries(properties), additionalProperties: false }),
  };
}

/** Checks webhook calls, or events of the feed, against the `webhooks` of docs/openapi.json. */
export function expectDescribed(events: { type: string; timestamp: string; data: object }[]): void {
  webhooks ??= inlined(JSON.parse(readFileSync(new URL('../../docs/openapi.json', import.meta.url), 'utf8'))).webhooks;
  expect(events).not.toEqual([]);

  for (const { type, timestamp, data } of events) {
    if (!ajv.getSchema(type))
      ajv.addSchema(closed(webhooks[type].post.requestBody.content['application/json'].schema), type);

    void ajv.validate(type, { type, timestamp, data });
    expect(ajv.errors, type).toBeNull();
  }
}
