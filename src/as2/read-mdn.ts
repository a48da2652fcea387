import { As2Error } from './errors.js';
import { AS2_LIMITS } from './limits.js';
import type { Mic } from './mic.js';
import { type Entity, entityOfHttp, parseEntity } from './mime/entity.js';
import { cleanText, type HttpHeaders, parseHeaders, textOf } from './mime/headers.js';
import { splitMultipart } from './mime/multipart.js';
import { decodeBody } from './mime/transfer-encoding.js';
import { isSigned, splitSigned } from './signed-entity.js';

export interface Disposition {
  /** `warning` still means that the message was processed. */
  status: 'processed' | 'warning' | 'error';
  /** In lower case, such as `duplicate-document` or `decryption-failed`. */
  modifier: string | undefined;
  /** As the partner wrote it, such as `processed/Warning: duplicate-document`. */
  text: string;
}

/** What an MDN claims. Only `judgeMdn` says whether to believe it. */
export interface Mdn {
  originalMessageId: string | undefined;
  mic: Mic | undefined;
  disposition: Disposition;
  /** The partner's words, on one line. */
  text: string;
  signed: boolean;
  /** The MDN as one MIME entity, to be kept as evidence. */
  entity: Buffer;
}

/** Tells an asynchronous MDN from a message. It never throws: what it cannot read is left for `readMessage` to refuse. */
export async function isMdn(headers: HttpHeaders, body: Buffer): Promise<boolean> {
  try {
    const entity = entityOfHttp(headers, body);
    const mayHoldReport = isSigned(entity) && body.length <= AS2_LIMITS.mdnBytes;

    return isReport(mayHoldReport ? (await splitSigned(entity)).inner : entity);
  } catch (error) {
    if (error instanceof As2Error) return false;

    throw error;
  }
}

export function isReport({ type }: Entity): boolean {
  return type.value === 'multipart/report';
}

export async function readMdn(headers: HttpHeaders, body: Buffer): Promise<Mdn> {
  return mdnOf(entityOfHttp(headers, body));
}

/** Reads an MDN's `entity` again. */
export async function readStoredMdn(entity: Buffer): Promise<Mdn> {
  return mdnOf(parseEntity(entity));
}

export async function mdnOf(outer: Entity): Promise<Mdn> {
  const { mdnBytes, mdnTextChars, messageIdChars } = AS2_LIMITS;
  if (outer.body.length > mdnBytes) throw new As2Error('too_large', `The MDN has more than ${mdnBytes} bytes.`);

  const signed = isSigned(outer);
  const report = signed ? (await splitSigned(outer)).inner : outer;
  if (!isReport(report)) {
    throw new As2Error('malformed', `The answer is not an MDN: its type is "${cleanText(report.type.value, 80)}".`);
  }

  const parts = (await splitMultipart(report)).parts.map(parseEntity);
  const notification = parts.find(({ type }) => type.value === 'message/disposition-notification');
  if (notification === undefined) throw new As2Error('malformed', 'The MDN has no disposition notification.');

  const fields = parseHeaders(textOf(await decodeBody(notification)));
  const field = (name: string): string | undefined => cleanText(fields.get(name) ?? '', messageIdChars) || undefined;

  const prose = parts.find(({ type }) => type.value === '' || type.value.startsWith('text/'));
  const words = [field('error'), field('failure'), field('warning'), prose && textOf(await decodeBody(prose))];

  return {
    originalMessageId: field('original-message-id'),
    mic: field('received-content-mic'),
    disposition: dispositionOf(field('disposition')),
    text: cleanText(words.join(' ').replace(/\s+/g, ' ').trim(), mdnTextChars),
    signed,
    entity: Buffer.concat([outer.head, outer.body]),
  };
}

/** Reads `mode; type/kind: modifier`. Whatever is not plainly a success is an error. */
function dispositionOf(field: string | undefined): Disposition {
  if (field === undefined) throw new As2Error('malformed', 'The MDN states no disposition.');

  const text = field.replace(/^(?:automatic|manual)[^;]*;/i, '').trim();
  const [outcome = '', ...rest] = text.toLowerCase().split(':');
  const type = outcome.replace(/[\s;]/g, '');

  return {
    status: type === 'processed' ? 'processed' : type === 'processed/warning' ? 'warning' : 'error',
    modifier: rest.join(':').trim() || undefined,
    text,
  };
}
