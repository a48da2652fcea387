import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import type Client from 'nodemailer/lib/smtp-connection';
import type { SMTPConnectionCustomAuthContext, SMTPError } from 'nodemailer/lib/smtp-connection';
import { asError, isTlsFailure, messageOf } from '../base/errors.js';
import type { MailAccount } from './account.js';
import { encodedSizeOf, isSafeAddress, type OutgoingMail, streamOf } from './compose.js';
import { MailServerError, wordsOf } from './errors.js';
import { MAIL_LIMITS } from './limits.js';
import { outcomeOfRefusal, type SendOutcome } from './smtp-outcome.js';
import { supervise } from './supervise.js';

/** In timeouts. A server may scan a mail for a while before it answers, and giving up then would send it twice. */
const SILENCE_TIMEOUTS = 4;
const SEND_TIMEOUTS = 20;

/** Our name for XOAUTH2. Under its real name, nodemailer insists on fetching the tokens itself. */
const TOKEN_METHOD = 'ACCESS-TOKEN';

/** A connection that is logged in, and sends mails one after another. */
export class SmtpConnection {
  readonly #account: MailAccount;
  readonly #client: Client;
  readonly #socket: Socket;
  readonly #signal: AbortSignal | undefined;
  #failure: Error | undefined;
  #maxBytes: number | undefined;
  #lastSend: Promise<unknown> = Promise.resolve();

  private constructor(account: MailAccount, client: Client, socket: Socket, signal: AbortSignal | undefined) {
    this.#account = account;
    this.#client = client;
    this.#socket = socket;
    this.#signal = signal;

    const onAbort = (): void => this.#destroy();
    signal?.addEventListener('abort', onAbort);

    client.on('error', (error: Error) => (this.#failure = error));
    client.once('end', () => signal?.removeEventListener('abort', onAbort));
  }

  /**
   * Connects, starts TLS and logs in, or throws a `MailServerError`. `signal` holds for the connection's whole life: it
   * closes the connection, and what is under way rejects with its reason.
   */
  static async open(account: MailAccount, signal?: AbortSignal): Promise<SmtpConnection> {
    const { default: Client } = await import('nodemailer/lib/smtp-connection');
    const { host, port, security, username } = account.server;
    const { lookup, tls, secret } = await account.prepare(signal);

    const socket = connect({ host, port, lookup });
    const client = new Client({
      connection: socket,
      host,
      port,
      tls,
      secure: security === 'tls',
      requireTLS: security === 'starttls',
      socketTimeout: account.timeoutMs * SILENCE_TIMEOUTS,
      customAuth:
        secret && 'accessToken' in secret ? { [TOKEN_METHOD]: xoauth2(username, secret.accessToken) } : undefined,
    });
    const connection = new SmtpConnection(account, client, socket, signal);

    try {
      await connection.#supervise(once(socket, 'connect'));
      await connection.#greet();
      if (secret)
        await connection.#logIn({ user: username, ...('pass' in secret ? secret : { method: TOKEN_METHOD }) });

      return connection;
    } catch (error) {
      connection.#destroy();
      signal?.throwIfAborted();

      throw connection.#failureToOpen(asError(error));
    }
  }

  /** The largest mail that the server says it takes, to compare with `encodedSizeOf`. */
  get maxBytes(): number | undefined {
    return this.#maxBytes;
  }

  /** Look before each send. It also closes after four timeouts without use, and after a mail's content is refused. */
  get isOpen(): boolean {
    return !this.#client.destroyed;
  }

  onClose(listener: () => void): void {
    if (this.isOpen) this.#client.once('end', listener);
    else listener();
  }

  /**
   * Throws a `MailServerError` for a fault of the set-up (`login`, `sender`), an attachment's own error if that cannot
   * be read, and a `RangeError` for a malformed address, Message-ID or header name. The server then has no mail.
   */
  send(mail: OutgoingMail): Promise<SendOutcome> {
    const outcome = this.#lastSend.then(() => this.#send(mail));
    this.#lastSend = Promise.allSettled([outcome]);

    return outcome;
  }

  /** Lets the sends that were asked for finish. It waits for no goodbye, and never throws. */
  async close(): Promise<void> {
    await this.#lastSend;

    if (this.isOpen) this.#client.quit();
    this.#client.close();
  }

  async #greet(): Promise<void> {
    await this.#ask((done) => this.#client.connect(done));

    // The last answer so far is the one to EHLO.
    this.#maxBytes = Number(/^250[ -]SIZE +(\d+)/im.exec(this.#client.lastServerResponse || '')?.[1]) || undefined;
  }

  async #logIn(login: Client.AuthenticationType): Promise<void> {
    await this.#ask((done) => this.#client.login(login, done));
  }

  async #send(mail: OutgoingMail): Promise<SendOutcome> {
    this.#signal?.throwIfAborted();

    const from = mail.envelopeFrom ?? mail.from.address;
    if (!isSafeAddress(from)) throw new RangeError(`${JSON.stringify(from)} is not an e-mail address.`);

    const size = await encodedSizeOf(mail);
    if (this.#maxBytes !== undefined && size > this.#maxBytes) {
      return { kind: 'too_large', words: `The mail has ${size} bytes, and the server takes ${this.#maxBytes}.` };
    }

    const sourceErrors: unknown[] = [];
    const stream = await streamOf(mail, (error) => sourceErrors.push(error));

    try {
      const envelope = { from, to: mail.to.address, size };
      const sent = await this.#ask<Client.SentMessageInfo>(
        (done) => this.#client.send(envelope, stream, done),
        SEND_TIMEOUTS,
      );

      return { kind: 'taken', words: wordsOf(sent?.response) };
    } catch (error) {
      const [sourceError] = sourceErrors;
      const { response, command }: SMTPError = asError(error);
      const mayHaveIt = stream.readableEnded;

      stream.destroy();
      if (response) return await this.#afterRefusal(response, command);

      // Closing before the mail's last line is the only way to take back what was sent of it.
      this.#destroy();
      this.#signal?.throwIfAborted();
      if (sourceError !== undefined) throw asError(sourceError);

      return { kind: 'deferred', words: wordsOf(error), mayHaveIt };
    }
  }

  async #afterRefusal(response: string, command: string | undefined): Promise<SendOutcome> {
    // A server that refuses in the middle of a mail would read RSET as more of the mail.
    if (command === 'DATA') this.#destroy();
    else await this.#ask((done) => this.#client.reset(done)).catch(() => this.#destroy());

    const outcome = outcomeOfRefusal(response, command);
    if (outcome instanceof MailServerError) throw outcome;

    return outcome;
  }

  /** Runs one of nodemailer's calls. Not all of them call back when the connection ends. */
  #ask<Value>(
    call: (done: (error?: Error | null, value?: Value) => void) => void,
    timeouts = 1,
  ): Promise<Value | undefined> {
    const answer = new Promise<Value | undefined>((resolve, reject) => {
      // A turn later, since nodemailer passes on a server's last words just after it has closed the connection.
      const onEnd = (): void =>
        void setImmediate(() => reject(this.#failure ?? new Error('The server closed the connection.')));

      this.#client.once('end', onEnd);
      call((error, value) => {
        this.#client.off('end', onEnd);

        if (error) reject(error);
        else resolve(value);
      });
    });

    return this.#supervise(answer, timeouts);
  }

  #supervise<Value>(exchange: Promise<Value>, timeouts = 1): Promise<Value> {
    return supervise(exchange, {
      receivedBytes: () => this.#socket.bytesRead,
      maxBytes: MAIL_LIMITS.answerBytes,
      totalMs: this.#account.timeoutMs * timeouts,
      signal: this.#signal,
    });
  }

  #failureToOpen(error: SMTPError): MailServerError {
    const { host, port } = this.#account.server;

    if (error instanceof MailServerError) return error;
    if (error.code === 'EAUTH') return this.#account.refusedLogin(error.response ?? error.message);

    if (error.code === 'ETLS' || this.#client.upgrading || isTlsFailure(error.originalCode)) {
      return new MailServerError('tls', `TLS with ${host}:${port} failed: ${error.message}`);
    }

    return new MailServerError('connect', `Could not connect to ${host}:${port}: ${messageOf(error)}`);
  }

  #destroy(): void {
    this.#client.close();
    this.#socket.destroy();
  }
}

function xoauth2(username: string, accessToken: string): (context: SMTPConnectionCustomAuthContext) => Promise<void> {
  const login = Buffer.from(`user=${username}\x01auth=Bearer ${accessToken}\x01\x01`).toString('base64');

  return async (context) => {
    const first = await context.sendCommand(`AUTH XOAUTH2 ${login}`);

    // A 334 holds the details of a refusal, which itself follows an empty line.
    const { status } = first.status === 334 ? await context.sendCommand('') : first;
    if (status !== 235) throw new Error('The access token was refused');
  };
}
