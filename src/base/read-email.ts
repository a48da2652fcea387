import { emailAddressOf } from './email-address.js';
import { invalidField } from './problem.js';

/** The address in a request's field. */
export function readEmail(field: string, text: string): string {
  const address = emailAddressOf(text);
  if (address !== undefined) return address;

  throw invalidField(
    { field, rule: 'malformed', value: text },
    `${field}: "${text}" is not one address such as ana@example.com.`,
  );
}
