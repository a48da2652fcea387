import type { UploadedFile, UploadResults } from '../../client/index.js';
import type { TrayContext } from '../context.js';
import { isConflictCopy, printable } from '../names.js';
import { asFailure, type Outcome } from '../send-staged.js';
import { stillWritten, withContent } from '../staged-content.js';
import type { Courier } from '../tray.js';
import { CONFLICT_COPY } from './sending.js';

/** The problems that are a file's own. After any other, such as a full quota, the upload waits and is repeated. */
const REFUSALS = ['empty_document', 'too_large', 'invalid_zip', 'unknown_company', 'ambiguous_company'];

const SHOWN_REFUSALS = 20;

/**
 * Files what is dropped into upload/. The gateway files the same bytes once, so a repeat needs no key. Without a
 * company, the file's tax ids decide.
 */
export function filing({ valija, layout, signal }: TrayContext, companyId?: string): Courier {
  // A client's file is not the firm's word, so it is unverified. Nor is it `strict`: that refusal names other clients.
  const placing = companyId === undefined ? {} : { companyId, unverified: true };

  return {
    async prepare() {
      if (companyId === undefined) await valija.call('listCompanies', { query: { limit: 1 }, signal });
      else await valija.call('getCompany', { params: { id: companyId }, signal });

      return ({ name }) => (isConflictCopy(name) ? { failure: CONFLICT_COPY } : {});
    },

    hand: (staged, isRepeat) =>
      withContent(layout, staged, isRepeat, async (content) => {
        const sha256 = await content.sha256();
        const results = await valija.upload({ ...content.request(sha256), ...placing, signal });

        return sha256 === (await content.sha256())
          ? outcomeOf(results, isRepeat)
          : stillWritten(layout, 'What it held before may have been filed: look for that, and discard it.');
      }).catch((error: unknown) => asFailure(error, true)),
  };
}

function outcomeOf({ filed, known, files }: UploadResults, isRepeat: boolean): Outcome {
  const obstacle = files.find(({ problem }) => problem && !REFUSALS.includes(problem.code));
  if (obstacle) throw new Error(obstacle.problem?.detail);

  const refused = files.filter(({ problem }) => problem);
  if (refused.length > 0) return { failure: explain(refused, filed + known) };

  const ids = files.flatMap(({ documents }) => documents.map(({ id }) => id));
  const documentId = ids.length === 1 ? ids[0] : undefined;
  const shown = documentId ?? `${ids.length} documents`;

  if (filed === 0 && files.every(({ noInvoiceReason }) => noInvoiceReason?.code === 'discarded'))
    return { failure: `It was filed before, as ${shown}, and a user has discarded it. Restore it in the dashboard.` };

  // After an interruption, it may be our own first attempt that the gateway knows.
  if (filed > 0 || isRepeat) return { kind: 'filed', documentId, told: `is filed, as ${shown}.` };

  const told = `was not filed again: the gateway has these bytes already, as ${shown}.`;

  return { kind: 'repeated', documentId, told, note: `It ${told}` };
}

function explain(refused: UploadedFile[], takenCount: number): string {
  const reasons = refused.slice(0, SHOWN_REFUSALS).map(({ path, entry, problem }) => {
    const detail = problem?.detail.replace('Choose a company.', "Drop it into the upload/ of its company's subfolder.");

    return entry === null ? detail : `${path}: ${detail}`;
  });

  const summary =
    refused[0]?.entry === null
      ? 'It was not filed.'
      : `Files in it that were refused: ${refused.length}. Filed: ${takenCount}, and dropping those again doubles none.`;

  return printable([summary, ...reasons].join(' '));
}
