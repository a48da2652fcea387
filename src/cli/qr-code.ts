import { renderUnicodeCompact } from 'uqr';

/** The QR code's blocks draw its light modules. Without fixed colours, a light terminal would show a negative. */
const WHITE_ON_BLACK = { on: '\x1B[97;40m', off: '\x1B[0m' };

/** What the largest QR code holds at the level M. It is 185 columns wide. */
const MAX_BYTES = 2331;

/** `ecc` is the level of error correction: L makes a smaller code. */
export function printQrCode(text: string, ecc: 'L' | 'M'): void {
  const { stdout } = process;
  const lines = Buffer.byteLength(text) > MAX_BYTES ? [] : renderUnicodeCompact(text, { ecc, border: 4 }).split('\n');
  const width = lines[0]?.length;

  // A code whose lines wrap cannot be scanned.
  if (width === undefined || width > (stdout.columns || Infinity)) {
    stdout.write('\nThe QR code is too wide for this terminal.\n');

    return;
  }

  const { on, off } = stdout.isTTY && stdout.hasColors() ? WHITE_ON_BLACK : { on: '', off: '' };

  stdout.write(`\n${lines.map((line) => `${on}${line}${off}\n`).join('')}`);
}
