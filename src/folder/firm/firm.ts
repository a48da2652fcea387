import { setMaxListeners } from 'node:events';
import { join } from 'node:path';
import { ValijaError } from '../../client/index.js';
import { pause } from '../../client/retry.js';
import { bind, readBinding } from '../binding.js';
import { holdFolder, isMistake, type FolderOptions } from '../folder.js';
import { INBOX_EVENTS } from '../inbox.js';
import { keepTrying } from '../keep-trying.js';
import { COMPANIES, type Layout } from '../layout.js';
import { pollMsOf } from '../outbox.js';
import { filing } from './filing.js';
import { openFirm } from './places.js';
import { companiesOf, sendersBySeller } from './senders.js';
import { FirmSending } from './sending.js';
import { runTray, Subfolders, type Firm } from './subfolders.js';
import { Sweep } from './sweep.js';

/** No event tells of a new company, so the list is read again after this many of the outbox's polls: 15 s by default. */
const POLLS_PER_LISTING = 30;

/** Runs a folder with a subfolder for each company of the key, until the signal stops it. */
export function runFirmFolder(options: FolderOptions): Promise<void> {
  return holdFolder(options, 'firm', (layout, signal) => work(layout, { ...options, signal }));
}

async function work(layout: Layout, options: FolderOptions): Promise<void> {
  const { valija, matchPeers, settleMs, signal, report } = options;
  setMaxListeners(0, signal);

  const earlier = await readBinding(layout, 'firm');
  const companies = await keepTrying(options, 'Starting', () => companiesOf(options), isMistake);
  const { since } = await bind(layout, earlier, undefined, options.since);
  const trays = await openFirm(layout);

  const firm: Firm = { valija, matchPeers, signal, report, layout, settleMs, since, sweep: new Sweep() };
  const subfolders = new Subfolders(firm);
  const sending = { ...firm, layout: trays.outbox };
  const uploading = { ...firm, layout: trays.upload };

  try {
    const { length } = await subfolders.update(companies);
    const counted = `${length} ${length === 1 ? 'company' : 'companies'}`;
    report({ kind: 'watching', message: `Watching ${layout.root} for ${counted}.` });

    // All run until the signal aborts. Wait for all, so that the lock is not released under one of them.
    await Promise.allSettled([
      runTray(firm, sending, 'Sending', new FirmSending(sending, sendersBySeller(firm))),
      runTray(firm, uploading, 'Filing', filing(uploading)),
      firm.sweep.run(pollMsOf(settleMs), signal),
      followCompanies(firm, subfolders),
      followEvents(firm, subfolders),
    ]);
  } finally {
    await subfolders.stop();
  }
}

async function followCompanies(firm: Firm, subfolders: Subfolders): Promise<never> {
  for (;;) {
    await pause(pollMsOf(firm.settleMs) * POLLS_PER_LISTING, firm.signal);

    const begun = await keepTrying(firm, 'Listing companies', async () => subfolders.update(await companiesOf(firm)));

    for (const { company, name } of begun) {
      const message = `Watching ${join(COMPANIES, name)} for ${company.name}.`;

      firm.report({ kind: 'watching', companyId: company.id, message });
    }
  }
}

/** The firm's one stream of events only wakes the inboxes. Its cursor is not saved: they all look when it starts. */
async function followEvents(firm: Firm, subfolders: Subfolders): Promise<void> {
  const { valija, signal } = firm;
  let cursor: string | undefined;

  await keepTrying(firm, 'Following events', async () => {
    if (cursor === undefined) {
      cursor = (await valija.call('listEvents', { query: { cursor: 'latest', limit: 1 }, signal })).nextCursor;
      subfolders.wakeInbox();
    }

    try {
      for await (const { id, type, data } of valija.events({ cursor, signal })) {
        if (INBOX_EVENTS.includes(type) && 'companyId' in data) subfolders.wakeInbox(String(data.companyId));
        cursor = id;
      }
    } catch (error) {
      if (error instanceof ValijaError && error.code === 'invalid_cursor') cursor = undefined;

      throw error;
    }
  });
}
