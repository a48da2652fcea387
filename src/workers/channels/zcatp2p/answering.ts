import type { HostedCompanies } from '../../../accounts/hosted-companies.js';
import { RefusalError } from '../../../p2p/errors.js';
import type { Identity } from '../../../p2p/identity/certificate.js';
import { hearCaller, refuseSession, type HeardCaller } from '../../../p2p/session/greeting.js';
import type { Link } from '../../../p2p/session/types.js';
import type { TcpAddress } from '../../../p2p/transport/address.js';
import { Admission } from '../../../p2p/transport/admission.js';
import { listenTcp, type Listener } from '../../../p2p/transport/tcp-listen.js';
import type { Store } from '../../../store/store.js';
import type { WorkerSettings } from '../../settings.js';
import { linkIsAllowed } from './allowed-networks.js';
import type { Zcatp2pContext } from './context.js';
import { Strangers } from './pairing/strangers.js';
import type { PeerSessions } from './peer-sessions.js';
import { setupByDeviceId, type SessionSetup } from './session-setup.js';

/** Decides who gets a session. Callers from the network and from this deployment pass the same checks. */
export class Answering {
  readonly #strangers: Strangers;
  readonly #store: Store;
  readonly #companies: HostedCompanies;
  readonly #sessions: PeerSessions;
  readonly #settings: WorkerSettings;
  readonly #admission: Admission;

  constructor({ queue, companies, settings }: Zcatp2pContext, sessions: PeerSessions) {
    this.#strangers = new Strangers(queue);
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

    const findSetup = (): Promise<SessionSetup | undefined> =>
      setupByDeviceId(this.#store, this.#companies, company.id, link.remote.deviceId);

    const known = await findSetup();
    if (known) return this.#admit(link, known);

    const heard = await hearCaller(link, timeouts);
    const refusal = await this.#strangers.judge(company, link, heard);
    if (refusal) return refuseSession(link, refusal, { timeouts, heard });

    const invited = await findSetup();
    if (!invited) throw new RefusalError('unavailable', 'The peer has just been deleted.');

    return this.#admit(link, invited, heard);
  }

  #admit(link: Link, setup: SessionSetup, heard?: HeardCaller): Promise<void> {
    const { timeouts } = this.#settings;
    const refusal = refusalOf(setup, link);

    return refusal ? refuseSession(link, refusal, { timeouts, heard }) : this.#sessions.open(link, setup, heard);
  }

  async #identityFor(wanted: string | undefined): Promise<Identity | undefined> {
    const deviceId = wanted ?? this.#settings.defaultCompany ?? (await this.#companies.soleTenantsFirstDeviceId());
    if (deviceId === undefined || deviceId === 'none') return undefined;

    return (await this.#companies.byDeviceId(deviceId))?.identity;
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
