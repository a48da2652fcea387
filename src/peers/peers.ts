import { parseNetwork } from '../base/networks.js';
import { found, invalidField, Problem, type FieldFault } from '../base/problem.js';
import { taxKeyOf } from '../base/tax-id.js';
import { InvalidConfigurationError, InvalidDeviceIdError } from '../p2p/errors.js';
import type { PublicIdentity } from '../p2p/identity/certificate.js';
import { parseDeviceId, type DeviceId } from '../p2p/identity/device-id.js';
import { parseAddress } from '../p2p/transport/address.js';
import type { Peer, Prisma } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { Language, PeerChannel } from '../base/channels.js';
import { readEmail } from '../base/read-email.js';
import { as2Columns, type As2Fields } from './as2/settings.js';
import { cleanAddresses } from './pairing/card.js';
import { requireTrustFits, trustGivenBy, type TrustFields } from './pairing/trust-fields.js';

const SHARED_KEY_BYTES = 32;

export interface PeerFields extends TrustFields {
  channel?: PeerChannel;
  deviceId?: string;
  email?: string | null;
  language?: Language | null;
  as2?: As2Fields;
  name?: string | null;
  taxId?: string | null;
  /** With `taxId`: no user has confirmed it. */
  taxIdClaimed?: boolean;
  declaredName?: string | null;
  declaredTaxId?: string | null;
  declaredAddresses?: string[];
  /** The introducer's Device ID. */
  introducedBy?: string | null;
  /** Only for a test partner, when it is added. */
  test?: boolean;
  addresses?: string[];
  paused?: boolean;
  allowedNetworks?: string[];
  compression?: boolean;
  /** Base64. */
  sharedKey?: string | null;
  sendBytesPerSecond?: number | null;
  receiveBytesPerSecond?: number | null;
}

export interface PeerRef {
  tenantId: string;
  companyId: string;
  id: string;
}

export async function getPeer({ prisma }: Store, ref: PeerRef): Promise<Peer> {
  return found(await prisma.peer.findFirst({ where: { ...ref, company: { retiredAt: null } } }), 'peer');
}

export function readDeviceId(text: string): DeviceId {
  try {
    return parseDeviceId(text);
  } catch (error) {
    if (!(error instanceof InvalidDeviceIdError)) throw error;

    throw new Problem('invalid_device_id', `${error.message} Copy it again from its owner.`, { cause: error });
  }
}

export type PeerColumns = Partial<Omit<Peer, 'as2'>> & Pick<Prisma.PeerCreateManyInput, 'as2'>;

/** Validates a peer's fields and turns them into columns. A field that was left out stays undefined. */
export function peerColumns({ vault }: Store, peerId: string, fields: PeerFields, before?: Peer): PeerColumns {
  const { sharedKey, as2, taxIdClaimed: _, ...plain } = fields;
  const columns: PeerColumns = { ...plain, addresses: fields.addresses?.map(checkedAddress) };

  requireTrustFits(fields, fields.channel ?? before?.channel ?? 'zcatp2p');

  for (const network of fields.allowedNetworks ?? []) {
    if (!parseNetwork(network)) {
      throw invalidField(
        { field: 'allowedNetworks', rule: 'malformed', value: network },
        `allowedNetworks: "${network}" is not a network such as 203.0.113.0/24.`,
      );
    }
  }

  if (fields.deviceId !== undefined) columns.deviceId = readDeviceId(fields.deviceId);
  if (typeof fields.email === 'string') columns.email = readEmail('email', fields.email);
  if (fields.taxId !== undefined) columns.taxKey = taxKeyOf(fields.taxId);
  if (fields.taxId !== undefined) columns.taxIdClaimed = fields.taxId !== null && fields.taxIdClaimed === true;
  if (fields.declaredAddresses) columns.declaredAddresses = cleanAddresses(fields.declaredAddresses);
  if (typeof fields.introducedBy === 'string') columns.introducedBy = readDeviceId(fields.introducedBy);

  // Introductions are not passed on. A user who trusts an introduced peer further has adopted it.
  if (Object.keys(trustGivenBy(fields)).length > 0) columns.introducedBy = null;

  if (sharedKey === null) columns.sealedSharedKey = null;
  if (typeof sharedKey === 'string') columns.sealedSharedKey = vault.seal(peerId, decodeSharedKey(sharedKey));

  return as2 ? { ...columns, ...as2Columns(vault, peerId, as2, before) } : columns;
}

export async function savePeerCertificate({ sql }: Store, tenantId: string, peer: PublicIdentity): Promise<void> {
  await sql`
    insert into peer_certificates (tenant_id, device_id, certificate_pem)
    values (${tenantId}, ${peer.deviceId}, ${peer.certificatePem}) on conflict do nothing`;
}

export function checkedAddress(text: string): string {
  try {
    return parseAddress(text).kind === 'dynamic' ? 'dynamic' : text.trim();
  } catch (error) {
    if (!(error instanceof InvalidConfigurationError || error instanceof InvalidDeviceIdError)) throw error;

    const facts = { field: 'addresses', rule: 'malformed', value: text } satisfies FieldFault;

    throw new Problem('invalid_address', error.message, { cause: error, facts });
  }
}

function decodeSharedKey(text: string): Buffer {
  const key = Buffer.from(text, 'base64');

  if (key.length !== SHARED_KEY_BYTES || !/^[\w+/-]+=?$/.test(text)) {
    throw invalidField(
      { field: 'sharedKey', rule: 'malformed' },
      `sharedKey must be ${SHARED_KEY_BYTES} bytes in base64: try "openssl rand -base64 32".`,
    );
  }

  return key;
}
