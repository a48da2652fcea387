import { Readable } from 'node:stream';
import { Type } from 'typebox';
import { narrowed } from '../../accounts/access-scope.js';
import { requireCompany } from '../../accounts/companies.js';
import { HostedCompanies } from '../../accounts/hosted-companies.js';
import { LIMITS } from '../../base/limits.js';
import { setLegalHold } from '../../lifecycle/retention.js';
import { readBody } from '../../queue/documents/bodies.js';
import { getDocument, getKeptDocument } from '../../queue/documents/documents.js';
import { readAgain } from '../../queue/invoices/reread.js';
import { cancelDocument } from '../../queue/outbox/cancel.js';
import { setDismissed } from '../../queue/outbox/dismiss.js';
import { retryDocument, retryDocuments } from '../../queue/outbox/retry.js';
import { ATTEMPT_OUTCOMES, listAttempts } from '../../reports/attempts.js';
import { countListed } from '../../reports/document-counts.js';
import { listDocuments } from '../../reports/document-list.js';
import { getReceipt } from '../../reports/receipts.js';
import { findRetryable } from '../../reports/retryable.js';
import type { App, GatewayContext } from '../context.js';
import { OpenQuery, ValuesFilter } from '../list-filters.js';
import { DOCUMENT_FILTER, DOCUMENT_SORTING, DocumentSchema } from '../document-schemas.js';
import { download } from '../download.js';
import {
  Bytes,
  DeliveryErrorSchema,
  Fields,
  IdParams,
  ListOf,
  Named,
  Nullable,
  OneOf,
  PAGE_QUERY,
  Time,
} from '../schemas.js';

const tags = ['Documents'];

const AttemptSchema = Named('DocumentAttempt', {
  at: Time,
  outcome: OneOf(ATTEMPT_OUTCOMES),
  error: Nullable(DeliveryErrorSchema),
});

const ReceiptSchema = Named('DocumentReceipt', {
  documentId: Type.String({ description: 'The id that the sender gave the document.' }),
  senderDeviceId: Type.String(),
  receiverDeviceId: Type.String(),
  sha256: Type.String(),
  size: Type.Integer(),
  storedAt: Time,
  algorithm: Type.String(),
  statement: Type.String({ description: 'The signed bytes, in base64.' }),
  signature: Type.String({ description: 'In base64.' }),
  certificate: Type.String({ description: "The receiver's, as PEM. Its SHA-256 is the receiver's Device ID." }),
});

const ListQuery = Fields({ ...DOCUMENT_FILTER, ...DOCUMENT_SORTING, ...PAGE_QUERY });

const CountSchema = Type.Object({
  count: Type.Integer(),
  more: Type.Boolean({ description: `Counting stopped at ${LIMITS.countedDocuments}, and more documents match.` }),
});

const RetryBody = Fields({
  documentIds: Type.Optional(
    Type.Array(Type.String(), {
      maxItems: LIMITS.pageSize,
      description: 'Without it, all that have failed and are not dismissed.',
    }),
  ),
  companyId: Type.Optional(Type.String()),
  peerId: Type.Optional(Type.String({ maxLength: LIMITS.nameLength })),
  peerDeviceId: Type.Optional(Type.String({ maxLength: LIMITS.nameLength })),
});

const RetriedSchema = Type.Object({
  retried: Type.Integer(),
  more: Type.Boolean({ description: `A call takes the oldest ${LIMITS.retriedDocuments}. Call again for the rest.` }),
});

export function documentRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;
  const companies = new HostedCompanies(store);
  const params = IdParams;
  const response = { 200: DocumentSchema };

  app.get(
    '/v1/documents',
    {
      schema: {
        operationId: 'listDocuments',
        tags,
        summary: 'List documents, newest first unless sorted otherwise',
        querystring: ListQuery,
        response: { 200: ListOf(DocumentSchema) },
      },
    },
    ({ member, query, report }) =>
      report((lent) => listDocuments(lent, narrowed(member, query.companyId), query, query)),
  );

  app.get(
    '/v1/documents/count',
    {
      schema: {
        operationId: 'countDocuments',
        tags,
        summary: 'Count the documents that a list with these filters has',
        querystring: Fields(DOCUMENT_FILTER),
        response: { 200: CountSchema },
      },
    },
    ({ member, query, report }) => report((lent) => countListed(lent, narrowed(member, query.companyId), query)),
  );

  app.get(
    '/v1/documents/:id',
    { schema: { operationId: 'getDocument', tags, summary: 'Read a document', params, response } },
    (request) => getDocument(store, request.tenantId, request.params.id),
  );

  app.get(
    '/v1/documents/:id/content',
    {
      schema: {
        operationId: 'getDocumentContent',
        tags,
        summary: 'Download the original bytes',
        params,
        produces: ['*/*'],
        response: { 200: Bytes },
      },
    },
    async (request, reply) => {
      const { tenantId } = request;
      const { id, contentType, filename, size } = await getKeptDocument(store, tenantId, request.params.id);
      const open = (): Readable =>
        Readable.from(readBody(store, { tenantId, documentId: id }, size), { objectMode: false });

      return download(store, reply.header('content-length', size), { contentType, filename: filename ?? id, open });
    },
  );

  app.get(
    '/v1/documents/:id/attempts',
    {
      schema: {
        operationId: 'listDocumentAttempts',
        tags,
        summary: 'What has happened to it, oldest first',
        params,
        querystring: OpenQuery(PAGE_QUERY, { outcome: ValuesFilter(ATTEMPT_OUTCOMES) }),
        response: { 200: ListOf(AttemptSchema) },
      },
    },
    ({ tenantId, params: { id }, query, report }) => report((lent) => listAttempts(lent, tenantId, id, query)),
  );

  app.get(
    '/v1/documents/:id/receipt',
    {
      schema: {
        operationId: 'getDocumentReceipt',
        tags,
        summary: "The receiver's signed receipt",
        params,
        response: { 200: ReceiptSchema },
      },
    },
    (request) => getReceipt(store, companies, request.tenantId, request.params.id),
  );

  app.post(
    '/v1/documents/:id/retry',
    {
      schema: {
        operationId: 'retryDocument',
        tags,
        summary: 'Queue a failed document again, or try a queued one now',
        params,
        response,
      },
    },
    (request) => retryDocument(queue, request.tenantId, request.params.id, request.audit),
  );

  app.post(
    '/v1/documents/retry',
    {
      schema: {
        operationId: 'retryDocuments',
        tags,
        summary: 'Queue failed documents again, in their first order: those named, or all of a company or a peer',
        body: RetryBody,
        response: { 200: RetriedSchema },
      },
    },
    async ({ member, body, audit, report }) => {
      if (body.companyId !== undefined) await requireCompany(store, member, body.companyId);

      const candidates = await report((lent) => findRetryable(lent, narrowed(member, body.companyId), body));

      return retryDocuments(queue, member.tenantId, candidates, audit);
    },
  );

  app.post(
    '/v1/documents/:id/cancel',
    {
      schema: {
        operationId: 'cancelDocument',
        tags,
        summary: 'Cancel it, if it cannot have reached the peer',
        params,
        response,
      },
    },
    (request) => cancelDocument(queue, request.tenantId, request.params.id, request.audit),
  );

  app.post(
    '/v1/documents/:id/read',
    {
      schema: {
        operationId: 'readDocumentAgain',
        tags,
        summary: 'Try again to read the invoices of a document from which none could be read',
        params,
        querystring: Fields({}),
        response,
      },
    },
    (request) => readAgain(queue, request.tenantId, request.params.id, request.audit),
  );

  app.put(
    '/v1/documents/:id/dismissal',
    {
      schema: {
        operationId: 'dismissDocument',
        tags,
        summary: 'Say that its failure needs no more attention',
        params,
        querystring: Fields({}),
        response,
      },
    },
    (request) => setDismissed(store, request.tenantId, request.params.id, true, request.audit),
  );

  app.delete(
    '/v1/documents/:id/dismissal',
    {
      schema: {
        operationId: 'undismissDocument',
        tags,
        summary: 'Undo a dismissal',
        params,
        querystring: Fields({}),
        response,
      },
    },
    (request) => setDismissed(store, request.tenantId, request.params.id, false, request.audit),
  );

  app.put(
    '/v1/documents/:id/legal-hold',
    {
      schema: {
        operationId: 'holdDocument',
        tags,
        summary: 'Keep its content whatever the retention',
        params,
        response,
      },
    },
    (request) => setLegalHold(store, request.tenantId, request.params.id, true, request.audit),
  );

  app.delete(
    '/v1/documents/:id/legal-hold',
    { schema: { operationId: 'releaseDocument', tags, summary: 'Lift the legal hold', params, response } },
    (request) => setLegalHold(store, request.tenantId, request.params.id, false, request.audit),
  );
}
