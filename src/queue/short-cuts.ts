import { channel } from 'node:diagnostics_channel';

/**
 * The special paths that spare a document a step. Each is only an attempt: when it does not apply, the ordinary step
 * does the same work. docs/performance.md says what each saves, and the chaos test fails unless all are taken.
 */
export const SHORT_CUTS = [
  /** accounts/remembered-keys.ts */
  'remembered key',
  /** outbox/addressing.ts */
  'remembered route',
  /** outbox/claim-at-once.ts */
  'claim at once',
  /** inbox/mark-or-publish.ts */
  'publish at once',
] as const;

const observers = channel('valija:short-cut');

export function noteShortCut(name: (typeof SHORT_CUTS)[number]): void {
  observers.publish(name);
}
