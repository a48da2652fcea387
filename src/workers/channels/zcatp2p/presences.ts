import type { Presence, PresenceStatus } from '../../../p2p/network/presence.js';
import { holdPresences, reportPresences, type PresentCompany } from '../../../peers/network-state.js';
import { canDiscover } from '../../settings.js';
import type { Answering } from './answering.js';
import type { Zcatp2pContext } from './context.js';

/**
 * After this many leases' time without a heartbeat, the worker drops its companies. It is more than one, so that a
 * brief outage of the database does not make every company join its relay again.
 */
const CUT_OFF_LEASES = 2;

/** Announces, and joins a relay for, each company that this worker holds. */
export class Presences {
  readonly #context: Zcatp2pContext;
  readonly #answering: Answering;
  readonly #present = new Map<string, { presence: Presence; port: number | null }>();
  readonly #unreported = new Map<string, PresenceStatus>();
  readonly #cutOff: NodeJS.Timeout;

  constructor(context: Zcatp2pContext, answering: Answering) {
    this.#context = context;
    this.#answering = answering;
    this.#cutOff = setInterval(() => this.#leaveAll(), CUT_OFF_LEASES * context.queue.timings.leaseMs).unref();
  }

  noteHeartbeat(): void {
    this.#cutOff.refresh();
  }

  stop(): void {
    clearInterval(this.#cutOff);
  }

  async refresh(): Promise<void> {
    const { queue, host, settings } = this.#context;
    if (!canDiscover(settings.network) && settings.network.relays.length === 0) return;

    const held = new Map((await holdPresences(queue.store, host.workerId)).map((company) => [company.id, company]));

    for (const [companyId, { presence, port }] of this.#present) {
      if (held.get(companyId)?.port === port) continue;

      this.#present.delete(companyId);
      await presence.close();
    }

    for (const company of held.values()) {
      if (!this.#present.has(company.id) && !host.stopping.aborted) await this.#open(company);
    }

    await this.#report();
  }

  /** Without heartbeats a worker loses its companies. Staying on their relays would keep their new worker out. */
  #leaveAll(): void {
    for (const { presence } of this.#present.values()) void presence.close();

    this.#present.clear();
  }

  async #open({ id, deviceId, port }: PresentCompany): Promise<void> {
    const { queue, network } = this.#context;

    const company = await this.#context.companies.byDeviceId(deviceId);
    if (!company) return;

    const presence = network.present(company.identity, {
      port: port ?? undefined,
      onLink: (link) => this.#answering.answer(link),
      onError: (error) => queue.store.log.debug({ err: error, companyId: id }, 'A relayed caller got no session'),
    });

    presence.on('change', (status) => this.#unreported.set(id, status));
    this.#unreported.set(id, presence.status);
    this.#present.set(id, { presence, port });
  }

  async #report(): Promise<void> {
    const statuses = new Map(this.#unreported);
    if (statuses.size === 0) return;

    await reportPresences(this.#context.queue.store, this.#context.host.workerId, statuses);

    for (const [id, status] of statuses) if (this.#unreported.get(id) === status) this.#unreported.delete(id);
  }
}
