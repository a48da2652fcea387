// CAdES and PKCS#7 (RFC 5652). Only the way to the content is read, in BER, of which DER is a special case.
import { WRAPPER_LIMITS } from '../limits.js';
import { UNCHECKED } from '../signature/seal.js';
import { Unreadable } from '../unreadable.js';
import { type Layer, wrapperOf } from './layer.js';
import { cmsTypeOf, fromBase64 } from './start.js';

const CONSTRUCTED = 0x20;
const OCTET_STRING = 0x04;
const SEQUENCE = 0x30;
const FIRST_TAGGED = 0xa0;
const LONG_LENGTH = 0x80;

interface Value {
  tag: number;
  content: Buffer;
  /** With the tag, the length and any end mark. */
  size: number;
}

export function openCms(bytes: Buffer): Layer {
  const binary = fromBase64(bytes);
  if (cmsTypeOf(binary) === 'encrypted') throw new Unreadable('encrypted', 'The PKCS#7 file is encrypted.');

  const signedData = childOf(childOf(valueAt(binary, 0), FIRST_TAGGED), SEQUENCE);
  const encapsulated = childOf(signedData, SEQUENCE);
  const [, tagged] = childrenOf(encapsulated, 0);
  if (tagged === undefined) return wrapperOf([], 'The PKCS#7 file is a signature without the file that was signed.');

  const content = Buffer.alloc(tagged.content.length);
  const size = copyOctets(tagged, content, 0, 0);
  const file = { place: 'the signed content', seal: UNCHECKED, unpack: () => content.subarray(0, size) };

  return wrapperOf([file], 'The signed content is not an invoice of a known format.');
}

/** A signer that streams writes the content in pieces, which may have pieces themselves. Returns where they end. */
function copyOctets(parent: Value, target: Buffer, start: number, depth: number): number {
  let end = start;

  for (const piece of childrenOf(parent, depth)) {
    if (piece.tag === OCTET_STRING) end += piece.content.copy(target, end);
    else if (piece.tag === (OCTET_STRING | CONSTRUCTED)) end = copyOctets(piece, target, end, depth + 1);
    else throw damaged('its content is not a string of bytes');
  }

  return end;
}

function childOf(parent: Value, tag: number): Value {
  for (const child of childrenOf(parent, 0)) if (child.tag === tag) return child;

  throw damaged('a part is missing');
}

function* childrenOf({ content }: Value, depth: number): Iterable<Value> {
  for (let offset = 0; offset < content.length;) {
    const child = valueAt(content.subarray(offset), depth);
    offset += child.size;

    yield child;
  }
}

function valueAt(bytes: Buffer, depth: number): Value {
  const tag = bytes[0];
  const first = bytes[1];
  if (tag === undefined || first === undefined) throw damaged('it is cut short');

  if (depth > WRAPPER_LIMITS.berDepth) {
    throw new Unreadable('too_large', `The PKCS#7 file nests values more than ${WRAPPER_LIMITS.berDepth} deep.`);
  }

  // A value of unstated length ends with two zeros.
  if (first === LONG_LENGTH) {
    let end = 2;
    while (bytes[end] !== 0 || bytes[end + 1] !== 0) end += valueAt(bytes.subarray(end), depth + 1).size;

    return { tag, content: bytes.subarray(2, end), size: end + 2 };
  }

  const start = 2 + Math.max(0, first - LONG_LENGTH);
  const length = first < LONG_LENGTH ? first : bytes.subarray(2, start).reduce((sum, byte) => sum * 256 + byte, 0);
  if (start + length > bytes.length) throw damaged('it is cut short');

  return { tag, content: bytes.subarray(start, start + length), size: start + length };
}

function damaged(cause: string): Unreadable {
  return new Unreadable('malformed', `The PKCS#7 file is damaged: ${cause}.`);
}
