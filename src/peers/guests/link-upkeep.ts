import { LIMITS } from '../../base/limits.js';
import { trustedNow } from '../../store/clock.js';
import type { Store } from '../../store/store.js';

const LINKS_PER_DELETE = 10_000;

/** A link that has taken a file stays, because that file's document names it as its sender. */
export async function forgetExpiredGuestLinks({ reportSql: sql }: Store): Promise<void> {
  await sql`
    delete from guest_links where id in (
      select id from guest_links
      where uploaded_files = 0 and expires_at < ${trustedNow(sql)} - make_interval(days => ${LIMITS.guestLinks.keptDays})
      limit ${LINKS_PER_DELETE} for update skip locked
    )`;
}

/** After the clock was set back: a link that was made under the fast clock lasts its own length from now, and no more. */
export async function shortenGuestLinks({ reportSql: sql }: Store): Promise<void> {
  await sql`
    update guest_links set expires_at = now() + (expires_at - created_at), created_at = now() where created_at > now()`;
}
