import type { ImapFlow, ImapFlowError } from 'imapflow';
import { asError, isTlsFailure, messageOf } from '../base/errors.js';
import type { MailAccount } from './account.js';
import { MailServerError } from './errors.js';
import { MAIL_LIMITS } from './limits.js';
import { supervise } from './supervise.js';

/** In timeouts: how long a command may take while the server keeps sending. */
const COMMAND_TIMEOUTS = 20;
const MAX_ANSWER_TOKENS = 100_000;

export interface SessionOptions {
  maxMailBytes: number;
  pollMs: number;
  signal: AbortSignal | undefined;
}

/** An IMAP connection that is logged in. It bounds each command, and closes at the first failure. */
export class ImapSession {
  readonly client: ImapFlow;
  readonly #account: MailAccount;
  readonly #signal: AbortSignal | undefined;
  #failure: Error | undefined;

  private constructor(account: MailAccount, client: ImapFlow, signal: AbortSignal | undefined) {
    this.client = client;
    this.#account = account;
    this.#signal = signal;

    const onAbort = (): void => client.close();
    signal?.addEventListener('abort', onAbort);

    client.on('error', (error) => (this.#failure = error));
    client.once('close', () => signal?.removeEventListener('abort', onAbort));
  }

  static async open(account: MailAccount, { maxMailBytes, pollMs, signal }: SessionOptions): Promise<ImapSession> {
    const { ImapFlow } = await import('imapflow');
    const { host, port, security, username } = account.server;
    const { lookup, tls, secret } = await account.prepare(signal);
    const maxLiteralSize = Math.max(maxMailBytes + 1, MAIL_LIMITS.headerBytes);

    const client = new ImapFlow({
      host,
      port,
      secure: security === 'tls',
      doSTARTTLS: security === 'starttls' || undefined,
      // imapflow gives these options to the socket, with TLS or without.
      tls: { ...tls, lookup },
      auth: secret && { user: username, ...secret },
      clientInfo: { name: 'Valija' },
      logger: false,
      disableAutoIdle: true,
      disableCompression: true,
      greetingTimeout: account.timeoutMs,
      maxIdleTime: pollMs,
      maxLineLength: MAIL_LIMITS.answerBytes,
      maxLiteralSize,
      maxResponseSize: maxLiteralSize + MAIL_LIMITS.answerBytes,
      maxResponseTokens: MAX_ANSWER_TOKENS,
    });

    const session = new ImapSession(account, client, signal);
    await session.run(() => client.connect());

    return session;
  }

  /** Throws the signal's reason or a `MailServerError`. `mailBytes` is how much mail the commands ask for. */
  async run<Value>(commands: () => Promise<Value>, mailBytes = 0): Promise<Value> {
    try {
      const value = await supervise(commands(), {
        receivedBytes: () => this.client.stats().received,
        maxBytes: MAIL_LIMITS.answerBytes + mailBytes,
        silenceMs: this.#account.timeoutMs,
        totalMs: this.#account.timeoutMs * COMMAND_TIMEOUTS,
        signal: this.#signal,
      });

      // Some of imapflow's commands answer "nothing" on a broken connection, which must not pass for an empty folder.
      if (!this.client.usable) throw new Error('The server closed the connection.');

      return value;
    } catch (error) {
      this.client.close();
      this.#signal?.throwIfAborted();

      throw error instanceof MailServerError ? error : this.#explain(this.#failure ?? asError(error));
    }
  }

  #explain(error: ImapFlowError): MailServerError {
    const { host, port } = this.#account.server;
    const words = error.responseText ?? this.client.byeReason ?? messageOf(error);

    if (error.authenticationFailed) return this.#account.refusedLogin(words);

    if (error.tlsFailed || isTlsFailure(error.code)) {
      return new MailServerError('tls', `TLS with ${host}:${port} failed: ${words}`);
    }

    return new MailServerError('connect', `The connection to ${host}:${port} failed: ${words}`);
  }
}

/** The server's words, if the error is its NO to a command. The connection is then still sound. */
export function refusalOf(error: unknown): string | undefined {
  const { responseStatus, responseText = 'NO' }: ImapFlowError = asError(error);

  return responseStatus === 'NO' ? responseText : undefined;
}
