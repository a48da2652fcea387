import type { HostedCompanies, HostedCompany } from '../../../accounts/hosted-companies.js';
import { LIMITS } from '../../../base/limits.js';
import { printable } from '../../../base/text.js';
import { RefusalError } from '../../../p2p/errors.js';
import type { Identity } from '../../../p2p/identity/certificate.js';
import { refuseSession } from '../../../p2p/session/greeting.js';
import type { Link } from '../../../p2p/session/types.js';
import type { TcpAddress } from '../../../p2p/transport/address.js';
import { Admission } from '../../../p2p/transport/admission.js';
import { listenTcp, type Listener } from '../../../p2p/transport/tcp-listen.js';
import type { Hello } from '../../../p2p/wire/control.js';
import type { QueueContext } from '../../../queue/context.js';
import type { Store } from '../../../store/store.js';
import type { WorkerSettings } from '../../settings.js';
import { linkIsAllowed } from './allowed-networks.js';
import type { Zcatp2pContext } from './context.js';
import type { PeerSessions } from './peer-sessions.js';
import { notePendingPeer } from './pending-calls.js';
import { setupByDeviceId, type SessionSetup } from './session-setup.js';

/** Decides who gets a session. Callers from the network and from this deployment pass the same checks. */
export class Answering {
  readonly #queue: QueueContext;
  readonly #store: Store;
  readonly #companies: HostedCompanies;
  readonly #sessions: PeerSessions;
  readonly #settings: WorkerSettings;
  readonly #admission: Admission;

  constructor({ queue, companies, settings }: Zcatp2pContext, sessions: PeerSessions) {
    this.#queue = queue;
    this.#store = queue.store;
    this.#companies = companies;
    this.#sessions = sessions;
    this.#settings = settings;
    this.#admission = new Admission(settings.connectionLimits);
  }

  /** `ownDeviceId` takes the place of the default company on a company's own port. */
  listen(address: TcpAddress, ownDeviceId?: string): Promise<Listener> {
    return listenTcp(address, {
      identityFor: (deviceId) => this.#identityFor(deviceId ?? ownDeviceId),
      onLink: (link) => this.answer(link),
      onError: (error, remoteIp) => this.#store.log.debug({ err: error, remoteIp }, 'A caller got no session'),
      admission: this.#admission,
      helloMs: this.#settings.timeouts.helloMs,
    });
  }

  async answer(link: Link): Promise<void> {
    const { timeouts } = this.#settings;

    const company = await this.#companies.byDeviceId(link.local.deviceId);
    if (!company) throw new RefusalError('unavailable', 'The company has just been retired.');

    const setup = await setupByDeviceId(this.#store, this.#companies, company.id, link.remote.deviceId);
    if (!setup) {
      const refusal = new RefusalError('not_accepted', 'Your Device ID has not been accepted yet.');

      return refuseSession(link, refusal, { timeouts, onHello: (hello) => this.#notePending(company, link, hello) });
    }

    const refusal = refusalOf(setup, link);

    return refusal ? refuseSession(link, refusal, { timeouts }) : this.#sessions.open(link, setup);
  }

  async #identityFor(wanted: string | undefined): Promise<Identity | undefined> {
    const deviceId = wanted ?? this.#settings.defaultCompany ?? (await this.#companies.soleTenantsFirstDeviceId());
    if (deviceId === undefined || deviceId === 'none') return undefined;

    return (await this.#companies.byDeviceId(deviceId))?.identity;
  }

  async #notePending(company: HostedCompany, link: Link, hello: Hello | undefined): Promise<void> {
    await notePendingPeer(this.#queue, {
      tenantId: company.tenantId,
      companyId: company.id,
      deviceId: link.remote.deviceId,
      declaredName: printable(hello?.deviceName ?? '', LIMITS.nameLength) || null,
      remoteAddress: link.remoteIp ?? null,
    });
  }
}

function refusalOf(setup: SessionSetup, link: Link): RefusalError | undefined {
  if (setup.tenant.suspended) return new RefusalError('unavailable', 'This company is not receiving at present.');
  if (setup.peer.paused) return new RefusalError('paused', 'The exchange with you is paused.');
  if (linkIsAllowed(setup, link)) return undefined;

  return new RefusalError(
    'network_not_allowed',
    `Connections from ${link.remoteIp ?? link.transport} are not allowed.`,
  );
}
