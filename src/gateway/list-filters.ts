import { Type, type Static, type TObject, type TProperties } from 'typebox';
import type { Period } from '../base/pages.js';
import { periodOf } from '../reports/document-filter.js';

/**
 * The query of a route whose release 0.1.0 took any parameter, and which therefore cannot refuse one that was `added`
 * since. `reportIgnoredParameters` drops and names a value of these that is not valid.
 */
export function OpenQuery<Released extends TProperties, Added extends TProperties>(
  released: Released,
  added: Added,
): TObject<Released & Added> {
  return Type.Object({ ...released, ...added }, { 'x-added': Object.keys(added) });
}

/** No value is malformed: one that nothing can have matches nothing, which is safer than dropping the filter. */
export function TextFilter(description: string): Type.TOptional<Type.TString> {
  return Type.Optional(Type.String({ description }));
}

/** One or several values, with commas between. An unknown one matches nothing, and is named as ignored. */
export function ValuesFilter(values: readonly string[]): Type.TOptional<Type.TString> {
  const description = `One or several, with commas between: ${values.join(', ')}.`;

  return Type.Optional(Type.String({ 'x-known': values, description }));
}

export const PARTY_FILTER = {
  taxId: TextFilter('Whatever its case and punctuation, and with or without its country prefix.'),
  deviceId: TextFilter('A whole Device ID.'),
  name: TextFilter('The whole name, whatever its case and accents.'),
  email: TextFilter('The whole address, whatever its case.'),
};

export const PERIOD_FILTER = {
  from: Type.Optional(Type.String({ format: 'date-or-time', description: 'A time, or a day in `timeZone`.' })),
  to: Type.Optional(Type.String({ format: 'date-or-time', description: 'Likewise, and inclusive.' })),
  timeZone: Type.Optional(Type.String({ format: 'time-zone', description: 'For those two days. Default: UTC.' })),
};

export function periodIn({ from, to, timeZone }: Static<TObject<typeof PERIOD_FILTER>>): Period {
  return periodOf({ createdFrom: from, createdTo: to, timeZone });
}
