import { ValijaError } from './errors.js';
import { hmacSha256 } from './hmac.js';
import type { ValijaEvent } from './operations.js';

const TOLERANCE_SECONDS = 300;

export interface WebhookCall {
  /** The endpoint's `whsec_…`. */
  secret: string;
  headers: Headers | Record<string, string | string[] | undefined>;
  /** Exactly as it arrived: parsing and serialising it again changes the signed bytes. */
  body: string | Uint8Array;
}

/**
 * Returns the event, with the `webhook-id` as its `id`. Throws `invalid_signature` for a call that is forged, changed
 * or over five minutes old.
 */
export function verifyWebhook({ secret, headers, body }: WebhookCall): ValijaEvent {
  if (typeof body !== 'string' && !ArrayBuffer.isView(body))
    throw new TypeError('The body must be the raw bytes of the call, from before any JSON parser.');

  const given: Record<string, string> = {};
  const keep = (value: unknown, name: string): void => void (given[name.toLowerCase()] = [value].flat().join(' '));

  if (headers instanceof Headers) headers.forEach(keep);
  else for (const [name, value] of Object.entries(headers)) keep(value, name);

  const key = keyOf(secret);
  const { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': signatures } = given;
  if (!id || !timestamp || !signatures) throw refusal('Missing required headers');

  const sentAt = Number.parseInt(timestamp, 10);
  const age = Math.floor(Date.now() / 1000) - sentAt;
  if (Number.isNaN(age)) throw refusal('Invalid Signature Headers');
  if (Math.abs(age) > TOLERANCE_SECONDS) throw refusal(`Message timestamp too ${age > 0 ? 'old' : 'new'}`);

  const encoder = new TextEncoder();
  const bytes =
    typeof body === 'string' ? encoder.encode(body) : new Uint8Array(body.buffer, body.byteOffset, body.byteLength);
  const expected = `v1,${btoa(String.fromCharCode(...hmacSha256(key, encoder.encode(`${id}.${sentAt}.`), bytes)))}`;
  if (!signatures.split(' ').some((signature) => isSame(signature, expected)))
    throw refusal('No matching signature found');

  const event = (bytes.length === 0 ? {} : JSON.parse(new TextDecoder().decode(bytes))) as object;

  return { ...event, id } as ValijaEvent;
}

/** A bad secret is the program's fault and not the caller's, so it is no `invalid_signature`. */
function keyOf(secret: unknown): Uint8Array {
  const base64 = typeof secret === 'string' ? secret.trim().replace(/^whsec_/, '') : '';

  if (base64.length % 4 !== 0 || !/^[A-Za-z\d+/]+={0,2}$/.test(base64))
    throw new TypeError("The secret is missing or not whole. It must be the endpoint's `whsec_…`.");

  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}

/** Takes the same time wherever the two differ, so that a forger cannot find the signature bit by bit. */
function isSame(given: string, expected: string): boolean {
  let difference = given.length ^ expected.length;

  for (let index = 0; index < expected.length; index++)
    difference |= given.charCodeAt(index) ^ expected.charCodeAt(index);

  return difference === 0;
}

function refusal(reason: string): ValijaError {
  return new ValijaError(401, 'invalid_signature', `This is not a call from the gateway: ${reason}.`);
}
