import type { MimePart } from './parse-mime.js';

/** No document is legible in an image this small, however it is attached. */
const TINY = { pixels: 150, bytes: 2_000 };
/** Logos and banners are low, and a photo or a screenshot of a receipt is not. */
const LOGO = { heightPixels: 450, bytes: 30_000 };
/** A larger image is kept whatever its shape: a stray banner costs a click, and a lost receipt costs money. */
const ALWAYS_KEPT_BYTES = 300_000;

const NEVER_A_DOCUMENT = /^(text\/(calendar|(x-)?vcard|directory)|application\/(ics|pgp-(signature|keys)|applefile))$/;
const NAME_OF_NO_DOCUMENT = /\.(vcf|ics)$|^smime\.p7s$|^(openpgp_)?signature\.asc$/i;

/** Outlook's names for a signature's images, which become ordinary attachments when a mail is passed on. */
const NAME_OF_A_LOGO = /^(image\d{3}|outlook-.*)\.(png|jpe?g|gif)$/i;
/** Phones' names for a photo, which they may have scaled down. */
const NAME_OF_A_PHOTO = /^(img[_-]\d.*|pxl_\d.*|image\d{1,2})\.(jpe?g|heic)$/i;

/** Exchange's names for the pieces of a mail's text that stood between its files, as Apple Mail writes them. */
const NAME_OF_A_PIECE_OF_TEXT = /^ATT\d{5}\.(htm|txt)$/;
const MAX_BLANK_BYTES = 2_000;

/** Whether a part only comes with the mail: a logo, a card, an appointment or the mail's own signature. */
export function isDecoration(part: MimePart): boolean {
  const { filename = '', contentType, bytes } = part;

  if (bytes.length === 0 || NEVER_A_DOCUMENT.test(contentType) || NAME_OF_NO_DOCUMENT.test(filename)) return true;

  // Under a name of its own, such as factura.xml.p7s, a signature may have the invoice inside.
  if (/^application\/(x-)?pkcs7-signature$/.test(contentType)) return filename === '';

  return isBlankPieceOfText(part) || isLogo(part);
}

/** A piece with any words or an image is kept, since it may be a receipt. */
function isBlankPieceOfText({ filename = '', bytes }: MimePart): boolean {
  if (!NAME_OF_A_PIECE_OF_TEXT.test(filename) || bytes.length > MAX_BLANK_BYTES) return false;

  return bytes.toString('latin1').replace(/<\/?(html|head|meta|body|div|span|br|p)\b[^<>]*>|&nbsp;|\s/gi, '') === '';
}

function isLogo({ filename = '', contentType, isEmbedded, bytes }: MimePart): boolean {
  const size = pixelsOf(bytes);
  if (!size && !contentType.startsWith('image/')) return false;
  if (bytes.length >= ALWAYS_KEPT_BYTES && contentType !== 'image/gif') return false;

  const isInText = (isEmbedded || NAME_OF_A_LOGO.test(filename)) && !NAME_OF_A_PHOTO.test(filename);
  if (!size) return bytes.length < (isInText ? LOGO.bytes : TINY.bytes);

  return isInText ? size.height < LOGO.heightPixels : Math.max(size.width, size.height) <= TINY.pixels;
}

/** Of a PNG, a GIF or a JPEG. */
function pixelsOf(bytes: Buffer): { width: number; height: number } | undefined {
  if (bytes.length < 24) return undefined;

  const start = bytes.toString('latin1', 0, 4);
  if (start === '\x89PNG') return { width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) };
  if (start === 'GIF8') return { width: bytes.readUInt16LE(6), height: bytes.readUInt16LE(8) };
  if (!start.startsWith('\xff\xd8')) return undefined;

  // A JPEG is a chain of segments. The size is in the one that starts the frame: baseline, extended or progressive.
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff; at += 2 + bytes.readUInt16BE(at + 2)) {
    if ([0xc0, 0xc1, 0xc2].includes(bytes.readUInt8(at + 1))) {
      return { width: bytes.readUInt16BE(at + 7), height: bytes.readUInt16BE(at + 5) };
    }
  }

  return undefined;
}
