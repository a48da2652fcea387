import { fileURLToPath } from 'node:url';
import { deferred, type Deferred } from '../../src/base/deferred.js';
import type { CheckResult, NetworkStatus, NodeOptions, PeerInfo, PresenceStatus } from '../../src/p2p/index.js';
import { SHORT_LIVED_FLAGS } from '../support/valija-process.js';
import type { LabHost } from './lab.js';
import type { Program } from './namespaces.js';

const HOST_SCRIPT = fileURLToPath(new URL('node-host.js', import.meta.url));

/** The built library, running as a node in a process of its own on a host of the lab. Dates arrive as text. */
export class LabNode {
  deviceId = '';

  readonly #program: Program;
  readonly #waiting = new Map<number, Deferred<unknown>>();
  #lastId = 0;

  private constructor(host: LabHost) {
    this.#program = host.namespace.start(
      [process.execPath, ...SHORT_LIVED_FLAGS, HOST_SCRIPT],
      ['ignore', 'pipe', 'pipe', 'ipc'],
    );

    this.#program.child.on('message', ({ id, result, error }: { id: number; result: unknown; error?: string }) => {
      if (error === undefined) this.#waiting.get(id)?.resolve(result);
      else this.#waiting.get(id)?.reject(new Error(error));

      this.#waiting.delete(id);
    });

    this.#program.child.once('exit', () => {
      for (const answer of this.#waiting.values()) answer.reject(new Error(`The node ended:\n${this.#program.output}`));
    });
  }

  static async start(host: LabHost, options: Pick<NodeOptions, 'network' | 'timers' | 'listen'>): Promise<LabNode> {
    const node = new LabNode(host);
    node.deviceId = await node.order<string>('start', options);

    return node;
  }

  /** One of the orders in node-host.js. */
  order<Result>(order: string, ...parameters: unknown[]): Promise<Result> {
    const answer = deferred<unknown>();

    this.#waiting.set(++this.#lastId, answer);
    this.#program.child.send({ id: this.#lastId, order, parameters }, (error) => error && answer.reject(error));

    return answer.promise as Promise<Result>;
  }

  send(peer: LabNode, text: string): Promise<void> {
    return this.order('send', peer.deviceId, text);
  }

  received(): Promise<string[]> {
    return this.order('received');
  }

  peerInfo(peer: LabNode): Promise<PeerInfo | undefined> {
    return this.order('peerInfo', peer.deviceId);
  }

  status(): Promise<NetworkStatus & PresenceStatus> {
    return this.order('status');
  }

  /** What the first discovery server has taken, as one text. */
  async announced(): Promise<string> {
    const [result] = (await this.status()).announcements;

    return result?.error === null ? result.addresses.join(' ') : '';
  }

  check(): Promise<CheckResult[]> {
    return this.order('check');
  }

  /** Waits for the process to end by itself, which shows that closing left no timer or socket behind. */
  async close(): Promise<void> {
    await this.order('close');
    this.#program.child.disconnect();
    await this.#program.exited;
  }
}
