// Records a release for the upgrade tests: node --import tsx test/upgrades/record.ts
// It runs the last build, and needs root, Postfix, Dovecot and slapd, as the tests of mail and of directories do.
import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { VERSION } from '../../src/server/version.js';
import { recordAs2 } from './recording/as2.js';
import { backUpForGood, scheduleBackups } from './recording/backups.js';
import { recordBasics } from './recording/basics.js';
import { recordBooks } from './recording/books.js';
import { requireComplete, sealedDigests } from './recording/completeness.js';
import { openFirm } from './recording/firm.js';
import { recordFolders } from './recording/folders.js';
import { recordGuests } from './recording/guests.js';
import { recordInvoices } from './recording/invoices.js';
import { recordLedgers } from './recording/ledgers.js';
import { recordMail } from './recording/mail.js';
import { recordMoving } from './recording/moving.js';
import { recordPairing } from './recording/pairing.js';
import { makePortable, requirePortable } from './recording/portable.js';
import { recordSearch } from './recording/search.js';
import { recordSignIn } from './recording/sign-in.js';
import { Studio } from './recording/studio.js';
import { recordUnfinished } from './recording/unfinished.js';
import { recordWebhooks } from './recording/webhooks.js';
import { surfaceOf } from './surface.js';

/** The ledgers come first, since their restore would lose whatever else it caught. The search comes last. */
const AREAS = [
  recordLedgers,
  recordBasics,
  recordWebhooks,
  recordPairing,
  recordInvoices,
  recordMail,
  recordAs2,
  recordGuests,
  recordBooks,
  recordSignIn,
  recordMoving,
  recordFolders,
  recordUnfinished,
  recordSearch,
];

const directory = new URL(`releases/${VERSION}/`, import.meta.url);
if (existsSync(directory)) throw new Error(`${VERSION} is recorded, and what a release wrote is never written again.`);

const studio = new Studio();

try {
  await record();
} finally {
  await studio.close();
}

await mkdir(directory, { recursive: true });
for (const [name, content] of studio.files) await writeFile(new URL(name, directory), content);

async function record() {
  const site = await studio.open();
  const surface = await surfaceOf(site);
  const firm = await openFirm(studio);

  for (const recordArea of AREAS) await recordArea(studio, firm);

  const backupKey = await scheduleBackups(studio);
  await studio.stopWork();
  await makePortable(site);
  await studio.finish();

  studio.stored.sealed = await sealedDigests(site);
  studio.files.set('stored.json', `${lines(studio.stored, 2)}\n`);

  await requireComplete(site);
  await requirePortable(studio);
  await backUpForGood(studio, backupKey);
  studio.files.set('surface.json.gz', gzipSync(`${lines(surface, 2)}\n`, { level: 9 }));
}

/** One line for each entry, so that the files stay small and can be read. */
function lines(value, depth) {
  if (depth === 0 || typeof value !== 'object' || Array.isArray(value)) return JSON.stringify(value);

  return `{\n${Object.entries(value)
    .map(([key, inner]) => `${JSON.stringify(key)}: ${lines(inner, depth - 1)}`)
    .join(',\n')}\n}`;
}
