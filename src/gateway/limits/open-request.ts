import type { ServerResponse } from 'node:http';
import { Problem } from '../../base/problem.js';
import { closeWithProblem } from '../problems.js';
import type { ClientLimits } from './client-limits.js';
import { tooBusy } from './places.js';

/** Waits for a turn at something, and resolves to the function that ends the turn. */
export type TakeTurn = (signal: AbortSignal) => Promise<() => void>;

/** A request and what it holds, from its headers until its answer is sent or its connection closes. */
export class OpenRequest {
  readonly #response: ServerResponse;
  readonly #limits: ClientLimits;
  /** Undefined once the request has ended. */
  #releases: (() => void)[] | undefined = [];
  /** Made only when it is asked for, which a small POST never does. */
  #controller: AbortController | undefined;
  #turn: { take: TakeTurn; end: () => void } | undefined;
  #isQueued = false;
  #body = { bytesRead: 0, waitedMs: 0 };

  constructor(response: ServerResponse, limits: ClientLimits) {
    this.#response = response;
    this.#limits = limits;
  }

  /** Aborts when nobody needs the answer any more. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (!this.#releases) this.#abandon();

    return this.#controller.signal;
  }

  /** Calls `release` when the request ends, or at once if it has. */
  hold(release: () => void): void {
    if (this.#releases) this.#releases.push(release);
    else release();
  }

  end(): void {
    const releases = this.#releases ?? [];
    this.#releases = undefined;

    if (!this.#response.writableFinished) this.#abandon();
    for (const release of releases) release();
  }

  /** Refuses the request if its turn does not come in time. */
  async waitForTurn(take: TakeTurn): Promise<() => void> {
    const { turnMs } = this.#limits;
    const timer = setTimeout(() => {
      const detail = `This request waited ${turnMs / 1000} s behind others that are still open. Make fewer at once.`;

      this.#controller?.abort(tooBusy(detail));
    }, turnMs);

    this.#isQueued = true;

    try {
      return await take(this.signal);
    } finally {
      this.#isQueued = false;
      clearTimeout(timer);
    }
  }

  /** Takes a turn, and keeps it until the request ends. */
  async holdTurn(take: TakeTurn): Promise<void> {
    this.#turn = { take, end: await this.waitForTurn(take) };
    this.hold(this.#turn.end);
  }

  /** Lets another request have this one's turn during a long wait, and then queues again. */
  async stepAside(wait: Promise<void>): Promise<void> {
    const turn = this.#turn;

    turn?.end();
    await wait;
    if (turn) await this.holdTurn(turn.take);
  }

  /** Call it every `elapsedMs`. It gives up a body that comes too slowly. Time when the delay is ours does not count. */
  checkBody(elapsedMs: number): void {
    const { bytes, ms } = this.#limits.slowestBody;
    const { complete, readableLength, socket } = this.#response.req;
    if (complete || readableLength > 0 || this.#isQueued) return;

    if (socket.bytesRead - this.#body.bytesRead >= bytes) this.#body = { bytesRead: socket.bytesRead, waitedMs: 0 };
    else this.#body.waitedMs += elapsedMs;

    // A response has no socket while an earlier one on its connection is unfinished.
    if (this.#body.waitedMs < ms || this.#response.headersSent || !this.#response.socket) return;

    // The connection is closed too, or the rest of the body could still arrive and be accepted after this answer.
    const detail = `Less than ${bytes} bytes of the body arrived in ${ms / 1000} s. Nothing was stored: send it again.`;
    closeWithProblem(socket, new Problem('request_timeout', detail));
  }

  #abandon(): void {
    this.#controller?.abort(new Problem('malformed_request', 'The connection closed before the answer was sent.'));
  }
}
