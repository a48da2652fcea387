// What can be asked of a document. A question and its answer are plain data, so that they can cross to a process.
import type { Contents } from './contents.js';
import type { AttachedFile, Reading, WholeInvoice } from './invoice.js';
import { boundFacts, summarise } from './summary.js';
import { type Reason, reasonOf } from './unreadable.js';
import { attachedFileOf, wholeInvoiceOf } from './whole.js';

export type Question =
  | { ask: 'summaries' }
  /** With `printIn`, a locale, a reading process answers with the invoice's PDF instead. */
  | { ask: 'whole'; index: number; printIn?: string }
  | { ask: 'attachment'; index: number; attachmentIndex: number };

/** Has the field that the question asked for, or else the reason that the document could not be read. */
export interface Answer {
  reading?: Reading;
  invoice?: WholeInvoice | null;
  attachment?: AttachedFile | null;
  pdf?: Buffer;
  reason?: Reason;
}

/** May throw `Unreadable`. */
export function answer(question: Question, contents: Contents): Answer {
  if (question.ask === 'summaries') return { reading: readingOf(contents) };

  const found = contents.invoices[question.index];
  if (found === undefined) return {};

  return question.ask === 'whole'
    ? { invoice: wholeInvoiceOf(found) }
    : { attachment: attachedFileOf(found, question.attachmentIndex) };
}

function readingOf({ invoices, response }: Contents): Reading {
  if (invoices.length === 0) {
    const reason = reasonOf('not_an_invoice', 'It is a UBL Invoice Response: an answer to an invoice.');

    return { invoices: [], facts: [], response, reason };
  }

  const summaries = invoices.map(summarise);

  return {
    invoices: summaries.map(({ invoice }) => invoice),
    facts: summaries.map(({ facts }) => boundFacts(facts)),
    response: null,
    reason: null,
  };
}
