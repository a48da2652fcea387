import { tenantSuspended } from '../../../accounts/callers.js';
import type { PeerDialOptions } from '../../../p2p/network/dial.js';
import type { Link } from '../../../p2p/session/types.js';
import { memoryLinks } from '../../../p2p/transport/memory-link.js';
import { addressesToDial } from '../../../peers/pairing/told-cards.js';
import { releaseLane } from '../../../queue/lanes/leases.js';
import type { LaneRun } from '../../lane-run.js';
import { guardOf, LOCAL_IP } from './allowed-networks.js';
import type { Answering } from './answering.js';
import type { Zcatp2pContext } from './context.js';
import type { PeerSessions } from './peer-sessions.js';
import { setupByPeerId, type SessionSetup } from './session-setup.js';

/** Opens the session for a lane that has none. */
export class Dialling {
  readonly #context: Zcatp2pContext;
  readonly #sessions: PeerSessions;
  readonly #answering: Answering;

  constructor(context: Zcatp2pContext, sessions: PeerSessions, answering: Answering) {
    this.#context = context;
    this.#sessions = sessions;
    this.#answering = answering;
  }

  /**
   * Dials the lane's peer. The new session takes the lane under a new lease, which ends `run`. The dial goes on even if
   * an inbound session takes the lane first, because the peer may keep our session and close the one that it dialled.
   */
  async dial(run: LaneRun): Promise<void> {
    const { queue, metrics, host } = this.#context;

    try {
      const setup = await setupByPeerId(queue.store, this.#context.companies, run.lease.laneId);
      const options = { signal: host.stopping, hasFailed: run.lease.failures > 0 };
      if (setup) await this.#sessions.open(await this.linkTo(setup, options), setup);

      metrics.dials.inc({ outcome: 'connected' });
    } catch (error) {
      metrics.dials.inc({ outcome: 'failed' });

      return this.#sessions.backOff(run, error);
    }

    if (!run.signal.aborted) await releaseLane(queue.store, run.lease);
  }

  async linkTo(
    setup: SessionSetup,
    { hasFailed, ...options }: Pick<PeerDialOptions, 'signal' | 'ignoreBackoff' | 'onStep'> & { hasFailed: boolean },
  ): Promise<Link> {
    const { queue, network } = this.#context;
    const { deviceId } = setup.peer;
    const addresses = addressesToDial(setup.peer, hasFailed);
    const { identity } = setup.company;
    const guard = guardOf(setup);

    if (setup.tenant.suspended) throw tenantSuspended();

    const neighbour = await this.#context.companies.byDeviceId(deviceId);
    if (!neighbour) return network.dial({ ...options, identity, deviceId, addresses, guard });

    const forbidden = guard?.(LOCAL_IP);
    if (forbidden) throw forbidden;

    const [outbound, inbound] = memoryLinks(identity, neighbour.identity);
    this.#answering.answer(inbound).catch((error: unknown) => {
      queue.store.log.debug({ err: error, companyId: neighbour.id }, 'A company of this deployment did not answer');
      inbound.stream.destroy();
    });

    return outbound;
  }
}
