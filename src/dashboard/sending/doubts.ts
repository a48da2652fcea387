import type { SendCheck } from '../../client/index.js';
import { invoiceNumber } from '../documents/naming.js';
import { sending } from '../texts/sending.js';
import { explainWarning, type WarningText } from '../texts/warnings.js';
import { namesMatch } from './names-match.js';
import { lacksRecipient, type Upload } from './upload.js';

/** A reason to ask before sending a file: a warning of the gateway's, or one that only this screen can find. */
export interface Doubt extends WarningText {
  code: string;
  /** The earlier document that it is about. */
  documentId?: string | null;
  /** In a file with several invoices, the numbers of those that it is about. */
  numbers: string[];
}

export interface Reviewed {
  upload: Upload;
  doubts: Doubt[];
}

/** What the screen calls a file. */
export type State = keyof typeof sending.states;

interface Party {
  name: string | null;
  taxId: string | null;
}

type Finding = Omit<Doubt, 'numbers'> & { index: number | null };

/** Each of a company's files, with its doubts if it could be sent now. */
export function review(uploads: Upload[]): Reviewed[] {
  const namesByFingerprint = new Map<string, string>();

  return uploads.map((upload) => {
    const { step, name } = upload;
    if (!('check' in step)) return { upload, doubts: [] };

    const { fingerprints } = step.check;
    const twin = fingerprints.map((each) => namesByFingerprint.get(each)).find((each) => each !== undefined);
    for (const each of fingerprints) namesByFingerprint.set(each, twin ?? name);

    return { upload, doubts: step.name === 'checked' ? doubtsOf(step.check, twin) : [] };
  });
}

export function stateOf({ upload, doubts }: Reviewed): State {
  switch (upload.step.name) {
    case 'checked':
      return doubts.length > 0 ? 'doubtful' : 'ready';
    case 'waiting':
      return 'sending';
    case 'refused':
    case 'lost':
      return upload.mayBeSent ? 'unanswered' : lacksRecipient(upload) ? 'unaddressed' : 'unsent';
    default:
      return upload.step.name;
  }
}

function doubtsOf({ warnings, invoices, sender, recipient }: SendCheck, twin: string | undefined): Doubt[] {
  const findings: Finding[] = warnings.map((warning) => ({ ...warning, ...explainWarning(warning, 'outbound') }));

  for (const [index, { buyerName, buyerTaxId, sellerName, sellerTaxId }] of invoices.entries()) {
    if (cannotBeMatched({ name: buyerName, taxId: buyerTaxId }, recipient))
      findings.push({ code: 'buyer_unmatched', index, ...sending.buyerUnmatched });

    if (cannotBeMatched({ name: sellerName, taxId: sellerTaxId }, sender))
      findings.push({ code: 'seller_unmatched', index, ...sending.sellerUnmatched });
  }

  // The gateway will give this very warning once the twin is sent. If it has given it already, its own is shown.
  if (twin !== undefined) findings.push({ code: 'already_sent', index: null, ...sending.droppedTwice(twin) });

  const numbers = invoices.length > 1 ? invoices.map(invoiceNumber) : [];
  const doubts = new Map<string, Doubt>();

  for (const { index, ...finding } of findings) {
    const doubt = doubts.get(finding.code) ?? { ...finding, numbers: [] };
    const number = index === null ? null : numbers[index];

    if (number) doubt.numbers.push(number);
    doubts.set(finding.code, doubt);
  }

  return [...doubts.values()];
}

/** The gateway compares tax ids. Where one is missing, only the names can show that two parties are the same. */
function cannotBeMatched(stated: Party, actual: Party): boolean {
  const isStated = stated.name !== null || stated.taxId !== null;

  return isStated && (stated.taxId === null || actual.taxId === null) && !namesMatch(stated.name, actual.name);
}
