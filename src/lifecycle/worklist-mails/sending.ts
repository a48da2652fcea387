// Mails each user's worklist when it is due. A user's day is taken in Postgres just before the mail is written, and given
// back only if the mail surely did not go. So however many workers try, it goes at most once.
import { periodAt } from '../../base/calendar/quarters.js';
import type { Language } from '../../base/channels.js';
import { emailAddressOf } from '../../base/email-address.js';
import { FairQueue } from '../../base/fair-queue.js';
import { mailOnce } from '../../peers/mail/mail-once.js';
import type { Mailer, OutgoingServer } from '../../peers/mail/mailer.js';
import { REFUSAL_CODES } from '../../peers/mail/notices.js';
import type { QueueContext } from '../../queue/context.js';
import { updateRegister } from '../../queue/register/update.js';
import { getWorklist, type Work } from '../../reports/register/worklist.js';
import { sendingIsPaused } from '../../store/deployment.js';
import type { Fragment, Sql } from '../../store/store.js';
import { isDue, isFromWrongClock, momentIn, type Frequency } from './schedule.js';
import { hasWork, worklistText } from './text.js';
import { hasAccess } from '../../accounts/callers.js';

interface Reader {
  id: string;
  email: string;
  companyIds: string[];
  digest: Frequency;
  digestLanguage: Language;
  digestDay: string;
}

interface Firm {
  id: string;
  name: string;
  timeZone: string;
  holidays: string[];
  /** As the API's process recorded it. */
  publicUrl: string;
  readers: Reader[];
}

export class WorklistMails {
  readonly #queue: QueueContext;
  readonly #mailer: Mailer;
  readonly #publicUrl: string | undefined;
  readonly #stopping: AbortSignal;
  /** By tenant. */
  readonly #running = new Map<string, Promise<void>>();
  /** By tenant or user: until when it is left alone, on a clock that is never set. */
  readonly #restsUntilMs = new Map<string, number>();
  /** Every tenant's morning may be the same minute, and the dashboard needs the pool for reports too. */
  readonly #counting = new FairQueue(1, 1);

  constructor(queue: QueueContext, mailer: Mailer, publicUrl: string | undefined, stopping: AbortSignal) {
    this.#queue = queue;
    this.#mailer = mailer;
    this.#publicUrl = publicUrl;
    this.#stopping = stopping;
  }

  /** Starts on each tenant and waits for none, so that a server that hangs holds up only its own. */
  async startRound(): Promise<void> {
    const { store, timings } = this.#queue;
    const { reportSql: sql, log } = store;

    for (const [id, untilMs] of this.#restsUntilMs) if (untilMs <= performance.now()) this.#restsUntilMs.delete(id);

    const firms = await sql<Firm[]>`
      select id, name, time_zone, holidays, readers, (select public_url from deployment where singleton)
      from tenants join (
        select tenant_id as id, json_agg(json_build_object(
          'id', id, 'email', email, 'companyIds', coalesce(company_ids, '{}'), 'digest', digest,
          'digestLanguage', digest_language, 'digestDay', digest_day
        ) order by id) as readers
        from users where digest <> 'never' and ${hasAccess(sql, store.now())} group by tenant_id
      ) as subscribed using (id)
      where ${maySend(sql)}`;

    for (const firm of firms.filter(({ id }) => !this.#running.has(id) && !this.#restsUntilMs.has(id))) {
      const run = this.#mailFirm(firm).catch((error: unknown) => {
        this.#rest(firm.id, timings.worklistRetryMs);
        if (!this.#stopping.aborted) log.warn({ err: error, tenantId: firm.id }, 'Mailing the worklist failed');
      });

      this.#running.set(
        firm.id,
        run.finally(() => this.#running.delete(firm.id)),
      );
    }
  }

  /** Resolves when the tenants that have been started are done. */
  async finished(): Promise<void> {
    await Promise.all(this.#running.values());
  }

  async #mailFirm(firm: Firm): Promise<void> {
    const { store, timings } = this.#queue;

    for (const reader of firm.readers) {
      if (this.#stopping.aborted || this.#restsUntilMs.has(firm.id)) return;

      const moment = momentIn(firm.timeZone, store.now());
      if (isFromWrongClock(reader.digestDay, moment)) await this.#takeDay(reader, moment.today);
      if (!isDue(reader.digest, reader.digestDay, moment, firm.holidays) || this.#restsUntilMs.has(reader.id)) continue;

      const server = await this.#mailer.findServer(firm.id, null);
      const work = server && (await this.#counting.run(firm.id, () => this.#workOf(firm.id, reader)));
      const isAddressUsable = emailAddressOf(reader.email) !== undefined;

      if (!work) this.#rest(firm.id, timings.worklistRetryMs);
      else if (hasWork(work) && isAddressUsable) await this.#mailReader(firm, reader, server, moment.today, work);
      else await this.#takeDay(reader, moment.today);
    }
  }

  async #mailReader(firm: Firm, reader: Reader, server: OutgoingServer, today: string, work: Work): Promise<void> {
    const { store, timings } = this.#queue;
    const { id: tenantId, name: tenantName } = firm;

    const url = this.#publicUrl ?? firm.publicUrl;
    const wording = worklistText(reader.digestLanguage, { tenantName, today, frequency: reader.digest, url, work });
    const day = { isTaken: false };

    const { outcome, mailError } = await mailOnce(
      this.#mailer,
      { tenantId, server, fromName: tenantName, to: reader.email, ...wording },
      async () => (day.isTaken = !this.#stopping.aborted && (await this.#takeDay(reader, today))),
    );
    if (mailError?.code === 'mail_withdrawn') return;
    if (mailError)
      store.log.info(
        { tenantId, userId: reader.id, outcome, ...mailError },
        'No mail server is known to have taken a worklist',
      );

    // A refusal would only be repeated. The rest keeps a clock that swings to and fro from causing a mail at each swing.
    if (outcome !== 'not_sent' || mailError?.code === REFUSAL_CODES.refused) {
      this.#rest(reader.id, timings.worklistGapMs);

      return;
    }

    // A mail that is put off may be this recipient's trouble. Anything else would meet the tenant's other users too.
    this.#rest(mailError?.code === REFUSAL_CODES.deferred ? reader.id : tenantId, timings.worklistRetryMs);

    if (day.isTaken)
      await store.reportSql`update users set digest_day = ${reader.digestDay} where id = ${reader.id} and digest_day = ${today}`;
  }

  /** Nothing while the register is behind, since the counts would be wrong. */
  async #workOf(tenantId: string, { companyIds }: Reader): Promise<Work | undefined> {
    if (this.#stopping.aborted) return undefined;

    const { store } = this.#queue;
    const access = { tenantId, companyIds: companyIds.length > 0 ? companyIds : undefined };
    const { today, isBehind } = await updateRegister(store, access);

    return isBehind ? undefined : getWorklist(store, access, periodAt(today));
  }

  /** False if another worker has dealt with the day, or if what the mail rests on has changed since it was read. */
  async #takeDay({ id, digest, digestDay, companyIds }: Reader, today: string): Promise<boolean> {
    const { reportSql: sql } = this.#queue.store;

    const { count } = await sql`
      update users set digest_day = ${today}
      where id = ${id} and digest_day = ${digestDay} and digest = ${digest} and coalesce(company_ids, '{}') = ${companyIds}::text[]
        and exists (select from tenants where tenants.id = tenant_id and ${maySend(sql)})`;

    return count > 0;
  }

  #rest(id: string, forMs: number): void {
    this.#restsUntilMs.set(id, performance.now() + forMs);
  }
}

/** In a statement about `tenants`. */
function maySend(sql: Sql): Fragment {
  return sql`deleted_at is null and not suspended and not ${sendingIsPaused(sql)}`;
}
