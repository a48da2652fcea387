import { messageOf } from '../base/errors.js';
import type { ProxyFailure } from '../base/proxy-failures.js';
import { printable } from '../base/text.js';
import { MAIL_LIMITS } from './limits.js';

/**
 * The step that failed. `connect` also covers a connection that broke, fell silent or made no sense later on. A proxy is
 * only ever on the way to the token server.
 */
export type MailStep = 'dns' | 'guard' | 'connect' | 'tls' | 'login' | 'oauth' | 'sender' | 'folder' | ProxyFailure;

/** A fault of a server or of its set-up. It says nothing about any one mail. */
export class MailServerError extends Error {
  override readonly name = 'MailServerError';

  constructor(
    readonly code: MailStep,
    message: string,
  ) {
    super(wordsOf(message));
  }
}

/** A mail that cannot be parsed. Trying again gives the same result. */
export class UnreadableMail extends Error {
  override readonly name = 'UnreadableMail';

  constructor(
    readonly code: 'malformed' | 'too_large' | 'too_complex',
    message: string,
  ) {
    super(message);
  }
}

/** A server's answer or an error, as one short line that is fit to store and to show. */
export function wordsOf(answer: unknown): string {
  return oneLine(messageOf(answer), MAIL_LIMITS.wordsCharacters);
}

export function oneLine(text: string, maxCharacters: number): string {
  return printable(text.replace(/\s+/g, ' ').trim(), maxCharacters);
}
