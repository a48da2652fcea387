// CompressedData, RFC 3274.
import { pipeline } from 'node:stream/promises';
import { createDeflate, createInflate, deflateSync } from 'node:zlib';
import { messageOf } from '../../base/errors.js';
import { type Bytes, join, sizeOf, slicesOf, toBuffer } from '../bytes.js';
import { As2Error } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';
import { readContentInfo, TAG } from './ber.js';
import { contentInfo, derAlgorithm, derOid, derVersion, largeDer } from './der.js';
import { OID } from './oids.js';

const { sliceBytes } = AS2_LIMITS;

/** The most that one byte of deflated data can unpack to. */
const MAX_DEFLATE_RATIO = 1032;

/** The result is held in memory, since its size must be known before its first byte is sent. */
export async function compress(content: Bytes): Promise<Bytes> {
  const octets = largeDer(TAG.field0, largeDer(TAG.octets, await deflate(content)));
  const encapsulated = largeDer(TAG.sequence, derOid(OID.data), octets);

  return contentInfo(OID.compressedData, derVersion(0), derAlgorithm(OID.zlib), encapsulated);
}

export async function decompress(cms: Buffer, maxBytes: number): Promise<Buffer> {
  try {
    const data = readContentInfo(cms, OID.compressedData);
    if (data.at(1, 0).oid !== OID.zlib) throw new Error('its algorithm is not zlib');

    return await inflate(data.at(2, 1, 0).octets, maxBytes);
  } catch (error) {
    if (error instanceof As2Error && error.code === 'unpacks_too_large') throw error;

    throw new As2Error('decompression_failed', `The message cannot be unpacked: ${messageOf(error)}`, { cause: error });
  }
}

/** zlib's output depends on how its input is cut, so the fixed slices keep the MIC of a retry the same. */
async function deflate(content: Bytes): Promise<Bytes> {
  if (sizeOf(content) <= sliceBytes) return deflateSync(await toBuffer(content));

  const chunks: Buffer[] = [];
  await pipeline(slicesOf(content), createDeflate({ chunkSize: sliceBytes }), async (output: AsyncIterable<Buffer>) => {
    for await (const chunk of output) chunks.push(chunk);
  });

  return join(chunks);
}

async function inflate(deflated: Bytes, maxBytes: number): Promise<Buffer> {
  const most = Math.min(maxBytes, sizeOf(deflated) * MAX_DEFLATE_RATIO);
  let target = Buffer.alloc(0);
  let size = 0;

  const inflater = createInflate({ chunkSize: Math.min(sliceBytes, 1024 + sizeOf(deflated) * 8) });
  await pipeline(slicesOf(deflated), inflater, async (output: AsyncIterable<Buffer>) => {
    for await (const chunk of output) {
      const end = size + chunk.length;
      if (end > most) throw new As2Error('unpacks_too_large', `The message unpacks to more than ${maxBytes} bytes.`);

      // Large content gets all the room that it may need at once. Pages that are never written take no memory.
      if (end > target.length) {
        const larger = Buffer.allocUnsafe(end > sliceBytes ? most : end * 2);
        target.copy(larger, 0, 0, size);
        target = larger;
      }

      size += chunk.copy(target, size);
    }
  });

  return target.subarray(0, size);
}
