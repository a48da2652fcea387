import type { SendCheck, Valija } from '../../client/index.js';
import { testMark } from '../document-words.js';
import { EXIT } from '../exit-codes.js';
import type { Failure } from '../failures.js';
import {
  errorJsonOf,
  exitCodeOf,
  failureLines,
  failureOfUpload,
  reasonToSkip,
  type FileUpload,
} from '../file-upload.js';
import type { Invocation } from '../invocation.js';
import { printJson, showProgress, tell } from '../terminal.js';
import { UnknownBuyers } from './pairing/unknown-buyers.js';

const STRICT_REFUSAL: Failure = { exitCode: EXIT.failed, code: 'has_warnings', detail: '--strict would refuse it.' };

interface Result {
  file: string;
  check?: SendCheck;
  failure?: Failure;
}

/** `valija send --dry-run`. It exits as sending would. */
export async function dryRun(valija: Valija, uploads: FileUpload[], invocation: Invocation): Promise<number> {
  const results: Result[] = [];
  const filesByFingerprint = new Map<string, string>();
  const buyers = new UnknownBuyers(valija);

  for (const upload of uploads) {
    const { file } = upload;
    const skipped = reasonToSkip(results);
    const result = skipped ? { file, failure: skipped } : await checkFile(valija, upload, filesByFingerprint, buyers);
    const { check, failure } = result;

    results.push(result);
    if (check && !failure) for (const fingerprint of check.fingerprints) filesByFingerprint.set(fingerprint, file);

    if (invocation.has('json')) continue;
    if (check) tell(linesOf(file, check), process.stdout);
    if (failure) tell(failureLines(file, failure), process.stderr);
  }

  const data = results.map(({ file, check = null, failure }) => ({ file, check, error: errorJsonOf(failure) }));

  showProgress('');
  if (invocation.has('json')) printJson({ data });

  return exitCodeOf(results);
}

async function checkFile(
  valija: Valija,
  { file, input }: FileUpload,
  earlier: Map<string, string>,
  buyers: UnknownBuyers,
): Promise<Result> {
  let check: SendCheck;

  try {
    // With `strict` the gateway would answer with its refusal alone, and not with what it has read.
    check = await valija.checkSend({ ...input, strict: undefined });
  } catch (error) {
    return { file, failure: await buyers.explain(failureOfUpload(error), error, input) };
  }

  // The gateway cannot warn of an earlier file of this run, since it has stored none of them.
  const twin = check.fingerprints.map((fingerprint) => earlier.get(fingerprint)).find((name) => name !== undefined);
  if (twin !== undefined)
    check.warnings.push({
      code: 'already_sent',
      message: `It repeats ${twin}.`,
      documentId: null,
      facts: {},
      index: null,
    });

  const isRefused = input.strict === true && check.repeats === null && check.warnings.length > 0;

  return { file, check, failure: isRefused ? STRICT_REFUSAL : undefined };
}

function linesOf(
  file: string,
  { sender, recipient, invoices, noInvoiceReason, warnings, repeats }: SendCheck,
): string[] {
  if (repeats !== null) return [`${file} was sent with this key, as ${repeats}. It would not be sent again.`];

  const warningsAbout = (wanted: number | null): string[] =>
    warnings.filter(({ index }) => index === wanted).map(({ code, message }) => `  Warning (${code}): ${message}`);

  const way = recipient.channel === 'email' ? `, by e-mail to ${recipient.email ?? ''}` : '';
  const invoiceLines = invoices.flatMap((invoice, index) => [`  ${lineOf(invoice)}`, ...warningsAbout(index)]);

  return [
    `${file} would go from ${party(sender.name, sender.taxId)} to ${party(recipient.name ?? recipient.id, recipient.taxId)}${testMark(recipient)}${way}`,
    ...(noInvoiceReason ? [`  ${noInvoiceReason.message}`] : invoiceLines),
    ...warningsAbout(null),
  ];
}

function lineOf(invoice: SendCheck['invoices'][number]): string {
  const { kind, mark, series, number, issueDate, total, currency, buyerName, buyerTaxId } = invoice;
  const words = [mark, kind !== 'invoice' && kind.replace('_', ' '), series, number, issueDate, total, currency];

  return `${words.filter(Boolean).join(' ')}, for ${party(buyerName, buyerTaxId)}`;
}

function party(name: string | null, taxId: string | null): string {
  return `${name ?? 'no name'} (${taxId ?? 'no tax id'})`;
}
