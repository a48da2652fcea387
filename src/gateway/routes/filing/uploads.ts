import { Type } from 'typebox';
import { LIMITS } from '../../../base/limits.js';
import { invalidField } from '../../../base/problem.js';
import { getDocument } from '../../../queue/documents/documents.js';
import { keepDocumentType } from '../../bodies/document-type.js';
import type { App, GatewayContext } from '../../context.js';
import { DocumentSchema } from '../../document-schemas.js';
import { Bytes, Fields, IdParams, OneOf } from '../../schemas.js';
import { takeUpload } from './take-upload.js';
import { resultsOf, UploadResultsSchema } from './upload-results.js';

const tags = ['Documents'];

const UPLOAD_QUERY = {
  filename: Type.Optional(Type.String({ maxLength: LIMITS.filenameLength })),
  direction: Type.Optional(
    OneOf(['inbound', 'outbound'], "For a file in which no tax id is the company's. Default `inbound`, a purchase."),
  ),
  unpack: Type.Optional(Type.Boolean({ description: '`false` files a ZIP whole, as one document.' })),
  strict: Type.Optional(
    Type.Boolean({ description: "Refuses a file whose tax ids are another company's, and not the chosen one's." }),
  ),
  unverified: Type.Optional(
    Type.Boolean({ description: "For a file that somebody else handed in: it is filed as a guest's upload would be." }),
  ),
};

const FilesQuery = Fields({
  companyId: Type.Optional(Type.String({ description: "Without it, each file's tax ids decide." })),
  ...UPLOAD_QUERY,
  only: Type.Optional(
    Type.String({
      pattern: '^\\d[\\d.,]*$',
      description: 'Files only these of a ZIP: the `entry` of each in an earlier answer, with commas between them.',
    }),
  ),
});

const STREAMED = {
  config: {
    continuesItself: true as const,
    documented: {
      consumes: ['*/*'],
      body: { ...Bytes, description: 'The bytes, with their Content-Type; or a form with one file.' },
    },
  },
  preParsing: keepDocumentType,
};

export function uploadRoutes(app: App, context: GatewayContext): void {
  const { store } = context.queue;

  // The handlers stream the body themselves.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));

  app.post(
    '/v1/companies/:id/uploads',
    {
      ...STREAMED,
      schema: {
        operationId: 'uploadDocument',
        tags,
        summary: 'File a document with no transport. The same bytes again get 200, and a ZIP of several files gets 207',
        params: IdParams,
        querystring: Fields(UPLOAD_QUERY),
        response: { 200: DocumentSchema, 201: DocumentSchema, 207: UploadResultsSchema },
      },
    },
    async (request, reply) => {
      const { tenantId, params, query, audit } = request;
      const results = await takeUpload(context, request, reply, { ...query, companyId: params.id });
      const [only, second] = results;
      if (only?.problem && !second) throw only.problem;

      const filed = second ? undefined : only?.documents[0];
      if (!filed) return reply.code(207).send(await resultsOf(store, tenantId, results));

      const document = await getDocument(store, tenantId, filed.documentId);
      if (!filed.isNew) audit.finds({ type: 'document', id: document.id, name: document.filename });

      return reply
        .code(filed.isNew ? 201 : 200)
        .header('location', `/v1/documents/${document.id}`)
        .send(document);
    },
  );

  app.post(
    '/v1/uploads',
    {
      ...STREAMED,
      schema: {
        operationId: 'uploadFiles',
        tags,
        summary: 'File a file, or each file of a ZIP, in the companies whose tax ids it has, or in a chosen one',
        querystring: FilesQuery,
        response: { 207: UploadResultsSchema },
      },
    },
    async (request, reply) => {
      const results = await takeUpload(context, request, reply, request.query);

      if (results.length === 0) {
        throw invalidField({ field: 'only', rule: 'not_allowed' }, '"only" names no entry of this ZIP.');
      }

      return reply.code(207).send(await resultsOf(store, request.tenantId, results));
    },
  );
}
