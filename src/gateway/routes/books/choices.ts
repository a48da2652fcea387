import { getCompany } from '../../../accounts/companies.js';
import { bookSettingsOf } from '../../../books/choices.js';
import { getInvoiceInBook, setBookChoices } from '../../../lifecycle/books/choosing.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, IdParams } from '../../schemas.js';
import { invoiceOf } from '../register/payments.js';
import { InvoiceParams } from '../register/schemas.js';
import { BookChoicesBody, BookSettingsBody, BookSettingsSchema, InvoiceInBookSchema } from './schemas.js';

const COMMON = { tags: ['VAT books'], querystring: Fields({}) };
const OF_COMPANY = { ...COMMON, params: IdParams, response: { 200: BookSettingsSchema } };
const OF_INVOICE = { ...COMMON, params: InvoiceParams, response: { 200: InvoiceInBookSchema } };

export function bookChoiceRoutes(app: App, { queue: { store } }: GatewayContext): void {
  app.get(
    '/v1/companies/:id/book-settings',
    {
      schema: {
        ...OF_COMPANY,
        operationId: 'getBookSettings',
        summary: "What a company's books say where its invoices cannot",
      },
    },
    async ({ tenantId, params }) =>
      bookSettingsOf(await getCompany(store, tenantId, params.id, { includeRetired: true })),
  );

  app.put(
    '/v1/companies/:id/book-settings',
    {
      schema: {
        ...OF_COMPANY,
        operationId: 'setBookSettings',
        summary: 'Replace them. One that is left out gets its default',
        body: BookSettingsBody,
      },
    },
    async ({ tenantId, params, body, audit }) => {
      const { id } = await getCompany(store, tenantId, params.id, { includeRetired: true });

      return bookSettingsOf(
        await audit.commit(({ company }) => company.update({ where: { id }, data: { bookSettings: body } })),
      );
    },
  );

  app.get(
    '/v1/documents/:id/invoices/:index/book',
    {
      schema: {
        ...OF_INVOICE,
        operationId: 'getInvoiceInBook',
        summary: "An invoice's rows of the books, and what users have chosen for it",
      },
    },
    (request) => getInvoiceInBook(store, request.report, invoiceOf(request)),
  );

  app.put(
    '/v1/documents/:id/invoices/:index/book',
    {
      schema: {
        ...OF_INVOICE,
        operationId: 'setBookChoices',
        summary: 'Replace those choices. `{}` takes them all back',
        body: BookChoicesBody,
      },
    },
    async (request) => {
      await setBookChoices(store, invoiceOf(request), request.body, request.audit);

      return getInvoiceInBook(store, request.report, invoiceOf(request));
    },
  );
}
