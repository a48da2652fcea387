import { Readable } from 'node:stream';
import contentDisposition from 'content-disposition';
import { Type } from 'typebox';
import { ATTEMPT_OUTCOMES, listAttempts } from '../../queue/attempts.js';
import { readBody } from '../../queue/bodies.js';
import { cancelDocument } from '../../queue/cancel.js';
import { listDocuments } from '../../queue/document-list.js';
import { getDocument, STATUSES, type Document } from '../../queue/documents.js';
import { getReceipt } from '../../queue/receipts.js';
import { setLegalHold } from '../../queue/retention.js';
import { retryDocument } from '../../queue/retry.js';
import { HostedCompanies } from '../../store/hosted-companies.js';
import { LIMITS } from '../../store/limits.js';
import { Problem } from '../../store/problem.js';
import { narrowed } from '../../store/reach.js';
import { audit } from '../audit.js';
import type { App, Context } from '../context.js';
import {
  AnyObject,
  DeliveryErrorSchema,
  Fields,
  IdParams,
  ListOf,
  Nullable,
  OneOf,
  PAGE_QUERY,
  PageQuery,
  Time,
} from '../schemas.js';

const tags = ['Documents'];
const Direction = OneOf(['outbound', 'inbound']);

export const Bytes = Type.Unsafe<Readable>({ type: 'string', format: 'binary' });

export const DocumentSchema = Type.Object({
  id: Type.String(),
  direction: Direction,
  status: OneOf(STATUSES),
  companyId: Type.String(),
  peerDeviceId: Type.String(),
  contentType: Type.String(),
  filename: Nullable(Type.String()),
  size: Type.Integer(),
  sha256: Type.String(),
  createdAt: Time,
  deliveredAt: Nullable(Time),
  expiresAt: Nullable(Time),
  lastError: Nullable(DeliveryErrorSchema),
  senderDocumentId: Nullable(Type.String({ description: "Inbound: the document's id at the sending gateway." })),
  duplicateOf: Nullable(Type.String({ description: 'From a plain peer: its earlier document with the same bytes.' })),
  invoices: Nullable(Type.Array(AnyObject)),
  legalHold: Type.Boolean(),
  contentErasedAt: Nullable(Time),
});

const AttemptSchema = Type.Object({ at: Time, outcome: OneOf(ATTEMPT_OUTCOMES), error: Nullable(DeliveryErrorSchema) });

const ReceiptSchema = Type.Object({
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

const ListQuery = Fields({
  direction: Type.Optional(Direction),
  status: Type.Optional(OneOf(STATUSES)),
  companyId: Type.Optional(Type.String()),
  q: Type.Optional(
    Type.String({
      maxLength: LIMITS.searchLength,
      description: 'Part of a file name, or a whole document id or Device ID.',
    }),
  ),
  ...PAGE_QUERY,
});

export function documentRoutes(app: App, { queue }: Context): void {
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
        summary: 'List documents, newest first',
        querystring: ListQuery,
        response: { 200: ListOf(DocumentSchema) },
      },
    },
    ({ member, query }) => listDocuments(store, narrowed(member, query.companyId), query, query),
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
      const document = await getDocument(store, tenantId, request.params.id);

      if (document.contentErasedAt !== null) {
        throw new Problem(
          'content_erased',
          `The tenant's retention erased this content at ${document.contentErasedAt}.`,
        );
      }

      if (request.method === 'GET') await audit(store, request);

      const chunks =
        request.method === 'HEAD' ? [] : readBody(store, { tenantId, documentId: document.id }, document.size);

      return reply.headers(downloadHeaders(document)).send(Readable.from(chunks, { objectMode: false }));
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
        querystring: PageQuery,
        response: { 200: ListOf(AttemptSchema) },
      },
    },
    (request) => listAttempts(store, request.tenantId, request.params.id, request.query),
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
    (request) => retryDocument(queue, request.tenantId, request.params.id),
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
    (request) => cancelDocument(queue, request.tenantId, request.params.id),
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
    (request) => setLegalHold(store, request.tenantId, request.params.id, true),
  );

  app.delete(
    '/v1/documents/:id/legal-hold',
    { schema: { operationId: 'releaseDocument', tags, summary: 'Lift the legal hold', params, response } },
    (request) => setLegalHold(store, request.tenantId, request.params.id, false),
  );
}

/** The bytes and their type are a stranger's, so a browser must only ever save them. */
function downloadHeaders({ id, contentType, filename, size }: Document): Record<string, string | number> {
  return {
    'content-type': /^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/.test(contentType) ? contentType : 'application/octet-stream',
    'content-length': size,
    'content-disposition': contentDisposition((filename ?? id).replace(/[/\\]/g, '_')),
    'content-security-policy': "sandbox; default-src 'none'",
    'x-content-type-options': 'nosniff',
    'cache-control': 'private, no-store',
  };
}
