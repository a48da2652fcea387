import { Type } from 'typebox';
import { getCompany } from '../../../accounts/companies.js';
import { newId } from '../../../base/ids.js';
import { LIMITS } from '../../../base/limits.js';
import { getDocument } from '../../../queue/documents/documents.js';
import { fileDocument } from '../../../queue/filing/file.js';
import { readFile } from '../../../queue/filing/staged-file.js';
import { keepDocumentType } from '../../bodies/document-type.js';
import { readUpload, wrappingOf } from '../../bodies/upload.js';
import type { App, GatewayContext } from '../../context.js';
import { DocumentSchema } from '../../document-schemas.js';
import { Bytes, Fields, IdParams, OneOf } from '../../schemas.js';

const UploadQuery = Fields({
  filename: Type.Optional(Type.String({ maxLength: LIMITS.filenameLength })),
  direction: Type.Optional(
    OneOf(['inbound', 'outbound'], "For a file in which no tax id is the company's. Default `inbound`, a purchase."),
  ),
});

const DOCUMENTED = {
  consumes: ['*/*'],
  body: { ...Bytes, description: 'The bytes, with their Content-Type; or a form with one file.' },
};

export function uploadRoutes(app: App, { queue, settings: { maxDocumentBytes } }: GatewayContext): void {
  const { store } = queue;

  // The handlers stream the body themselves.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));

  app.post(
    '/v1/companies/:id/uploads',
    {
      config: { documented: DOCUMENTED },
      schema: {
        operationId: 'uploadDocument',
        tags: ['Documents'],
        summary: 'File a document with no transport. The same bytes again are answered with 200 and the first document',
        params: IdParams,
        querystring: UploadQuery,
        response: { 200: DocumentSchema, 201: DocumentSchema },
      },
      preParsing: keepDocumentType,
    },
    async (request, reply) => {
      const { tenantId, member, query, audit } = request;
      const wrapping = wrappingOf(request.raw, request.documentType, maxDocumentBytes);
      const { id: companyId } = await getCompany(store, tenantId, request.params.id);

      const id = newId('doc');
      const upload = await readUpload(store, { tenantId, documentId: id }, request.raw, wrapping, maxDocumentBytes);
      const file = await readFile(queue, {
        ...upload,
        id,
        tenantId,
        filename: query.filename ?? upload.filename ?? null,
      });

      audit.creates({ type: 'document', id, name: file.filename });

      const origin = { channel: 'upload', proof: 'uploader', uploadedBy: member.actor.id ?? undefined } as const;
      const { documentId, isNew } = await fileDocument(queue, file, { companyId, origin, audit, ...query });

      return reply
        .code(isNew ? 201 : 200)
        .header('location', `/v1/documents/${documentId}`)
        .send(await getDocument(store, tenantId, documentId));
    },
  );
}
