import { hashOfToken, newToken } from '../../accounts/tokens.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import type { Prisma } from '../../store/generated/client.js';

/** How long a link lasts, unless its maker says otherwise. */
export const GUEST_LINK_DAYS = LIMITS.guestLinks.defaultDays;

/** Who uploads through a link: a supplier of the company, or the firm's client, who is the company itself. */
export const AUDIENCES = ['supplier', 'client'] as const;

export type Audience = (typeof AUDIENCES)[number];

export type NewGuestLink = Omit<Prisma.GuestLinkCreateManyInput, 'id' | 'hash'>;

/** The row to store, and the URL, which can never be shown again. `partnerUrl` is where strangers reach this gateway. */
export function newGuestLink(
  partnerUrl: string,
  fields: NewGuestLink,
): { row: Prisma.GuestLinkCreateManyInput; url: string } {
  const token = newToken('vg');

  return { row: { ...fields, id: newId('gst'), hash: hashOfToken(token) }, url: `${partnerUrl}/guest/${token}` };
}
