import { FairQueue } from '../base/fair-queue.js';
import { onAbort } from '../base/service.js';
import type { MailAccount } from './account.js';
import { MailServerError } from './errors.js';
import { MAIL_LIMITS } from './limits.js';
import { SmtpConnection } from './smtp-connection.js';

/** Long enough for the next mail of a backlog, and too short for a server to hang up first. */
const IDLE_MS = 1000;

/** The sole use of an open connection, until `end` is called. That may be done twice. */
export interface SmtpTurn {
  account: MailAccount;
  connection: SmtpConnection;
  end: () => void;
}

interface Idle {
  account: MailAccount;
  connection: SmtpConnection;
  timer: NodeJS.Timeout;
}

interface Server {
  turns: FairQueue;
  idle: Idle[];
  /** How many callers have a turn, or wait for one. */
  callers: number;
}

/** Shares a few connections to each server among all who send through it. Nobody waits for another server's. */
export class SmtpPool {
  readonly #servers = new Map<string, Server>();
  readonly #failures = new WeakMap<MailAccount, { error: MailServerError; atMs: number }>();
  readonly #connections = new Set<AbortController>();
  readonly #failureHoldsMs: number;
  #isClosed = false;

  /** After a failure to connect, the account is not tried again for `failureHoldsMs`. */
  constructor(failureHoldsMs: number) {
    this.#failureHoldsMs = failureHoldsMs;
  }

  /**
   * Waits for a turn at the server that `serverName` stands for, where owners take turns, and connects if need be.
   * `signal` ends only that wait: cutting off a mail that is on its way could have it sent twice.
   */
  async take(serverName: string, account: MailAccount, owner: string, signal: AbortSignal): Promise<SmtpTurn> {
    const askedAtMs = performance.now();
    const server = this.#serverNamed(serverName);
    let endTurn: (() => void) | undefined;

    const leave = (): void => {
      endTurn?.();
      server.callers--;
      this.#forgetIfUnused(serverName, server);
    };

    server.callers++;

    try {
      endTurn = await server.turns.take(owner, signal);
      const connection = takeIdle(server, account) ?? (await this.#open(account, askedAtMs, signal));
      let hasEnded = false;

      const end = (): void => {
        if (hasEnded) return;

        hasEnded = true;
        this.#keepIdle(serverName, server, account, connection);
        leave();
      };

      return { account, connection, end };
    } catch (error) {
      leave();
      throw error;
    }
  }

  /** Cuts every connection, also one with a mail on its way. */
  close(): void {
    this.#isClosed = true;

    for (const cutting of this.#connections) cutting.abort();
    for (const { idle } of this.#servers.values()) for (const { timer } of idle.splice(0)) clearTimeout(timer);
  }

  #serverNamed(name: string): Server {
    const { perServer, perOwner } = MAIL_LIMITS.smtpConnections;
    const server = this.#servers.get(name) ?? { turns: new FairQueue(perServer, perOwner), idle: [], callers: 0 };
    this.#servers.set(name, server);

    return server;
  }

  #forgetIfUnused(name: string, server: Server): void {
    if (server.callers === 0 && server.idle.length === 0) this.#servers.delete(name);
  }

  /**
   * Those who waited while another caller failed to connect get that failure. Hundreds of them would otherwise each wait
   * out a dead server in turn, or each try a wrong password until the account is locked.
   */
  async #open(account: MailAccount, askedAtMs: number, signal: AbortSignal): Promise<SmtpConnection> {
    const failure = this.#failures.get(account);
    if (failure && failure.atMs + this.#failureHoldsMs > askedAtMs) throw failure.error;

    const cutting = new AbortController();
    const stopWatching = onAbort(signal, () => cutting.abort(signal.reason));

    this.#connections.add(cutting);
    if (this.#isClosed) cutting.abort();

    try {
      const connection = await SmtpConnection.open(account, cutting.signal);
      connection.onClose(() => this.#connections.delete(cutting));

      return connection;
    } catch (error) {
      this.#connections.delete(cutting);
      if (error instanceof MailServerError) this.#failures.set(account, { error, atMs: performance.now() });

      throw error;
    } finally {
      stopWatching();
    }
  }

  #keepIdle(name: string, server: Server, account: MailAccount, connection: SmtpConnection): void {
    if (!connection.isOpen) return;

    const timer = setTimeout(() => {
      server.idle = server.idle.filter((idle) => idle.connection !== connection);
      this.#forgetIfUnused(name, server);
      void connection.close();
    }, IDLE_MS);

    server.idle.push({ account, connection, timer });
  }
}

/** With none of this account's, it closes another's, so that idle connections do not add to the server's number. */
function takeIdle(server: Server, account: MailAccount): SmtpConnection | undefined {
  const index = server.idle.findLastIndex((idle) => idle.account === account);
  const [idle] = server.idle.splice(Math.max(index, 0), 1);
  if (!idle) return undefined;

  clearTimeout(idle.timer);
  if (index >= 0 && idle.connection.isOpen) return idle.connection;

  void idle.connection.close();

  return undefined;
}
