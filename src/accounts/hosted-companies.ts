import { identityFromPem, type Identity } from '../p2p/identity/certificate.js';
import type { Company } from '../store/generated/client.js';
import type { Store } from '../store/store.js';

const MAX_OPENED_KEYS = 10_000;

type KeyColumns = Pick<Company, 'id' | 'certificatePem' | 'sealedPrivateKey'>;

export interface HostedCompany {
  id: string;
  tenantId: string;
  name: string;
  identity: Identity;
}

/** Finds any tenant's company by Device ID, with its private key decrypted for TLS and for signing. */
export class HostedCompanies {
  readonly #store: Store;
  readonly #identities = new Map<string, Identity>();

  constructor(store: Store) {
    this.#store = store;
  }

  async byDeviceId(deviceId: string): Promise<HostedCompany | undefined> {
    const [company] = await this.#store.sql<(KeyColumns & Pick<Company, 'tenantId' | 'name'>)[]>`
      select id, tenant_id, name, certificate_pem, sealed_private_key from companies
      where device_id = ${deviceId} and retired_at is null`;

    return (
      company && { id: company.id, tenantId: company.tenantId, name: company.name, identity: this.identityOf(company) }
    );
  }

  /** The oldest company's Device ID, while the deployment has exactly one tenant. */
  async soleTenantsFirstDeviceId(): Promise<string | undefined> {
    const [company] = await this.#store.sql<{ deviceId: string }[]>`
      with living as (select id from tenants where deleted_at is null and not is_test_partner limit 2)
      select device_id from companies
      where tenant_id = (select min(id) from living having count(*) = 1) and retired_at is null
      order by id limit 1`;

    return company?.deviceId;
  }

  /** Cached, because decrypting a key and building its TLS context take about a millisecond. */
  identityOf({ id, certificatePem, sealedPrivateKey }: KeyColumns): Identity {
    const known = this.#identities.get(id);
    if (known) return known;

    if (this.#identities.size >= MAX_OPENED_KEYS) this.#identities.clear();

    const identity = identityFromPem(certificatePem, this.#store.vault.open(id, sealedPrivateKey).toString());
    this.#identities.set(id, identity);

    return identity;
  }
}
