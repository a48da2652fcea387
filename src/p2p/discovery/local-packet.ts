import { deviceIdBytes, formatDeviceId, type DeviceId } from '../identity/device-id.js';
import { NETWORK_LIMITS } from '../limits.js';
import { MAX_STR8_BYTES, str8 } from '../wire/payload.js';

const MAGIC = 0x2ea7d90b;
const OFFSET = { deviceId: 4, instanceId: 36, count: 44, urls: 45 };
const URL_PATTERN = /^[a-z][a-z0-9+.-]*:\/\/[\x21-\x7e]*$/i;

export interface LocalPacket {
  deviceId: DeviceId;
  /** Changes when the device restarts. */
  instanceId: bigint;
  urls: string[];
}

/** Leaves out URLs that do not fit, because a truncated URL would point somewhere else. */
export function encodeLocalPacket({ deviceId, instanceId, urls }: LocalPacket): Buffer {
  const fields: Buffer[] = [];
  let size = OFFSET.urls;

  for (const url of urls.slice(0, NETWORK_LIMITS.addresses)) {
    const length = Buffer.byteLength(url);
    if (length > MAX_STR8_BYTES || size + 1 + length > NETWORK_LIMITS.localPacketBytes) continue;

    fields.push(str8(url));
    size += 1 + length;
  }

  const head = Buffer.alloc(OFFSET.urls);
  head.writeUInt32BE(MAGIC);
  head.set(deviceIdBytes(deviceId), OFFSET.deviceId);
  head.writeBigInt64BE(instanceId, OFFSET.instanceId);
  head.writeUInt8(fields.length, OFFSET.count);

  return Buffer.concat([head, ...fields]);
}

/**
 * Syncthing uses the same magic with another body, so a packet needs an exact length and valid URLs to count as ours.
 */
export function decodeLocalPacket(packet: Buffer): LocalPacket | undefined {
  if (packet.length < OFFSET.urls || packet.readUInt32BE() !== MAGIC) return undefined;

  const urls: string[] = [];
  let offset = OFFSET.urls;

  while (urls.length < packet.readUInt8(OFFSET.count)) {
    const end = offset + 1 + (packet[offset] ?? 0);
    const url = packet.toString('utf8', offset + 1, end);
    if (end > packet.length || !URL_PATTERN.test(url)) return undefined;

    urls.push(url);
    offset = end;
  }

  if (offset !== packet.length) return undefined;

  return {
    deviceId: formatDeviceId(packet.subarray(OFFSET.deviceId, OFFSET.instanceId)),
    instanceId: packet.readBigInt64BE(OFFSET.instanceId),
    urls,
  };
}
