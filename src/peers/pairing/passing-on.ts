// An invitation as a link and as a mail. Both start from a code that somebody shows us, since only its hash is stored.
import type { Company, Invitation } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import { writeCode, type InvitationCode } from './invitation-code.js';
import { hashOfSecret } from './invitations.js';

export interface RecognisedCode {
  invitation: Invitation;
  company: Company;
  code: string;
}

/** `partnerUrl` is where strangers reach this gateway. */
export function invitationUrl(partnerUrl: string, code: string): string {
  return `${partnerUrl}/invite/${code}`;
}

/**
 * The invitation that has this code's secret, with its code written anew. A code is not signed, so its holder can put
 * any name or Device ID around the secret. What we show or mail in a company's name therefore comes from the database.
 * Only the addresses are the holder's, and a wrong one leads nowhere: TLS checks the Device ID.
 */
export async function recogniseCode(
  { prisma }: Store,
  { secret, addresses }: InvitationCode,
): Promise<RecognisedCode | undefined> {
  const row = await prisma.invitation.findUnique({ where: { hash: hashOfSecret(secret) }, include: { company: true } });
  if (!row) return undefined;

  const { company, ...invitation } = row;

  return { invitation, company, code: writeCode({ ...company, addresses, secret, expiresAt: invitation.expiresAt }) };
}
