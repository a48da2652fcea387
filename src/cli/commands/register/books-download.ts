import { buffer } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { openPromise } from 'yauzl';
import { tenantClient } from '../../connection.js';
import { EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { requireNewFile, saveDownload } from '../../save-download.js';
import { columns, sizeText } from '../../terminal.js';
import { cautionsOf, doubtLines, subjectOf } from './books.js';
import { quarterIn } from './operands.js';
import { paragraph } from './words.js';

/** The start of a row of the ZIP's list of clients. */
interface Client {
  name: string;
  taxId: string | null;
  /** Why it has no book. */
  problem: string | null;
  missing: number;
  doubtful: number;
  isClosed: boolean;
  isTooLarge: boolean;
  isRestored: boolean;
  originals: number;
  erased: number;
  incompleteFiles: number;
}

export function downloadBooks(invocation: Invocation): Promise<number> {
  const isZip = invocation.has('all') || invocation.has('zip');
  const output = invocation.text('output');

  if (invocation.has('all') && (invocation.has('company') || invocation.has('zip')))
    throw invocation.mistake('--all is for every company. For the ZIP of one, give --zip in its place.');
  if (!isZip && (invocation.has('originals') || invocation.has('locale')))
    throw invocation.mistake('--originals and --locale go with --all or --zip.');
  if (output !== undefined) requireNewFile(output);

  return isZip ? downloadZip(invocation, output) : downloadBook(invocation, output);
}

async function downloadBook(invocation: Invocation, output: string | undefined): Promise<number> {
  const { valija, company, quarter } = await subjectOf(invocation);
  const book = await valija.call('getBook', { params: { id: company.id }, query: quarter });

  // A download gives reception numbers, so none is begun that cannot be saved.
  requireNewFile(output ?? book.filename);

  const response = await valija.download('exportBooks', { query: { companyId: company.id, ...quarter } });
  const { file, size } = await saveDownload(response, output);
  const isTooLarge = response.headers.get('valija-too-large') === 'true';

  invocation.answer({ file, size, ...book, isTooLarge }, [
    `Saved ${file} (${sizeText(size)}).`,
    ...doubtLines(book, ['missing', 'doubtful']),
    ...paragraph(cautionsOf({ ...book, isTooLarge })),
  ]);

  return EXIT.ok;
}

async function downloadZip(invocation: Invocation, output: string | undefined): Promise<number> {
  const query = {
    ...quarterIn(invocation, invocation.operand),
    originals: invocation.choice('originals', ['quarter', 'year', 'none']),
    locale: invocation.choice('locale', ['en', 'es']) ?? 'en',
  };

  const subject = invocation.has('all') ? undefined : await subjectOf(invocation);
  const valija = subject?.valija ?? (await tenantClient(invocation));
  const response = await valija.download('exportQuarter', { query: { ...query, companyId: subject?.company.id } });
  const { file, size } = await saveDownload(response, output);

  const data = await clientsIn(file, query.locale === 'es' ? ';' : ',');
  const books = data.filter(({ problem }) => problem === null).length;
  const troubled = data.map((client) => [client.name, troublesOf(client)]).filter(([, troubles]) => troubles !== '');

  invocation.answer({ file, size, data }, [
    `Saved ${file} (${sizeText(size)}). Clients: ${data.length}. Books: ${books}.`,
    ...paragraph(columns(troubled)),
  ]);

  return books === data.length && data.every(({ incompleteFiles }) => incompleteFiles === 0) ? EXIT.ok : EXIT.failed;
}

/** The list is the only file outside the clients' folders. It is written last, so no header could say what it does. */
async function clientsIn(file: string, delimiter: string): Promise<Client[]> {
  const zip = await openPromise(file);

  for await (const entry of zip.eachEntry()) {
    if (entry.fileName.includes('/')) continue;

    return parse(await buffer(await zip.openReadStreamPromise(entry)), { bom: true, delimiter, from: 2 }).map(clientOf);
  }

  throw new Error(`${file} has no list of clients.`);
}

function clientOf(cells: string[]): Client {
  const [
    name = '',
    taxId = '',
    problem = '',
    missing,
    doubtful,
    ,
    closed,
    tooLarge,
    restored,
    originals,
    erased,
    incomplete,
  ] = cells;
  const isYes = (cell = ''): boolean => cell !== '' && cell !== 'no';

  return {
    ...{ name, taxId: taxId || null, problem: problem || null, missing: Number(missing), doubtful: Number(doubtful) },
    ...{ isClosed: isYes(closed), isTooLarge: isYes(tooLarge), isRestored: isYes(restored) },
    ...{ originals: Number(originals), erased: Number(erased), incompleteFiles: Number(incomplete) },
  };
}

function troublesOf({ problem, missing, doubtful, isTooLarge, isRestored, erased, incompleteFiles }: Client): string {
  return [
    problem !== null && `NO BOOK. ${problem}`,
    incompleteFiles > 0 && `INCOMPLETE FILES: ${incompleteFiles}`,
    isTooLarge && 'over the 4 MB that the tax agency takes',
    missing > 0 && `missing: ${missing}`,
    doubtful > 0 && `doubts: ${doubtful}`,
    erased > 0 && `originals erased by retention: ${erased}`,
    isRestored && 'a restore may have lost invoices and reception numbers',
  ]
    .filter(Boolean)
    .join('; ');
}
