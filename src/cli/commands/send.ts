import { randomUUID } from 'node:crypto';
import { LIMITS } from '../../base/limits.js';
import { NotDeliveredError, ValijaError, type Document, type SendInput, type Valija } from '../../client/index.js';
import { companyOf, findPeer } from '../choose.js';
import { tenantClient } from '../connection.js';
import { markedStatusOf, progressOf, troubleOf } from '../document-words.js';
import { EXIT } from '../exit-codes.js';
import { failureOf, type Failure } from '../failures.js';
import {
  errorJsonOf,
  exitCodeOf,
  failureLines,
  failureOfUpload,
  reasonToSkip,
  uploadOf,
  type FileUpload,
} from '../file-upload.js';
import type { Invocation } from '../invocation.js';
import { printJson, showProgress, tell } from '../terminal.js';
import { readVariable } from '../variables.js';
import { UnknownBuyers } from './pairing/unknown-buyers.js';
import { dryRun } from './send-dry-run.js';

/** About half a minute, to outlast a restart of the gateway. */
const RETRIES = 7;

/** Node's timers overflow at about 24.8 days. */
const LONGEST_TIMEOUT_SECONDS = 24 * 86_400;

const LAST_LOOK_MS = 10_000;

interface Result {
  file: string;
  document?: Document;
  failure?: Failure;
}

export async function send(invocation: Invocation): Promise<number> {
  const timeoutSeconds = invocation.number('timeout', 0.001, LONGEST_TIMEOUT_SECONDS);
  const waits = invocation.has('wait') || timeoutSeconds !== undefined;
  const fields = fieldsOf(invocation);
  if (waits && invocation.has('dry-run')) throw invocation.mistake('A dry run sends nothing to wait for.');

  // Check every file first, so that one mistyped name does not leave half of them sent.
  const uploads: FileUpload[] = [];
  for (const file of invocation.operands) uploads.push(await uploadOf(file, fields));

  const route = await routeOf(invocation);
  for (const { input } of uploads) Object.assign(input, route);

  const valija = await tenantClient(invocation, {
    retries: RETRIES,
    onRetry: ({ detail }) => tell([`${detail} Trying again.`], process.stderr),
  });
  if (invocation.has('dry-run')) return dryRun(valija, uploads, invocation);

  const results: Result[] = [];
  const buyers = new UnknownBuyers(valija);

  const record = (result: Result): Result => {
    if (!invocation.has('json')) tell(linesOf(result), result.failure ? process.stderr : process.stdout);

    return result;
  };

  for (const upload of uploads) {
    const failure = reasonToSkip(results);

    results.push(record(failure ? { file: upload.file, failure } : await sendFile(valija, upload, buyers)));
  }

  if (waits) {
    const signal = timeoutSeconds === undefined ? undefined : AbortSignal.timeout(Math.round(timeoutSeconds * 1000));

    for (const [index, { file, document }] of results.entries())
      if (document) results[index] = record(await waitFor(valija, file, document, signal));
  }

  showProgress('');
  if (invocation.has('json')) printJson({ data: results.map(jsonOf) });

  return exitCodeOf(results);
}

function fieldsOf(invocation: Invocation): Omit<SendInput, 'body'> {
  for (const flag of ['content-type', 'idempotency-key']) {
    if (!/^[ -~]*$/.test(invocation.text(flag) ?? '')) throw invocation.mistake(`--${flag} takes only plain ASCII.`);
  }

  if (invocation.has('idempotency-key') && invocation.operands.length > 1)
    throw invocation.mistake('An idempotency key belongs to one file.');

  return {
    contentType: invocation.text('content-type'),
    idempotencyKey: invocation.text('idempotency-key'),
    reference: invocation.text('reference'),
    replyTo: invocation.text('reply-to'),
    strict: invocation.has('strict') || undefined,
    ttlSeconds: invocation.number('ttl', 1, LIMITS.maxTtlSeconds),
  };
}

/** The API does not accept names as `from` and `to`, so they are resolved to ids here. */
async function routeOf(invocation: Invocation): Promise<Pick<SendInput, 'from' | 'to'>> {
  const valija = await tenantClient(invocation);
  const to = invocation.text('to');

  try {
    const company = await companyOf(valija, invocation);

    return { from: company.id, to: to && (await findPeer(valija, company, to)).id };
  } catch (error) {
    // A key with only the `send` scope cannot list peers. Pass the texts on, which works for ids and tax ids.
    if (error instanceof ValijaError && error.code === 'forbidden')
      return { from: readVariable(invocation, 'company'), to };

    throw error;
  }
}

async function sendFile(valija: Valija, { file, input }: FileUpload, buyers: UnknownBuyers): Promise<Result> {
  const { idempotencyKey = randomUUID() } = input;

  try {
    return { file, document: await valija.send({ ...input, idempotencyKey }) };
  } catch (error) {
    const failure = await buyers.explain(failureOfUpload(error), error, input);

    if (failure.exitCode === EXIT.unavailable)
      failure.detail += ` It may have been stored: repeat it with --idempotency-key ${idempotencyKey}`;

    return { file, failure };
  }
}

async function waitFor(valija: Valija, file: string, sent: Document, signal?: AbortSignal): Promise<Result> {
  let document = sent;

  const onQueued = (queued: Document): void => {
    document = queued;

    // The figures come first, because the line is cut to the terminal's width.
    const progress = progressOf(queued);
    showProgress(`${progress === null ? 'Waiting for' : `${progress}:`} ${file}. ${troubleOf(queued) ?? ''}`);
  };

  try {
    return { file, document: await valija.waitForDelivery(sent.id, { signal, onQueued }) };
  } catch (error) {
    const failure = failureOf(error);

    if (failure) return { file, document: error instanceof NotDeliveredError ? error.document : document, failure };
    if (!signal?.aborted) throw error;
  }

  // The wait timed out, perhaps on earlier files, so check the status once more. If that fails too, report the document
  // as queued: it is stored, and an error might make the user send it again.
  const lastLook = { params: { id: sent.id }, signal: AbortSignal.timeout(LAST_LOOK_MS) };
  document = await valija.call('getDocument', lastLook).catch(() => document);
  if (document.status === 'delivered') return { file, document };
  if (document.status !== 'queued') return { file, document, failure: failureOf(new NotDeliveredError(document)) };

  const progress = progressOf(document);
  const state = progress === null ? 'queued' : `queued, with ${progress}`;
  const detail = `${sent.id} is still ${state}, and the gateway keeps trying. ${troubleOf(document) ?? ''}`;

  return { file, document, failure: { exitCode: EXIT.stillQueued, code: 'still_queued', detail: detail.trim() } };
}

function linesOf({ file, document, failure }: Result): string[] {
  return failure
    ? failureLines(file, failure)
    : [`${document?.id ?? ''}  ${document ? markedStatusOf(document) : ''}  ${file}`];
}

function jsonOf({ file, document, failure }: Result): object {
  return { file, document: document ?? null, error: errorJsonOf(failure) };
}
