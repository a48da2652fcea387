import { hostname } from 'node:os';
import { messageOf } from '../../../base/errors.js';
import { parseListenAddress } from '../../../p2p/transport/address.js';
import type { Listener } from '../../../p2p/transport/tcp-listen.js';
import { companiesWithPorts, reportWorkerNetwork } from '../../../peers/network-state.js';
import type { Answering } from './answering.js';
import type { Zcatp2pContext } from './context.js';

interface OwnPort {
  deviceId: string;
  listeners: Listener[];
  error: string | null;
}

/** A worker's ports: the shared ones of its settings, and those that the operator has given to companies. */
export class Listening {
  readonly #context: Zcatp2pContext;
  readonly #answering: Answering;
  readonly #shared: Listener[] = [];
  readonly #own = new Map<number, OwnPort>();
  #reported = '';
  #closed = false;

  constructor(context: Zcatp2pContext, answering: Answering) {
    this.#context = context;
    this.#answering = answering;
  }

  get addresses(): string[] {
    return this.#shared.map((listener) => listener.address);
  }

  async start(): Promise<void> {
    for (const address of this.#context.settings.listen) {
      const listener = await this.#answering.listen(address);

      this.#shared.push(listener);
      this.#context.network.addPort(parseListenAddress(listener.address).port, { shared: true });
    }
  }

  /** Opens and closes ports to match the companies' own, and records this worker's network state for the API. */
  async refresh(): Promise<void> {
    const wanted = await companiesWithPorts(this.#context.queue.store);

    for (const [port, { deviceId }] of this.#own) {
      if (!wanted.some((company) => company.port === port && company.deviceId === deviceId)) this.#release(port);
    }

    for (const { port, deviceId } of wanted) {
      if (this.#own.get(port)?.error !== null) await this.#open(port, deviceId);
    }

    if (this.#closed) this.close();
    else await this.#report();
  }

  close(): void {
    this.#closed = true;

    for (const listener of this.#shared.splice(0)) listener.close();
    for (const port of this.#own.keys()) this.#release(port);
  }

  /** A port in use is tried again at each refresh: another worker on this machine may have it, and may stop. */
  async #open(port: number, deviceId: string): Promise<void> {
    const { settings, network } = this.#context;
    const hosts = new Map(settings.listen.map((address) => [`${address.family} ${address.host}`, address]));
    const own: OwnPort = { deviceId, listeners: [], error: null };

    try {
      for (const address of hosts.values())
        own.listeners.push(await this.#answering.listen({ ...address, port }, deviceId));

      if (hosts.size > 0) network.addPort(port);
      else own.error = 'This worker does not listen: VALIJA_LISTEN is none.';
    } catch (error) {
      for (const listener of own.listeners.splice(0)) listener.close();
      own.error = messageOf(error);
    }

    this.#own.set(port, own);
  }

  #release(port: number): void {
    const own = this.#own.get(port);
    this.#own.delete(port);

    for (const listener of own?.listeners ?? []) listener.close();
    if (own?.error === null) this.#context.network.removePort(port);
  }

  async #report(): Promise<void> {
    const { queue, host, network, settings } = this.#context;
    const companyPorts = [...this.#own].map(([port, { error }]) => ({ port, error }));
    const state = {
      ...network.status,
      host: hostname(),
      listenAddresses: this.addresses,
      advertisedAddresses: settings.network.advertise,
      companyPorts,
    };
    if (JSON.stringify(state) === this.#reported) return;

    await reportWorkerNetwork(queue.store, host.workerId, state);
    this.#reported = JSON.stringify(state);
  }
}
