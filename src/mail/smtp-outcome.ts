import { MailServerError, wordsOf } from './errors.js';

/** `words` are the server's own, with their code, wherever it answered. */
export type SendOutcome =
  | { kind: 'taken'; words: string }
  /** A 4xx, or a broken connection. After a break at the mail's end the server `mayHaveIt`, so keep its Message-ID. */
  | { kind: 'deferred'; words: string; mayHaveIt?: boolean }
  /** A 5xx about this mail or its recipient. */
  | { kind: 'refused'; words: string }
  | { kind: 'too_large'; words: string };

const NEEDS_LOGIN = [530, 534, 535, 538];
const TOO_LARGE = ['5.2.3', '5.3.4'];

/** Postfix refuses a sender only after RCPT TO, and Microsoft 365 only after the whole mail. */
const ABOUT_THE_SENDER =
  /^\d+[ -]5\.(1\.[78]|2\.252|7\.60)\b|(sender address|client host|helo command) rejected|SendAsDenied/i;

/** Gmail and Microsoft 365 answer with a 5xx when an account has sent too much for one day. */
const SENDING_LIMIT = /^\d+[ -]5\.4\.5\b|SubmissionQuotaExceeded/i;

/** What a server's refusal of `command` means. A fault of the set-up is an error, and no verdict on the mail. */
export function outcomeOfRefusal(answer: string, command: string | undefined): SendOutcome | MailServerError {
  const words = wordsOf(answer);
  const code = Number(words.slice(0, 3));
  const status = /^\d+[ -](5\.\d+\.\d+)/.exec(words)?.[1];

  if (!words.startsWith('5') || SENDING_LIMIT.test(words)) return { kind: 'deferred', words };
  if (NEEDS_LOGIN.includes(code)) return new MailServerError('login', `The server wants a login: ${words}`);

  // A 552 can also mean a full mailbox or a forbidden attachment, which its status or its words then say.
  const isPlain552 = code === 552 && [undefined, '5.0.0'].includes(status) && !/quota|full/i.test(words);
  if (isPlain552 || TOO_LARGE.includes(status ?? '')) return { kind: 'too_large', words };

  if (command === 'MAIL FROM' || ABOUT_THE_SENDER.test(words)) {
    return new MailServerError('sender', `The server refused the sender: ${words}`);
  }

  return { kind: command === 'RCPT TO' || command === 'DATA' ? 'refused' : 'deferred', words };
}
