import { ValijaError, type Schemas } from '../../client/index.js';
import { formatBytes, formatCount } from '../formats/numbers.js';
import { certificateAdvice } from '../texts/as2-identity.js';
import { as2FieldAdvice } from '../texts/as2-peers.js';
import { fieldFaults, formatAdvice, ruleAdvice, type FieldRule } from '../texts/field-faults.js';
import { problems } from '../texts/problems.js';
import { textFor } from '../texts/say.js';
import { providerFieldAdvice } from '../texts/sign-in/faults.js';

/** What is wrong with one field, as the gateway or the browser found. */
export interface FieldFault {
  /** The API's name for the field, which a form also gives to its input. */
  field: string;
  /** The whole name of a member of that field, such as `as2.url`, which may have an input of its own. */
  path?: string;
  /** A sentence that says what to do. */
  advice: string;
  /** The entry at fault, in a field that has several. */
  value?: string;
}

export function factsOf(error: unknown): Partial<Schemas['Problem']> {
  return error instanceof ValijaError ? error.problem : {};
}

export function fieldFaultOf(error: unknown): FieldFault | undefined {
  const { field: path, rule, limit = 0, value, reason = '' } = factsOf(error);
  if (path === undefined || rule === undefined) return undefined;

  const [field = ''] = path.split('.');
  const advice =
    textFor(certificateAdvice, reason) ??
    textFor(as2FieldAdvice, `${path} ${rule}`) ??
    textFor(providerFieldAdvice, `${path} ${rule}`) ??
    adviceFor(rule, field, formatLimit(field, limit));

  return { field, path, advice, value };
}

/** `format` is a key of `formatAdvice`, if there is one for this field. */
export function adviceFor(rule: FieldRule, format: string, limit = ''): string {
  const advice = rule === 'malformed' ? textFor(formatAdvice, format) : textFor(ruleAdvice, rule)?.(limit);

  return advice ?? ruleAdvice.malformed(limit);
}

/** `label` is the field's name on the screen. The API's own name for it is never shown. */
export function explainFieldFault({ advice, value }: FieldFault, label?: string): string {
  if (label === undefined) return `${problems.invalid_request} ${advice}`;

  return `${value === undefined ? fieldFaults.check(label) : fieldFaults.checkEntry(value, label)} ${advice}`;
}

/** The API counts bytes where a form asks for kB or GB, so such a limit needs its unit. */
function formatLimit(field: string, limit: number): string {
  if (field.endsWith('BytesPerSecond')) return `${formatBytes(limit)}/s`;

  return field.endsWith('Bytes') ? formatBytes(limit) : formatCount(limit);
}
