import type { Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { groupBy } from '../../base/group-by.js';
import { subscriberOf } from '../../base/networks.js';
import type { ClientLimits } from './client-limits.js';
import { OpenRequest } from './open-request.js';

const BODY_CHECKS_PER_TIMEOUT = 30;

interface Connection {
  name: string;
  socket: Socket;
  address: string;
  /** More than one if the client sends requests without waiting for the answers. */
  requests: Set<OpenRequest>;
  idleSince: number;
}

/** Bounds a server's connections, closes those that stall, and ends the requests of those that close. */
export class Connections {
  readonly #byName = new Map<string, Connection>();
  readonly #limits: ClientLimits;

  constructor(server: Server, limits: ClientLimits) {
    const checkMs = limits.slowestBody.ms / BODY_CHECKS_PER_TIMEOUT;
    const bodyChecks = setInterval(() => this.#checkBodies(checkMs), checkMs).unref();

    this.#limits = limits;

    server.on('close', () => clearInterval(bodyChecks));
    server.on('connection', (socket: Socket) => this.#add(socket));
    server.on('timeout', (socket: Socket) => {
      if (this.#byName.get(nameOf(socket))?.requests.size) breakOff(socket);
      else socket.destroy();
    });
  }

  /** Keeps the response's connection from being closed to make room, until the request ends. */
  open(response: ServerResponse): OpenRequest {
    const { socket } = response.req;
    const request = new OpenRequest(response, this.#limits);

    // For `localhost`, Fastify serves the second address family from a server of its own, whose connections are new here.
    const connection = this.#byName.get(nameOf(socket)) ?? this.#add(socket);
    connection.requests.add(request);

    response.on('close', () => {
      connection.requests.delete(request);
      connection.idleSince = performance.now();
      request.end();
    });

    if (socket.destroyed) request.end();

    return request;
  }

  #add(socket: Socket): Connection {
    const name = nameOf(socket);
    const address = subscriberOf(socket.remoteAddress);
    const connection = { name, socket, address, requests: new Set<OpenRequest>(), idleSince: performance.now() };
    if (socket.destroyed) return connection;

    this.#byName.set(name, connection);
    socket.on('close', () => this.#remove(connection));
    if (this.#byName.size > this.#limits.connections) this.#makeRoom();

    return connection;
  }

  #remove(connection: Connection): void {
    if (this.#byName.get(connection.name) === connection) this.#byName.delete(connection.name);

    // A response that was queued behind another never emits `close`.
    for (const request of connection.requests) request.end();
  }

  /**
   * Closes the longest idle connection of the address that has most idle ones. Refusing the new connection instead
   * would let one client keep all others out with connections that do nothing.
   */
  #makeRoom(): void {
    const idle = [...this.#byName.values()].filter(({ requests }) => requests.size === 0);
    const byAddress = [...groupBy(idle, ({ address }) => address).values()];
    const most = byAddress.reduce((chosen, other) => (other.length > chosen.length ? other : chosen));
    const oldest = most.reduce((chosen, other) => (other.idleSince < chosen.idleSince ? other : chosen));

    this.#remove(oldest);
    oldest.socket.destroy();
  }

  #checkBodies(elapsedMs: number): void {
    for (const { requests } of this.#byName.values()) {
      for (const request of requests) request.checkBody(elapsedMs);
    }
  }
}

/**
 * Closes a connection in the middle of an answer. In HTTP/1.0, which some proxies speak, closing marks the end of the
 * body, so the answer would look complete. A TCP reset shows the failure. Over TLS, the missing close alert shows it.
 */
export function breakOff(socket: Socket): void {
  if (socket instanceof TLSSocket || socket.destroyed) socket.destroy();
  else socket.resetAndDestroy();
}

/** Under TLS a request has another socket object than the one that connected, so both are known by their addresses. */
function nameOf({ remoteAddress = '', remotePort = 0, localAddress = '' }: Socket): string {
  return `${remoteAddress} ${remotePort} ${localAddress}`;
}
