import { GUEST_LINK_DAYS, newGuestLink } from '../../../peers/guests/links.js';
import type { MailFacts } from '../../../peers/mail/sent-mail.js';
import type { BodyRef } from '../../../queue/documents/bodies.js';
import type { Store } from '../../../store/store.js';
import type { OutgoingRoute } from './outgoing-route.js';

const DAY_MS = 24 * 60 * 60 * 1000;

export interface MailLink {
  id: string;
  url: string;
  expiresAt: Date;
  /** The URL, for the document's envelope. */
  sealed: string;
  /** Makes the link work. A mail that is never tried, as when the rate is reached, leaves no link behind. */
  save: () => Promise<unknown>;
}

/**
 * The guest link for a document's mail, if strangers can reach this gateway. It is that of the earlier try, which may
 * have arrived, with its full time ahead of it again.
 */
export async function linkForMail(
  store: Store,
  { partnerUrl, company }: OutgoingRoute,
  { recipient, ...ref }: BodyRef & { recipient: string },
  earlier: MailFacts | undefined,
): Promise<MailLink | undefined> {
  if (partnerUrl === '') return undefined;

  const { prisma, vault } = store;
  const createdAt = store.now();
  const expiresAt = new Date(createdAt.getTime() + GUEST_LINK_DAYS * DAY_MS);
  const kept = await stillUsable(store, earlier);

  if (kept?.url.startsWith(`${partnerUrl}/`)) {
    const save = (): Promise<unknown> =>
      prisma.guestLink.updateMany({ where: { id: kept.id }, data: { createdAt, expiresAt } });

    return { ...kept, expiresAt, save };
  }

  const { row, url } = newGuestLink(partnerUrl, {
    ...ref,
    companyId: company.id,
    name: recipient,
    createdAt,
    expiresAt,
  });
  const sealed = Buffer.from(vault.seal(row.id, url)).toString('base64');
  const save = (): Promise<unknown> => prisma.guestLink.createMany({ data: row, skipDuplicates: true });

  return { id: row.id, url, expiresAt, sealed, save };
}

async function stillUsable(
  { prisma, vault, log }: Store,
  earlier: MailFacts | undefined,
): Promise<Pick<MailLink, 'id' | 'url' | 'sealed'> | undefined> {
  const { guestLinkId: id, sealedLink: sealed } = earlier ?? {};
  if (!id || sealed === undefined) return undefined;
  if ((await prisma.guestLink.count({ where: { id, revokedAt: null } })) === 0) return undefined;

  try {
    return { id, sealed, url: vault.open(id, Buffer.from(sealed, 'base64')).toString() };
  } catch (error) {
    log.debug({ err: error, id }, 'A link was sealed under an earlier master key, so its mail gets another');

    return undefined;
  }
}
