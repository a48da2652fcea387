import { Readable } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import { Type, type Static } from 'typebox';
import { canAccess } from '../../../accounts/access-scope.js';
import { getCompany } from '../../../accounts/companies.js';
import type { Quarter } from '../../../base/calendar/quarters.js';
import { notFound } from '../../../base/problem.js';
import { XLSX } from '../../../books/workbook.js';
import { makeBookFile, reviewBook } from '../../../lifecycle/books/books.js';
import { closeQuarter, reopenQuarter } from '../../../lifecycle/books/closing.js';
import { OMISSIONS, type Book } from '../../../reports/books/contents.js';
import type { Store } from '../../../store/store.js';
import type { App, GatewayContext } from '../../context.js';
import { download } from '../../download.js';
import { Bytes, Fields, IdParams } from '../../schemas.js';
import { QUARTER } from '../register/schemas.js';
import { BookSchema } from './schemas.js';

const tags = ['VAT books'];
const COMMON = { tags, params: IdParams, querystring: Fields({}), response: { 200: BookSchema } };

/** A retired company's books stay, as its documents do. */
export async function bookOf(
  store: Store,
  { member }: Pick<FastifyRequest, 'member'>,
  companyId: string,
  { year, quarter }: Quarter,
): Promise<Book> {
  if (!canAccess(member, companyId)) throw notFound('company');

  return { company: await getCompany(store, member.tenantId, companyId, { includeRetired: true }), year, quarter };
}

export function bookRoutes(app: App, { queue: { store } }: GatewayContext): void {
  const show = async ({ report }: Pick<FastifyRequest, 'report'>, book: Book): Promise<Static<typeof BookSchema>> => {
    const { closings, restore, ...review } = await reviewBook(store, report, book);

    return {
      ...review,
      year: book.year,
      quarter: book.quarter,
      closings: closings.map((closing) => ({ ...closing, closedAt: closing.closedAt.toISOString() })),
      restore: restore && {
        ...restore,
        takenAt: restore.takenAt.toISOString(),
        restoredAt: restore.restoredAt.toISOString(),
      },
    };
  };

  app.get(
    '/v1/companies/:id/book',
    {
      schema: {
        ...COMMON,
        operationId: 'getBook',
        summary: "The VAT books' totals by rate, and what is missing or doubtful",
        querystring: Fields(QUARTER),
      },
    },
    async (request) => show(request, await bookOf(store, request, request.params.id, request.query)),
  );

  app.get(
    '/v1/exports/books',
    {
      schema: {
        tags,
        operationId: 'exportBooks',
        summary: "A company's VAT books as XLSX, from 1 January to the end of a quarter",
        querystring: Fields({ companyId: Type.String(), ...QUARTER }),
        produces: [XLSX],
        response: { 200: Bytes },
      },
    },
    async (request, reply) => {
      const book = await bookOf(store, request, request.query.companyId, request.query);
      const { filename, pieces, size, isTooLarge, items } = await makeBookFile(store, request.report, book);
      const omitted = items.filter(({ omission }) => OMISSIONS.some((known) => known === omission)).length;

      reply.headers({ 'content-length': size, 'valija-too-large': String(isTooLarge), 'valija-omitted': omitted });

      return download(store, reply, { contentType: XLSX, filename, open: () => Readable.from(pieces) });
    },
  );

  app.post(
    '/v1/companies/:id/close-quarter',
    {
      schema: {
        ...COMMON,
        operationId: 'closeQuarter',
        summary: 'Record what a quarter holds. What comes for it later is flagged',
        body: Fields({ ...QUARTER, fingerprint: Type.Optional(Type.String({ maxLength: 64 })) }),
      },
    },
    async (request) => {
      const { member, params, body, report, audit } = request;
      const book = await bookOf(store, request, params.id, body);

      await closeQuarter(store, report, book, { by: member.actor.id, fingerprint: body.fingerprint, audit });

      return show(request, book);
    },
  );

  app.post(
    '/v1/companies/:id/reopen-quarter',
    {
      schema: {
        ...COMMON,
        operationId: 'reopenQuarter',
        summary: 'Forget what a closed quarter held',
        body: Fields(QUARTER),
      },
    },
    async (request) => {
      const book = await bookOf(store, request, request.params.id, request.body);

      await reopenQuarter(store, book, request.audit);

      return show(request, book);
    },
  );
}
