import type { HostedCompanies, HostedCompany } from '../../../accounts/hosted-companies.js';
import type { DeviceId } from '../../../p2p/identity/device-id.js';
import type { Route } from '../../../peers/routing.js';
import type { AcceptedInvitation, Company, Peer } from '../../../store/generated/client.js';
import type { Fragment, Store } from '../../../store/store.js';

interface TenantState {
  suspended: boolean;
  maxStorageBytes: number | null;
}

/** All that a session needs: the peer, its company and tenant, and their keys, decrypted. */
export interface SessionSetup {
  peer: Peer & { deviceId: DeviceId };
  company: HostedCompany & { createdAt: Date };
  route: Route;
  sharedKey: Buffer | undefined;
  tenant: TenantState;
  /** The peer's code that the company has accepted, until the peer has taken it. */
  invitation: (Pick<AcceptedInvitation, 'id' | 'sealedSecret'> & { secret: Buffer }) | undefined;
}

type Row = SessionSetup['peer'] &
  Pick<Company, 'certificatePem' | 'sealedPrivateKey'> &
  TenantState & { companyName: string; companyCreatedAt: Date } & {
    acceptedId: string | null;
    sealedSecret: AcceptedInvitation['sealedSecret'];
  };

export function setupByPeerId(
  store: Store,
  companies: HostedCompanies,
  peerId: string,
): Promise<SessionSetup | undefined> {
  return load(store, companies, store.sql`id = ${peerId} and channel = 'zcatp2p'`);
}

export function setupByDeviceId(
  store: Store,
  companies: HostedCompanies,
  companyId: string,
  deviceId: DeviceId,
): Promise<SessionSetup | undefined> {
  return load(store, companies, store.sql`company_id = ${companyId} and device_id = ${deviceId}`);
}

async function load(
  { sql, vault }: Store,
  companies: HostedCompanies,
  which: Fragment,
): Promise<SessionSetup | undefined> {
  const [row] = await sql<Row[]>`
    select peer.*, company.name as company_name, company.created_at as company_created_at,
      company.certificate_pem, company.sealed_private_key,
      tenant.suspended, tenant.max_storage_bytes::float8, accepted.id as accepted_id, accepted.sealed_secret
    from (select * from peers where ${which} limit 1) as peer
    cross join lateral (select * from companies where id = peer.company_id offset 0) as company
    cross join lateral (select * from tenants where id = peer.tenant_id offset 0) as tenant
    left join lateral (select * from accepted_invitations where peer_id = peer.id offset 0) as accepted on true
    where company.retired_at is null`;
  if (!row) return undefined;

  const { companyName, companyCreatedAt, certificatePem, sealedPrivateKey, suspended, maxStorageBytes, ...rest } = row;
  const { acceptedId, sealedSecret, ...peer } = rest;
  const { tenantId, companyId } = peer;
  const identity = companies.identityOf({ id: companyId, certificatePem, sealedPrivateKey });

  return {
    peer,
    tenant: { suspended, maxStorageBytes },
    company: { id: companyId, tenantId, name: companyName, identity, createdAt: companyCreatedAt },
    route: { tenantId, companyId, peerId: peer.id, peerDeviceId: peer.deviceId },
    sharedKey: peer.sealedSharedKey ? vault.open(peer.id, peer.sealedSharedKey) : undefined,
    invitation: acceptedId ? { id: acceptedId, sealedSecret, secret: vault.open(acceptedId, sealedSecret) } : undefined,
  };
}
