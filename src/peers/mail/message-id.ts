// A mailed document's Message-ID is `<document id>.<secret>@<domain>`. Bounces quote it, and the secret shows that their
// writer has seen the mail.
import { randomBytes, timingSafeEqual } from 'node:crypto';

/** A bounce of a forwarded mail may quote a few. The bound keeps a forged one from costing many queries. */
const MAX_QUOTED = 8;

const LOCAL_PART = /(doc_[0-9a-f]{32})\.([0-9a-f]{32})(?=@)/g;

export interface QuotedSecret {
  documentId: string;
  secret: string;
}

export function newMessageId(documentId: string, senderAddress: string): string {
  return `${documentId}.${randomBytes(16).toString('hex')}@${senderAddress.split('@').at(-1) ?? ''}`;
}

export function secretsQuotedIn(text: string): QuotedSecret[] {
  return [...new Set(text.match(LOCAL_PART))].slice(0, MAX_QUOTED).map((quoted) => {
    const [documentId = '', secret = ''] = quoted.split('.');

    return { documentId, secret };
  });
}

export function holdsSecret(messageId: string, secret: string): boolean {
  const [own] = secretsQuotedIn(messageId);

  return own !== undefined && timingSafeEqual(Buffer.from(own.secret), Buffer.from(secret));
}

/** Enough to find the mail in a server's log, and not enough to forge its bounce. */
export function withoutSecrets(text: string): string {
  return text.replace(LOCAL_PART, '$1.…');
}
