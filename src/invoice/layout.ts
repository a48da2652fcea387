/** The width and byte order of the characters, as far as the first bytes tell. `8-bit` is any superset of ASCII. */
export interface Layout {
  units: '8-bit' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';
  markBytes: number;
}

/** Longer marks come first, because the UTF-32LE mark starts with the UTF-16LE mark. */
const BYTE_ORDER_MARKS: [Layout['units'], number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['8-bit', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** A tag, one of EDIFACT's service segments, or a blank before either. */
const FIRST_CHARACTERS = [...Buffer.from('<U \t\r\n')];

/** Null when no XML or EDIFACT document starts like this. */
export function layoutOf(bytes: Buffer): Layout | null {
  for (const [units, mark] of BYTE_ORDER_MARKS) {
    if (mark.every((byte, index) => bytes[index] === byte)) return { units, markBytes: mark.length };
  }

  const units = unmarkedUnits(bytes);

  return units === null ? null : { units, markBytes: 0 };
}

/** The first character is ASCII, so the zeros around it give the width and the byte order. */
function unmarkedUnits(bytes: Buffer): Layout['units'] | null {
  if (canStart(bytes[0])) {
    if (bytes[1] !== 0) return '8-bit';

    return bytes[2] === 0 && bytes[3] === 0 ? 'utf-32le' : 'utf-16le';
  }

  if (bytes[0] !== 0) return null;
  if (canStart(bytes[1])) return 'utf-16be';

  return bytes[1] === 0 && bytes[2] === 0 && canStart(bytes[3]) ? 'utf-32be' : null;
}

function canStart(byte: number | undefined): boolean {
  return byte !== undefined && FIRST_CHARACTERS.includes(byte);
}
