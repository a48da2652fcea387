// HMAC-SHA256 (RFC 2104 and FIPS 180-4). Node's own is missing from browsers, and Web Crypto's is asynchronous, while
// `verifyWebhook` returns at once everywhere.

const BLOCK_BYTES = 64;
const ROUNDS = 64;

type State = [number, number, number, number, number, number, number, number];

export function hmacSha256(key: Uint8Array, ...message: Uint8Array[]): Uint8Array {
  const block = new Uint8Array(BLOCK_BYTES);
  block.set(key.length > BLOCK_BYTES ? sha256(key) : key);

  const masked = (mask: number): Uint8Array => block.map((byte) => byte ^ mask);

  return sha256(masked(0x5c), sha256(masked(0x36), ...message));
}

function sha256(...parts: Uint8Array[]): Uint8Array {
  const message = padded(parts);
  const primes = firstPrimes(ROUNDS);
  const constants = primes.map((prime) => fractionOf(Math.cbrt(prime)));
  const schedule = new Int32Array(ROUNDS);
  const word = (index: number): number => schedule[index] ?? 0;
  let state = primes.slice(0, 8).map((prime) => fractionOf(Math.sqrt(prime))) as State;

  for (let offset = 0; offset < message.byteLength; offset += BLOCK_BYTES) {
    let [a, b, c, d, e, f, g, h] = state;

    for (let round = 0; round < ROUNDS; round++) {
      schedule[round] =
        round < 16
          ? message.getInt32(offset + 4 * round)
          : word(round - 16) +
            shifted(word(round - 15), 7, 18, 3) +
            word(round - 7) +
            shifted(word(round - 2), 17, 19, 10);

      const first = h + rotated(e, 6, 11, 25) + ((e & f) ^ (~e & g)) + (constants[round] ?? 0) + word(round);
      const second = rotated(a, 2, 13, 22) + ((a & b) ^ (a & c) ^ (b & c));

      [a, b, c, d, e, f, g, h] = [(first + second) | 0, a, b, c, (d + first) | 0, e, f, g];
    }

    const before = state;
    state = [a, b, c, d, e, f, g, h].map((value, index) => (value + (before[index] ?? 0)) | 0) as State;
  }

  const digest = new DataView(new ArrayBuffer(32));
  state.forEach((value, index) => digest.setInt32(4 * index, value));

  return new Uint8Array(digest.buffer);
}

/** The parts, a one bit, and zeros up to the length in bits, which ends a block. */
function padded(parts: Uint8Array[]): DataView {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const bytes = new Uint8Array(Math.ceil((length + 9) / BLOCK_BYTES) * BLOCK_BYTES);
  let offset = 0;

  for (const part of [...parts, Uint8Array.of(0x80)]) {
    bytes.set(part, offset);
    offset += part.length;
  }

  const view = new DataView(bytes.buffer);
  view.setBigUint64(bytes.length - 8, BigInt(length) * 8n);

  return view;
}

function firstPrimes(count: number): number[] {
  const primes: number[] = [];

  for (let number = 2; primes.length < count; number++) {
    if (primes.every((prime) => number % prime !== 0)) primes.push(number);
  }

  return primes;
}

/** The first 32 bits after the point. The standard defines its constants so, from the roots of primes. */
function fractionOf(root: number): number {
  return ((root % 1) * 2 ** 32) | 0;
}

function rotate(word: number, bits: number): number {
  return (word >>> bits) | (word << (32 - bits));
}

/** The standard's Σ functions. */
function rotated(word: number, first: number, second: number, third: number): number {
  return rotate(word, first) ^ rotate(word, second) ^ rotate(word, third);
}

/** The standard's σ functions. */
function shifted(word: number, first: number, second: number, shift: number): number {
  return rotate(word, first) ^ rotate(word, second) ^ (word >>> shift);
}
