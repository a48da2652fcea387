import { readCertificate, type As2Certificate, type As2Identity } from '../../../as2/index.js';
import { keepCertificate } from '../../../peers/as2/certificates.js';
import { openAs2Key } from '../../../peers/as2/identities.js';
import { lastRefusalOf, type As2Refusal } from '../../../peers/as2/refusals.js';
import { as2SettingsOf, type As2Settings } from '../../../peers/as2/settings.js';
import { as2UrlOf } from '../../../peers/as2/urls.js';
import type { Route } from '../../../peers/routing.js';
import type { Fragment, Store } from '../../../store/store.js';
import { CHANNEL_LIMITS } from './limits.js';

/** All that an exchange with one peer needs, as it stands now. */
export interface Partnership {
  route: Route;
  revision: number;
  paused: boolean;
  allowedNetworks: string[];
  suspended: boolean;
  maxStorageBytes: number | null;
  partnerId: string;
  settings: As2Settings;
  lastRefusal: As2Refusal | null;
  /** The value of the header, if the partner wants one. */
  authorization: string | undefined;
  certificates: As2Certificate[];
  /** Undefined while the company has no AS2 identity. */
  own: OwnSide | undefined;
}

export interface OwnSide {
  id: string;
  url: string;
  /** The one that signs comes first. */
  keys: [As2Identity, ...As2Identity[]];
}

export type ReadyPartnership = Partnership & { own: OwnSide };

interface Row
  extends
    Omit<Route, 'peerDeviceId'>,
    Omit<Partnership, 'route' | 'settings' | 'lastRefusal' | 'authorization' | 'certificates' | 'own'> {
  as2: string;
  sealedAs2Password: Buffer | null;
  ownId: string | null;
  urlToken: string;
  baseUrl: string;
  keyIds: string[];
}

export function isReady(partnership: Partnership | undefined): partnership is ReadyPartnership {
  return partnership?.own !== undefined;
}

/** Reads the rows anew for each message, so that a change counts at once. Only what never changes is cached: parsed keys. */
export class Partnerships {
  readonly #store: Store;
  readonly #keys = new Map<string, Promise<As2Identity | undefined>>();
  readonly #certificates = new Map<string, Promise<As2Certificate>>();

  constructor(store: Store) {
    this.#store = store;
  }

  byPeer(peerId: string): Promise<Partnership | undefined> {
    return this.#find(this.#store.sql`id = ${peerId}`);
  }

  /** The partner's id counts only within the company that has this URL. */
  byUrl(urlToken: string, partnerId: string): Promise<Partnership | undefined> {
    return this.#find(this.#store.sql`
      company_id = (select company_id from as2_identities where url_token = ${urlToken}) and as2_id = ${partnerId}`);
  }

  async isUrlKnown(urlToken: string): Promise<boolean> {
    const rows = await this.#store.sql`
      select from as2_identities
      where url_token = ${urlToken} and (select retired_at is null from companies where id = company_id)`;

    return rows.length > 0;
  }

  async #find(which: Fragment): Promise<Partnership | undefined> {
    const [row] = await this.#store.sql<Row[]>`
      select peer.id as peer_id, peer.tenant_id, peer.company_id, revision, paused, allowed_networks, as2::text,
        peer.as2_id as partner_id, sealed_as2_password, suspended, max_storage_bytes::float8, own.as2_id as own_id, url_token,
        (select coalesce(nullif(partner_url, ''), public_url) from deployment where singleton) as base_url,
        array(select id from as2_keys where company_id = peer.company_id order by signs desc) as key_ids
      from (select * from peers where ${which} limit 1) as peer
      cross join lateral (select * from tenants where id = peer.tenant_id offset 0) as tenant
      left join lateral (select * from as2_identities where company_id = peer.company_id limit 1) as own on true
      where channel = 'as2' and (select retired_at is null from companies where id = peer.company_id)`;

    return row && this.#partnershipOf(row);
  }

  async #partnershipOf(row: Row): Promise<Partnership | undefined> {
    const { tenantId, companyId, peerId, as2, sealedAs2Password, ownId, urlToken, baseUrl, keyIds, ...plain } = row;
    const peer = { as2: JSON.parse(as2) as unknown };
    const settings = as2SettingsOf(peer);
    if (!settings) return undefined;

    const password = sealedAs2Password ? this.#store.vault.open(peerId, sealedAs2Password).toString() : '';
    const credentials = settings.username === null ? undefined : Buffer.from(`${settings.username}:${password}`);

    const certificates = settings.certificates.map(({ fingerprint, pem }) =>
      cached(this.#certificates, `${tenantId} ${fingerprint}`, () => this.#kept(tenantId, readCertificate(pem))),
    );
    const [parsed, keys] = await Promise.all([
      Promise.all(certificates),
      Promise.all(keyIds.map((id) => cached(this.#keys, id, () => this.#openKey(tenantId, id)))),
    ]);
    const [signer, ...others] = keys.filter((key) => key !== undefined);

    return {
      ...plain,
      route: { tenantId, companyId, peerId, peerDeviceId: '' },
      settings,
      lastRefusal: lastRefusalOf(peer),
      authorization: credentials && `Basic ${credentials.toString('base64')}`,
      certificates: parsed,
      own:
        ownId !== null && signer
          ? { id: ownId, url: as2UrlOf(baseUrl, urlToken), keys: [signer, ...others] }
          : undefined,
    };
  }

  /** Undefined if it has just been deleted. */
  async #openKey(tenantId: string, id: string): Promise<As2Identity | undefined> {
    const [row] = await this.#store.sql<{ id: string; sealedPrivateKey: Buffer }[]>`
      select id, sealed_private_key from as2_keys where id = ${id}`;
    const key = row && (await openAs2Key(this.#store, row));
    if (key) await this.#kept(tenantId, key.certificate);

    return key;
  }

  async #kept(tenantId: string, certificate: As2Certificate): Promise<As2Certificate> {
    await keepCertificate(this.#store, tenantId, certificate);

    return certificate;
  }
}

/** A failure is not remembered. */
function cached<Value>(cache: Map<string, Promise<Value>>, key: string, load: () => Promise<Value>): Promise<Value> {
  const known = cache.get(key);
  if (known) return known;

  if (cache.size >= CHANNEL_LIMITS.parsedCertificates) cache.clear();

  const loading = load();
  cache.set(key, loading);
  loading.catch(() => cache.delete(key));

  return loading;
}
