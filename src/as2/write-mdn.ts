import { digestOfMicalg } from './algorithms.js';
import { toBuffer } from './bytes.js';
import type { As2Identity } from './certificates/certificate.js';
import type { As2Error } from './errors.js';
import { badHeader, isMessageId, type MessageHead, newMessageId, quoteId, writeHead } from './head.js';
import { AS2_LIMITS } from './limits.js';
import type { Mic } from './mic.js';
import { type Draft, headOf } from './mime/entity.js';
import { cleanText } from './mime/headers.js';
import { newBoundary } from './mime/multipart.js';
import { signDraft } from './signed-entity.js';

export interface OutgoingMdn {
  /** Of the message that is answered. */
  head: MessageHead;
  result: { mic: Mic; warning?: string } | { error: Pick<As2Error, 'modifier' | 'message'> };
  /** Signs the MDN, if the partner asked for that. */
  identity?: As2Identity;
  signedAttributes?: boolean;
  /** Without this, a partner that asks only for SHA-1 gets a signature with SHA-256. */
  allowSha1?: boolean;
}

export interface WrittenMdn {
  headers: Record<string, string>;
  body: Buffer;
  /** The MDN as one MIME entity, to be kept as evidence. */
  entity: Buffer;
}

export async function writeMdn({
  head,
  result,
  identity,
  signedAttributes,
  allowSha1,
}: OutgoingMdn): Promise<WrittenMdn> {
  if (!isMessageId(head.messageId)) throw badHeader('invalid_input', 'Message-ID', AS2_LIMITS.messageIdChars);

  let draft = reportOf(head, result);

  if (identity !== undefined && head.mdn?.signed) {
    const micalg = head.mdn.micalgs.find((name) => {
      const digest = digestOfMicalg(name);

      return digest === 'sha1' ? allowSha1 : digest !== undefined;
    });

    draft = await signDraft(draft, { identity, signedAttributes, digest: digestOfMicalg(micalg ?? '') }, micalg);
  }

  const body = await toBuffer(draft.body);
  const own = { from: head.to, to: head.from, messageId: newMessageId(), subject: 'Message Disposition Notification' };

  return {
    headers: { ...writeHead(own, body), ...draft.headers },
    body,
    entity: Buffer.concat([headOf(draft.headers), body]),
  };
}

/** Short ASCII lines that end in CRLF, so that a partner which writes the report anew before verifying gets these bytes. */
function reportOf(head: MessageHead, result: OutgoingMdn['result']): Draft {
  const failed = 'error' in result;
  const words = failed
    ? result.error.message
    : 'The message was received and stored. This says nothing about its content.';
  const modifier = failed ? `/error: ${result.error.modifier}` : result.warning ? `/warning: ${result.warning}` : '';
  const boundary = newBoundary();

  const lines = [
    `--${boundary}`,
    'Content-Type: text/plain; charset=us-ascii',
    'Content-Transfer-Encoding: 7bit',
    '',
    asciiLine(words),
    '',
    `--${boundary}`,
    'Content-Type: message/disposition-notification',
    'Content-Transfer-Encoding: 7bit',
    '',
    'Reporting-UA: Valija',
    `Original-Recipient: rfc822; ${quoteId(head.to)}`,
    `Final-Recipient: rfc822; ${quoteId(head.to)}`,
    `Original-Message-ID: ${head.messageId}`,
    `Disposition: automatic-action/MDN-sent-automatically; processed${asciiLine(modifier)}`,
    ...(failed ? [] : [`Received-Content-MIC: ${asciiLine(result.mic)}`]),
    '',
    '',
    `--${boundary}--`,
    '',
  ];

  return {
    headers: { 'Content-Type': `multipart/report; report-type=disposition-notification; boundary="${boundary}"` },
    body: Buffer.from(lines.join('\r\n'), 'latin1'),
  };
}

function asciiLine(text: string): string {
  return cleanText(text, 900).replace(/[^ -~]/g, '?');
}
