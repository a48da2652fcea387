export const BASE32_ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

/** RFC 4648, without padding. */
export function encodeBase32(bytes: Uint8Array): string {
  let characters = '';

  for (let bit = 0; bit < bytes.length * 8; bit += 5) {
    const twoBytes = ((bytes[bit >> 3] ?? 0) << 8) | (bytes[(bit >> 3) + 1] ?? 0);
    characters += BASE32_ALPHABET.charAt((twoBytes >> (11 - (bit % 8))) & 31);
  }

  return characters;
}

/** The caller has checked that every character is in the alphabet. Bits that fill no last byte are dropped. */
export function decodeBase32(characters: string): Uint8Array {
  const bytes = new Uint8Array((characters.length * 5) >> 3);
  let pending = 0;

  for (let index = 0; index < characters.length; index++) {
    const bits = (index + 1) * 5;
    pending = (pending << 5) | BASE32_ALPHABET.indexOf(characters.charAt(index));

    if (bits % 8 < 5) bytes[(bits >> 3) - 1] = pending >> (bits % 8);
  }

  return bytes;
}
