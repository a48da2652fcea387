// What an upload of several files answers. It has only the first invoice of each file, which keeps its size bounded.
import { Type, type Static } from 'typebox';
import type { Problem } from '../../../base/problem.js';
import type { FileResult } from '../../../lifecycle/uploads/file-upload.js';
import { getDocument } from '../../../queue/documents/documents.js';
import { WARNING_CODES } from '../../../queue/invoices/warnings.js';
import type { Store } from '../../../store/store.js';
import { DocumentSchema, InvoiceSchema, NoInvoiceReasonSchema } from '../../document-schemas.js';
import { Named, Nullable, OneOf } from '../../schemas.js';

const FirstInvoice = Type.Pick(InvoiceSchema, [
  ...(['format', 'kind', 'mark', 'number', 'series', 'issueDate', 'currency'] as const),
  ...(['total', 'amountPayable', 'net', 'gross', 'sellerName', 'sellerTaxId', 'buyerName', 'buyerTaxId'] as const),
]);

const UploadedFile = Named('UploadedFile', {
  path: Nullable(Type.String({ description: "The upload's name, or the file's path in the ZIP." })),
  entry: Nullable(Type.String({ description: 'Its place in the ZIP, for `only`. Null for the upload itself.' })),
  outcome: OneOf(['filed', 'known', 'refused'], '`known` if the company had these bytes already.'),
  documents: Type.Array(
    Type.Object({
      id: Type.String(),
      companyId: Type.String(),
      direction: DocumentSchema.properties.direction,
      isNew: Type.Boolean(),
      warnings: Type.Array(OneOf(WARNING_CODES)),
    }),
    { description: 'Two for an invoice between two of the companies.' },
  ),
  invoiceCount: Type.Integer(),
  firstInvoice: Nullable(FirstInvoice),
  noInvoiceReason: NoInvoiceReasonSchema,
  otherCompanies: Type.Array(Type.Object({ id: Type.String(), name: Type.String(), taxId: Type.String() }), {
    description: 'The companies that its tax ids name, if it was refused or filed elsewhere.',
  }),
  problem: Nullable(
    Type.Object({
      code: Type.String(),
      detail: Type.String(),
      reason: Type.Optional(OneOf(['encrypted', 'damaged', 'too_large', 'unsupported'], 'Of `invalid_zip`.')),
      limit: Type.Optional(Type.Number()),
    }),
  ),
});

export const UploadResultsSchema = Named(
  'UploadResults',
  { filed: Type.Integer(), known: Type.Integer(), refused: Type.Integer(), files: Type.Array(UploadedFile) },
  { description: 'A result for each file. Any of them, or all, may have been refused.' },
);

type UploadedFile = Static<typeof UploadedFile>;
type Contents = Pick<UploadedFile, 'invoiceCount' | 'firstInvoice' | 'noInvoiceReason'>;

/** What was learnt of a file before it was filed or refused. */
export type Reading = Contents & Pick<UploadedFile, 'otherCompanies'>;

const UNREAD: Reading = { ...contentsOf([], null), otherCompanies: [] };

export function contentsOf(invoices: Static<typeof FirstInvoice>[], reason: Contents['noInvoiceReason']): Contents {
  return { invoiceCount: invoices.length, firstInvoice: invoices[0] ?? null, noInvoiceReason: reason };
}

export async function resultsOf(
  store: Store,
  tenantId: string,
  results: (FileResult & { reading: Reading | undefined })[],
): Promise<Static<typeof UploadResultsSchema>> {
  const files: UploadedFile[] = [];
  const counts = { filed: 0, known: 0, refused: 0 };

  for (const { path, entry, outcome, documents, problem, reading = UNREAD } of results) {
    const file: UploadedFile = {
      path,
      entry,
      outcome,
      ...reading,
      documents: [],
      problem: problem ? shown(problem) : null,
    };

    for (const { documentId: id, companyId, isNew } of documents) {
      const { direction, invoices, noInvoiceReason } = await getDocument(store, tenantId, id);
      const warnings = new Set(invoices?.flatMap((invoice) => invoice.warnings.map(({ code }) => code)));

      // A file that was there already may have been typed or discarded since.
      if (invoices) Object.assign(file, contentsOf(invoices, noInvoiceReason));
      file.documents.push({ id, companyId, direction, isNew, warnings: [...warnings] });
    }

    counts[outcome]++;
    files.push(file);
  }

  return { ...counts, files };
}

function shown({ code, message, facts }: Problem): UploadedFile['problem'] {
  return { code, detail: message, ...facts };
}
