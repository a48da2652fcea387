import { RefusalError } from '../p2p/errors.js';
import type { Identity } from '../p2p/identity/certificate.js';
import { refuseSession } from '../p2p/session/greeting.js';
import type { Link } from '../p2p/session/types.js';
import { Admission } from '../p2p/transport/admission.js';
import { listenTcp, type Listener } from '../p2p/transport/tcp-listen.js';
import type { Hello } from '../p2p/wire/control.js';
import { contactByDeviceId, type Contact } from '../store/contacts.js';
import type { HostedCompanies, HostedCompany } from '../store/hosted-companies.js';
import { LIMITS } from '../store/limits.js';
import { isInNetworks } from '../store/networks.js';
import { notePendingPeer } from '../store/pending-peers.js';
import type { Store } from '../store/store.js';
import { printable } from '../store/text.js';
import type { PeerSessions } from './peer-sessions.js';
import type { WorkerSettings } from './settings.js';

/** Decides who gets a session. Callers from the network and from this deployment pass the same checks. */
export class Answering {
  readonly #store: Store;
  readonly #companies: HostedCompanies;
  readonly #sessions: PeerSessions;
  readonly #settings: WorkerSettings;
  readonly #listeners: Listener[] = [];

  constructor(store: Store, companies: HostedCompanies, sessions: PeerSessions, settings: WorkerSettings) {
    this.#store = store;
    this.#companies = companies;
    this.#sessions = sessions;
    this.#settings = settings;
  }

  get addresses(): string[] {
    return this.#listeners.map((listener) => listener.address);
  }

  async listen(): Promise<void> {
    const admission = new Admission(this.#settings.connectionLimits);

    for (const address of this.#settings.listen) {
      const listener = await listenTcp(address, {
        identityFor: (deviceId) => this.#identityFor(deviceId),
        onLink: (link) => this.answer(link),
        onError: (error, remoteIp) => this.#store.log.debug({ err: error, remoteIp }, 'A caller got no session'),
        admission,
        helloMs: this.#settings.timeouts.helloMs,
      });

      this.#listeners.push(listener);
    }
  }

  close(): void {
    for (const listener of this.#listeners) listener.close();
  }

  async answer(link: Link): Promise<void> {
    const { timeouts } = this.#settings;

    const company = await this.#companies.byDeviceId(link.local.deviceId);
    if (!company) throw new RefusalError('unavailable', 'The company has just been retired.');

    const contact = await contactByDeviceId(this.#store, this.#companies, company.id, link.remote.deviceId);
    if (!contact) {
      const refusal = new RefusalError('not_accepted', 'Your Device ID has not been accepted yet.');

      return refuseSession(link, refusal, { timeouts, onHello: (hello) => this.#notePending(company, link, hello) });
    }

    const refusal = refusalOf(contact, link);

    return refusal ? refuseSession(link, refusal, { timeouts }) : this.#sessions.open(link, contact);
  }

  async #identityFor(wanted: string | undefined): Promise<Identity | undefined> {
    const deviceId = wanted ?? this.#settings.defaultCompany ?? (await this.#companies.soleTenantsFirstDeviceId());
    if (deviceId === undefined || deviceId === 'none') return undefined;

    return (await this.#companies.byDeviceId(deviceId))?.identity;
  }

  async #notePending(company: HostedCompany, link: Link, hello: Hello | undefined): Promise<void> {
    await notePendingPeer(this.#store, {
      tenantId: company.tenantId,
      companyId: company.id,
      deviceId: link.remote.deviceId,
      declaredName: printable(hello?.deviceName ?? '', LIMITS.nameLength) || null,
      remoteAddress: link.remoteIp ?? null,
    });
  }
}

/** A link inside the deployment crosses no network, and counts as loopback. */
export function networkIsAllowed({ peer }: Contact, ip = '127.0.0.1'): boolean {
  return peer.allowedNetworks.length === 0 || isInNetworks(ip, peer.allowedNetworks);
}

function refusalOf(contact: Contact, link: Link): RefusalError | undefined {
  if (contact.peer.paused) return new RefusalError('paused', 'The exchange with you is paused.');
  if (networkIsAllowed(contact, link.remoteIp)) return undefined;

  return new RefusalError('network_not_allowed', `Connections from ${link.remoteIp ?? 'here'} are not allowed.`);
}
