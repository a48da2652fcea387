// How wrappers begin. Sniffing needs this much of them, and none of their libraries.

const ZIP_HEADER = Buffer.from('PK\x03\x04');
const ZIP_NAME_OFFSET = 30;

/** The first entry of an Office, OpenDocument or EPUB file. The content of `mimetype` follows its name. */
const OFFICE_START =
  /^(\[Content_Types\]\.xml|_rels\/|docProps\/|(word|xl|ppt)\/(_rels|theme|worksheets|slides|document\.xml|workbook\.xml)|mimetypeapplication\/(vnd\.oasis\.opendocument|epub))/;

const NEVER_INVOICE =
  /\.(jpe?g|png|gif|bmp|tiff?|webp|hei[cf]|svg|dng|mp[34]|mov|avi|wav|docx?|xlsx?|pptx?|od[tsp]|xslt?|xsd|html?|exe|dll)$|[/\\]$|(^|[/\\])(__MACOSX[/\\]|\._)/i;

/** The object identifier 1.2.840.113549.1.7, whose next number is the type of a CMS message. */
const CMS_TYPES = Buffer.from('06092a864886f70d0107', 'hex');
const CMS_TYPE_NAMES = new Map<number | undefined, 'signed' | 'encrypted'>([
  [2, 'signed'],
  [3, 'encrypted'],
]);

/** The length of a CMS message takes one to nine bytes. */
const CMS_HEAD_BYTES = 24;
const BASE64_START = /^(?:\xef\xbb\xbf)?\s*(?:-----BEGIN [A-Z\d #]+-----\s*)?(?=M[A-P])/;
const BASE64_HEAD_BYTES = 160;

export function isZip(head: Buffer): boolean {
  return head[0] === ZIP_HEADER[0] && head.subarray(0, ZIP_HEADER.length).equals(ZIP_HEADER);
}

export function isOfficeFile(zipHead: Buffer): boolean {
  return OFFICE_START.test(zipHead.toString('latin1', ZIP_NAME_OFFSET, ZIP_NAME_OFFSET + 64));
}

export function firstEntryName(zipHead: Buffer): string {
  const length = zipHead.length < ZIP_NAME_OFFSET ? 0 : zipHead.readUInt16LE(26);

  return zipHead.toString('latin1', ZIP_NAME_OFFSET, ZIP_NAME_OFFSET + length);
}

/** Folders, pictures, office files and what macOS adds are passed over by name. Any other file is judged by content. */
export function isWorthOpening(name: string): boolean {
  return !NEVER_INVOICE.test(name);
}

export function isCms(head: Buffer): boolean {
  return cmsTypeOf(fromBase64(head.subarray(0, BASE64_HEAD_BYTES))) !== undefined;
}

export function cmsTypeOf(binary: Buffer): 'signed' | 'encrypted' | undefined {
  const offset = binary[0] === 0x30 ? binary.subarray(0, CMS_HEAD_BYTES).indexOf(CMS_TYPES) : -1;

  return offset === -1 ? undefined : CMS_TYPE_NAMES.get(binary[offset + CMS_TYPES.length]);
}

/** Decodes a CMS message that is in base64, with or without PEM's lines around it. Other bytes stay as they are. */
export function fromBase64(bytes: Buffer): Buffer {
  const start = BASE64_START.exec(bytes.toString('latin1', 0, BASE64_HEAD_BYTES))?.[0].length;
  if (start === undefined) return bytes;

  const end = bytes.indexOf('-----END', start);

  return Buffer.from(bytes.toString('latin1', start, end === -1 ? bytes.length : end), 'base64');
}
