/** Microsoft 365 writes this name on some mails, and none at all on others. Both count as this one. */
export const MICROSOFT_AUTHSERV_ID = 'mx.microsoft.com';

const MAX_HEADER_CHARACTERS = 8_000;

/** What one Authentication-Results header says (RFC 8601). Anybody can write such a header: see `isFromProved`. */
export interface AuthenticationResult {
  /** The name that its writer gives itself, in lower case. Empty if that cannot be read. */
  authservId: string;
  /** The domain of its one DMARC result, if that is a pass. */
  dmarcPassFor: string | undefined;
}

interface Claims {
  from: { address: string } | undefined;
  hasSeveralFroms: boolean;
  authentication: AuthenticationResult[];
}

/**
 * Whether the mailbox's own server, which calls itself `authservId`, reports a DMARC pass for the From's domain.
 * A server writes its header above those that came with the mail, so only the topmost one with its name counts.
 */
export function isFromProved({ from, hasSeveralFroms, authentication }: Claims, authservId?: string): boolean {
  const trusted = authservId?.trim().toLowerCase();
  if (!trusted || !from || hasSeveralFroms) return false;

  // Microsoft's header may have no name to know it by, so it is believed only at the very top.
  const candidates = trusted === MICROSOFT_AUTHSERV_ID ? authentication.slice(0, 1) : authentication;
  const passed = candidates.find((result) => result.authservId === trusted)?.dmarcPassFor;
  const domain = from.address.slice(from.address.indexOf('@') + 1);

  // For a From at a subdomain, a server may name the parent domain whose policy it applied.
  return passed !== undefined && (domain === passed || domain.endsWith(`.${passed}`));
}

export function parseAuthenticationResult(value: string): AuthenticationResult {
  const { bare, isBalanced } = withoutCommentsAndQuotes(value.slice(0, MAX_HEADER_CHARACTERS).toLowerCase());
  const clauses = bare.split(';').map((clause) => clause.trim());

  // The name is taken from the raw text, so that a header that is otherwise unreadable still hides forged ones below.
  const name = /^[\s"]*([\w.-]{1,253})(?=[\s;("]|$)/.exec(value)?.[1] ?? /^[\w.-]{1,253}/.exec(clauses[0] ?? '')?.[0];
  const authservId = /^\s*(spf|dkim|dmarc)=/.test(bare) ? MICROSOFT_AUTHSERV_ID : (name?.toLowerCase() ?? '');

  const [dmarc = '', ...others] = clauses.filter((clause) => /^dmarc\s*=/.test(clause));
  const isSound = isBalanced && value.length <= MAX_HEADER_CHARACTERS && others.length === 0;
  const isPass = isSound && /^dmarc\s*=\s*pass\s/.test(dmarc);
  const domain = /\sheader\.from\s*=\s*([\w-]+(?:\.[\w-]+)+)(?:\s|$)/.exec(dmarc)?.[1];

  return { authservId, dmarcPassFor: isPass ? domain : undefined };
}

/**
 * Servers copy the sender's own words into comments and quotes, where they could imitate a result. A quote is honoured
 * inside a comment too, since Gmail puts the envelope sender there. Only a quoted domain is kept.
 */
function withoutCommentsAndQuotes(value: string): { bare: string; isBalanced: boolean } {
  let bare = '';
  let depth = 0;

  for (const [token] of value.matchAll(/"(?:[^"\\]|\\.)*"|\\.|[^"\\()]+|./gs)) {
    if (token === '"' || (token === ')' && depth === 0)) return { bare, isBalanced: false };

    if (token === '(') depth++;
    else if (token === ')') bare += --depth === 0 ? ' ' : '';
    else if (depth === 0) bare += /^["\\]/.test(token) ? (/^"([\w.-]+)"$/.exec(token)?.[1] ?? '?') : token;
  }

  return { bare, isBalanced: depth === 0 };
}
