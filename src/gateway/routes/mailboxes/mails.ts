import { Readable } from 'node:stream';
import { Type } from 'typebox';
import { withinAccess } from '../../../accounts/access-scope.js';
import { LIMITS } from '../../../base/limits.js';
import { found, Problem } from '../../../base/problem.js';
import { readBody } from '../../../queue/documents/bodies.js';
import { getMail, listMails, MAIL_STATES } from '../../../reports/mail/mails.js';
import type { App, GatewayContext } from '../../context.js';
import { download } from '../../download.js';
import { Bytes, Email, Fields, IdParams, ListOf, Named, Nullable, OneOf, PAGE_QUERY } from '../../schemas.js';
import { MailSchema } from './schemas.js';

const tags = ['Mailboxes'];

const MailQuery = Fields({
  state: Type.Optional(
    OneOf(
      MAIL_STATES,
      '`waiting` for approval, in the `tray`, with a `problem` that needs attention, or any other without files.',
    ),
  ),
  companyId: Type.Optional(
    Type.String({ description: 'It does not hide the tray, or problems that belong to no company.' }),
  ),
  from: Type.Optional(Email),
  q: Type.Optional(
    Type.String({ maxLength: LIMITS.searchLength, description: "Part of the sender, the subject or a file's name." }),
  ),
  ...PAGE_QUERY,
});

const MailList = Named('MailSummaryPage', {
  ...ListOf(MailSchema).properties,
  total: Type.Integer({ description: `How many mails match, counted up to ${LIMITS.countedMails}.` }),
});

const MailWithText = Named('Mail', {
  ...MailSchema.properties,
  text: Nullable(Type.String({ description: 'Null if it is restricted, was not read, or has been erased.' })),
});

export function mailRoutes(app: App, { queue: { store } }: GatewayContext): void {
  app.get(
    '/v1/mails',
    {
      schema: {
        operationId: 'listMails',
        tags,
        summary: 'List the mails that were taken in, newest first',
        querystring: MailQuery,
        response: { 200: MailList },
      },
    },
    ({ member, query, report }) => report((lent) => listMails(lent, member, query)),
  );

  app.get(
    '/v1/mails/:id',
    {
      schema: {
        operationId: 'getMail',
        tags,
        summary: "Read a mail with its text. A document's `mailId` leads here",
        params: IdParams,
        querystring: Fields({}),
        response: { 200: MailWithText },
      },
    },
    ({ member, params, report }) => report((lent) => getMail(lent, member, params.id)),
  );

  app.get(
    '/v1/mails/:id/files/:fileId/content',
    {
      schema: {
        operationId: 'getMailFileContent',
        tags,
        summary: 'Download a file that waits for approval or in the tray',
        params: Type.Object({ id: Type.String(), fileId: Type.String() }),
        querystring: Fields({
          asPdf: Type.Optional(
            Type.Boolean({ description: "For a browser's PDF viewer: inline, and typed as a PDF." }),
          ),
        }),
        produces: ['*/*'],
        response: { 200: Bytes },
      },
    },
    async ({ member, tenantId, params, query }, reply) => {
      const where = { ...withinAccess(member), mailId: params.id, id: params.fileId };
      const { bodyId, size, filename, contentType } = found(
        await store.prisma.mailAttachment.findFirst({ where }),
        'file',
      );

      if (bodyId === null) {
        throw new Problem(
          'content_erased',
          'This file does not wait here. Open its document, or fetch the mail again.',
        );
      }

      const open = (): Readable =>
        Readable.from(readBody(store, { tenantId, documentId: bodyId }, size), { objectMode: false });

      return download(store, reply.header('content-length', size), {
        contentType,
        filename,
        isForPdfViewer: query.asPdf,
        open,
      });
    },
  );
}
