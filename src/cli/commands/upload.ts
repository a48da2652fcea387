import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../base/errors.js';
import { ValijaError, type UploadedFile, type UploadInput, type Valija } from '../../client/index.js';
import { companyFilterOf } from '../choose.js';
import { tenantClient } from '../connection.js';
import { CommandError, EXIT } from '../exit-codes.js';
import type { Failure } from '../failures.js';
import { errorJsonOf, exitCodeOf, failureOfUpload, reasonToSkip, uploadOf } from '../file-upload.js';
import type { Invocation } from '../invocation.js';
import { printJson, showProgress, tell } from '../terminal.js';
import { readVariable } from '../variables.js';

/** About half a minute, to outlast a restart of the gateway. */
const RETRIES = 7;

/** In a folder: hidden files, and what macOS and Windows leave there. */
const SKIPPED = /^(\..*|__MACOSX|Thumbs\.db|desktop\.ini)$/i;

const OUTCOMES = { filed: 'filed', known: 'already there', refused: 'refused' };

const REMEDIES: Partial<Record<string, string>> = {
  unknown_company: 'Use --company.',
  ambiguous_company: 'Use --company.',
  wrong_company: 'To file it anyway, use --force.',
};

type Fields = Pick<UploadInput, 'companyId' | 'direction' | 'unpack' | 'strict'>;

interface Result {
  /** With its path in the ZIP, if it is in one. */
  file: string;
  /** Undefined if the request as a whole failed. */
  answer?: UploadedFile;
  failure?: Failure;
}

export async function upload(invocation: Invocation): Promise<number> {
  // Find every file first, so that one mistyped name does not leave half of them filed.
  const files: string[] = [];
  for (const operand of invocation.operands) for (const file of await filesAt(operand)) files.push(file);

  const fields: Fields = {
    companyId: await companyIdOf(invocation),
    direction: invocation.has('sale') ? 'outbound' : undefined,
    unpack: !invocation.has('keep-zip'),
    strict: !invocation.has('force'),
  };
  const valija = await tenantClient(invocation, {
    retries: RETRIES,
    onRetry: ({ detail }) => tell([`${detail} Trying again.`], process.stderr),
  });
  const results: Result[] = [];

  for (const file of files) {
    const failure = reasonToSkip(results);

    for (const result of failure ? [{ file, failure }] : await uploadFile(valija, file, fields)) {
      results.push(result);
      if (!invocation.has('json')) tell([lineOf(result)], result.failure ? process.stderr : process.stdout);
    }
  }

  showProgress('');
  if (invocation.has('json')) printJson({ data: results.map(jsonOf) });
  else if (results.length > 1) tell([summaryOf(results)], process.stdout);

  return exitCodeOf(results);
}

async function filesAt(path: string): Promise<string[]> {
  const files = await stat(path)
    .then((stats) => (stats.isDirectory() ? filesIn(path) : [path]))
    .catch((error: unknown) => {
      throw new CommandError(`${path} cannot be read, so nothing was uploaded: ${messageOf(error)}.`);
    });
  if (files.length === 0) throw new CommandError(`${path} holds no files, so nothing was uploaded.`);

  return files;
}

/** In the order of their names. A link to a folder is not followed, since it could lead in a circle. */
async function filesIn(folder: string): Promise<string[]> {
  const entries = (await readdir(folder, { withFileTypes: true })).filter(({ name }) => !SKIPPED.test(name));
  const files: string[][] = [];

  for (const entry of entries.toSorted((one, other) => one.name.localeCompare(other.name, 'en', { numeric: true }))) {
    const path = join(folder, entry.name);

    files.push(entry.isDirectory() ? await filesIn(path) : [path]);
  }

  return files.flat();
}

async function companyIdOf(invocation: Invocation): Promise<string | undefined> {
  try {
    return await companyFilterOf(await tenantClient(invocation), invocation);
  } catch (error) {
    // A key with only the `send` scope cannot list companies. Pass the text on, which works for an id.
    if (error instanceof ValijaError && error.code === 'forbidden') return readVariable(invocation, 'company');

    throw error;
  }
}

async function uploadFile(valija: Valija, file: string, fields: Fields): Promise<Result[]> {
  try {
    const { files } = await valija.upload({ ...(await uploadOf(file, {})).input, ...fields });

    return files.map((answer) => ({
      file: answer.entry === null ? file : `${file}/${answer.path ?? ''}`,
      answer,
      failure: answer.problem ? { exitCode: EXIT.failed, ...answer.problem } : undefined,
    }));
  } catch (error) {
    const failure = failureOfUpload(error);

    // An empty or unreadable file is no reason to skip the others.
    return [
      {
        file,
        failure: error instanceof CommandError ? { ...failure, code: 'failed', exitCode: EXIT.failed } : failure,
      },
    ];
  }
}

function lineOf({ file, answer, failure }: Result): string {
  if (failure) return [`${file}:`, failure.detail, REMEDIES[failure.code] ?? []].flat().join(' ');
  if (!answer) return file;

  const { outcome, documents, noInvoiceReason, otherCompanies } = answer;
  const notes = [
    ...documents.map(({ direction }) => (direction === 'inbound' ? 'purchase' : 'sale')),
    ...(noInvoiceReason ? [noInvoiceReason.code === 'discarded' ? 'discarded' : 'no invoice read'] : []),
    ...new Set(documents.flatMap(({ warnings }) => warnings)),
    ...otherCompanies.map(({ name }) => `has the tax id of ${name}`),
  ];

  return `${documents.map(({ id }) => id).join()}  ${OUTCOMES[outcome]}  ${file}  (${notes.join(', ')})`;
}

function summaryOf(results: Result[]): string {
  const count = (outcome: string): number => results.filter(({ answer }) => answer?.outcome === outcome).length;
  const [filed, known] = [count('filed'), count('known')];

  return `${filed} filed, ${known} already there, ${results.length - filed - known} not filed.`;
}

function jsonOf({ file, answer, failure }: Result): object {
  return { file, result: answer ?? null, error: errorJsonOf(failure) };
}
