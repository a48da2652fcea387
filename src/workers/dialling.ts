import { RefusalError } from '../p2p/errors.js';
import { Budget } from '../p2p/session/budget.js';
import type { Link } from '../p2p/session/types.js';
import { parseAddress, type TcpAddress } from '../p2p/transport/address.js';
import { raceDials } from '../p2p/transport/dial-race.js';
import { memoryLinks } from '../p2p/transport/memory-link.js';
import { dialTcp } from '../p2p/transport/tcp-dial.js';
import { releaseLane } from '../queue/leases.js';
import { contactById, type Contact } from '../store/contacts.js';
import type { HostedCompanies } from '../store/hosted-companies.js';
import { networkIsAllowed, type Answering } from './answering.js';
import type { LaneRun } from './lane-host.js';
import type { PeerSessions, WorkerParts } from './peer-sessions.js';

/** Stays under the other gateway's limit on handshakes when many lanes lead to it. */
const DIALS_PER_ADDRESS = 32;

/** Opens the session for a lane that has none. */
export class Dialling {
  readonly #parts: WorkerParts;
  readonly #companies: HostedCompanies;
  readonly #sessions: PeerSessions;
  readonly #answering: Answering;
  readonly #turns = new Map<string, Budget>();

  constructor(parts: WorkerParts, companies: HostedCompanies, sessions: PeerSessions, answering: Answering) {
    this.#parts = parts;
    this.#companies = companies;
    this.#sessions = sessions;
    this.#answering = answering;
  }

  /**
   * The session takes the lane under a lease of its own. The dial goes on if an inbound session gets there first,
   * because the peer may have chosen ours over its own.
   */
  async dial(run: LaneRun): Promise<void> {
    const { queue, metrics } = this.#parts;

    try {
      const contact = await contactById(queue.store, this.#companies, run.lease.laneId);
      if (contact) await this.#sessions.open(await this.#linkTo(contact), contact);

      metrics.dials.inc({ outcome: 'connected' });
    } catch (error) {
      metrics.dials.inc({ outcome: 'failed' });

      return this.#sessions.backOff(run, error);
    }

    if (!run.signal.aborted) await releaseLane(queue.store, run.lease);
  }

  async #linkTo(contact: Contact): Promise<Link> {
    const { queue, host } = this.#parts;
    const neighbour = await this.#companies.byDeviceId(contact.peer.deviceId);

    if (neighbour) {
      const forbidden = guardOf(contact)('127.0.0.1');
      if (forbidden) throw forbidden;

      const [outbound, inbound] = memoryLinks(contact.company.identity, neighbour.identity);
      this.#answering.answer(inbound).catch((error: unknown) => {
        queue.store.log.warn({ err: error, companyId: neighbour.id }, 'A company of this deployment could not answer');
        inbound.stream.destroy();
      });

      return outbound;
    }

    const addresses = contact.peer.addresses.map(parseAddress).filter((address) => address.kind === 'tcp');

    return raceDials(
      addresses.map((address) => (signal) => this.#dialInTurn(address, contact, signal)),
      host.stopping,
    );
  }

  async #dialInTurn(address: TcpAddress, contact: Contact, signal: AbortSignal): Promise<Link> {
    const key = `${address.host} ${address.port}`;
    const turns = this.#turns.get(key) ?? new Budget(DIALS_PER_ADDRESS);
    this.#turns.set(key, turns);

    const release = await turns.reserve(1, signal);

    try {
      return await dialTcp(address, {
        identity: contact.company.identity,
        deviceId: contact.peer.deviceId,
        guard: guardOf(contact),
        timeoutMs: this.#parts.settings.timeouts.connectMs,
        signal,
      });
    } finally {
      release();
      if (turns.used === 0) this.#turns.delete(key);
    }
  }
}

function guardOf(contact: Contact): (ip: string) => Error | undefined {
  return (ip) =>
    networkIsAllowed(contact, ip)
      ? undefined
      : new RefusalError('network_not_allowed', `${ip} is outside the networks allowed for this peer.`);
}
