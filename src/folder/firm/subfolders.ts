import { join } from 'node:path';
import { Budget } from '../../base/budget.js';
import type { Company, ValijaEvent } from '../../client/index.js';
import type { Context, Report, Surroundings, TrayContext } from '../context.js';
import { messageOf } from '../errors.js';
import { takeEvents } from '../inbox.js';
import { COMPANIES, type Layout } from '../layout.js';
import { OutboxScan } from '../outbox-scan.js';
import { emptyTray, type Courier } from '../tray.js';
import { Chore } from './chore.js';
import { filing } from './filing.js';
import { markOf, newSubfolderName, openSubfolder, strandedFiles, subfoldersOf } from './places.js';
import { onlySender } from './senders.js';
import { FirmSending } from './sending.js';
import type { Sweep } from './sweep.js';

/** How many subfolders' trays, and how many inboxes, are worked on at once. This bounds memory and connections. */
const AT_ONCE = 8;

/** An inbox gives up its turn after this many events. */
const EVENTS_PER_TURN = 100;

export interface Firm extends Surroundings {
  layout: Layout;
  settleMs: number;
  since: string | undefined;
  sweep: Sweep;
}

interface Served {
  company: Company;
  name: string;
  inbox: Chore;
  stop: () => Promise<unknown>;
}

/** Empties a tray whenever the sweep finds something in it. Rejects when the context's signal aborts. */
export function runTray(
  firm: Firm,
  context: TrayContext,
  activity: string,
  courier: Courier,
  turns?: Budget,
): Promise<never> {
  const scan = new OutboxScan(context, firm.settleMs);
  const chore = new Chore();

  firm.sweep.watch(context.layout.outbox, () => chore.wake(), context.signal);

  return chore.run(context, activity, turns, () => emptyTray(context, scan, courier));
}

/** The companies that are being served, each in its subfolder. */
export class Subfolders {
  readonly #firm: Firm;
  /** By the company's id. */
  readonly #served = new Map<string, Served>();
  readonly #turns = { trays: new Budget(AT_ONCE), inboxes: new Budget(AT_ONCE) };
  /** What the last `update` found wrong. Each problem is reported once, for as long as it lasts. */
  #complaints = new Set<string>();

  constructor(firm: Firm) {
    this.#firm = firm;
  }

  /** Serves exactly these companies from now on. Calls must not overlap. Resolves to the subfolders that it began. */
  async update(companies: Company[]): Promise<{ company: Company; name: string }[]> {
    const { layout, signal, report } = this.#firm;
    const existing = await subfoldersOf(layout);
    const wanted = new Set(companies.map(({ id }) => id));
    const complaints = new Set<string>();
    const begun = [];

    for (const [companyId, { company, name, stop }] of this.#served) {
      if (wanted.has(companyId) && existing.get(markOf(company))?.includes(name)) continue;

      await stop();
      this.#served.delete(companyId);

      const message = `${join(COMPANIES, name)} is left as it is: its company was retired, or the key no longer reaches it.`;
      if (!wanted.has(companyId)) report({ kind: 'left', companyId, message });
    }

    for (const company of companies.filter(({ id }) => !this.#served.has(id))) {
      signal.throwIfAborted();
      const [name = newSubfolderName(company), rival] = existing.get(markOf(company)) ?? [];

      try {
        if (rival !== undefined) throw new Error(`"${rival}" ends in the same mark. Move one of the two away.`);

        await this.#serve(company, name);
        begun.push({ company, name });
      } catch (error) {
        complaints.add(`${join(COMPANIES, name)} waits, and is tried again. ${messageOf(error)}`);
      }
    }

    for (const path of await strandedFiles(layout, new Set(companies.map(markOf))))
      complaints.add(`${path} was on its way when its company left. Look among its documents before sending it anew.`);

    for (const message of complaints) if (!this.#complaints.has(message)) report({ kind: 'waiting', message });
    this.#complaints = complaints;

    return begun;
  }

  /** Has a company's inbox, or every inbox, look for new events. */
  wakeInbox(companyId?: string): void {
    if (companyId === undefined) for (const { inbox } of this.#served.values()) inbox.wake();
    else this.#served.get(companyId)?.inbox.wake();
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#served.values()].map(({ stop }) => stop()));
  }

  async #serve(company: Company, name: string): Promise<void> {
    const firm = this.#firm;
    const { valija, matchPeers, since } = firm;
    const { layout, upload } = await openSubfolder(firm.layout, markOf(company), name);

    const stopping = new AbortController();
    const { signal } = stopping;
    const companyId = company.id;
    const subfolder = join(COMPANIES, name);

    const report = ({ message, path, ...facts }: Report): void =>
      firm.report({ ...facts, message: `${subfolder}: ${message}`, path: path && join(subfolder, path), companyId });

    const context: Context = { valija, matchPeers, layout, companyId, knowsRepeats: true, signal, report };
    const uploading = { ...context, layout: upload };
    const inbox = new Chore();

    // One page in a turn. The company has a cursor of its own, so it can fall behind without holding up the others.
    async function* nextPage(cursor: string | undefined): AsyncGenerator<ValijaEvent[]> {
      const { data } = await valija.call('listEvents', {
        query: { companyId, cursor, limit: EVENTS_PER_TURN },
        signal,
      });
      if (data.length > 0) inbox.wake();

      yield data as ValijaEvent[];
    }

    const ended = Promise.allSettled([
      runTray(firm, context, 'Sending', new FirmSending(context, onlySender(context, company)), this.#turns.trays),
      runTray(firm, uploading, 'Filing', filing(uploading, companyId), this.#turns.trays),
      inbox.run(context, 'Receiving', this.#turns.inboxes, () => takeEvents(context, since, nextPage)),
    ]);

    const stop = (): Promise<unknown> => {
      stopping.abort();

      return ended;
    };

    this.#served.set(companyId, { company, name, inbox, stop });
  }
}
