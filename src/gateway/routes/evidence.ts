import { Type } from 'typebox';
import { HostedCompanies } from '../../accounts/hosted-companies.js';
import { PEER_CHANNELS } from '../../base/channels.js';
import { writeAs2Evidence } from '../../evidence/as2/write.js';
import { writeEvidence } from '../../evidence/write.js';
import { readBody } from '../../queue/documents/bodies.js';
import { getDocument, requireKept } from '../../queue/documents/documents.js';
import { BUSINESS_STATUSES } from '../../queue/documents/status-document.js';
import { getReceipt } from '../../reports/receipts.js';
import { getTimeline, TIMELINE_TYPES } from '../../reports/timeline.js';
import type { App, GatewayContext } from '../context.js';
import { download } from '../download.js';
import { urlFor } from '../masked-url.js';
import { Bytes, Day, DeliveryErrorSchema, IdParams, Named, Nullable, OneOf, Time } from '../schemas.js';
import { SentMailSchema } from './mail/schemas.js';
import { STATUS_SOURCES } from '../../queue/documents/invoices.js';
import { findAs2Exchange } from '../../reports/as2/exchange.js';
import { as2PartsOf } from './as2/evidence-parts.js';
import { As2ExchangeSchema, showAs2Exchange } from './as2/schemas.js';
import { findSenderSignature } from '../../reports/ledger/sender-signature.js';
import { PaymentSchema, STATUS_DAYS } from '../document-schemas.js';

const tags = ['Documents'];

const EntrySchema = Named('TimelineEntry', {
  at: Time,
  type: OneOf(TIMELINE_TYPES),
  error: Type.Optional(DeliveryErrorSchema),
  repeats: Type.Optional(
    Type.Object(
      { count: Type.Integer(), lastAt: Time },
      { description: 'For a run of attempts that failed for one cause.' },
    ),
  ),
  webhookCall: Type.Optional(
    Type.Object({
      webhookId: Type.String(),
      url: Type.String(),
      eventId: Type.String(),
      eventType: Type.String(),
      outcome: Type.String({ description: '`succeeded`, `retrying` or `failed`.' }),
      statusCode: Nullable(Type.Integer()),
      error: Nullable(Type.String()),
    }),
  ),
  invoiceStatus: Type.Optional(
    Type.Object({
      index: Type.Integer(),
      status: OneOf(BUSINESS_STATUSES),
      reason: Nullable(Type.String()),
      paidOn: Nullable(Day),
      payments: Nullable(Type.Array(PaymentSchema, { description: 'Null if the change stated none.' })),
      ...STATUS_DAYS,
      statusDocumentId: Type.String({
        description: 'The document that carries it between the two companies, or empty.',
      }),
      source: OneOf(STATUS_SOURCES),
    }),
  ),
});

export function evidenceRoutes(app: App, { queue: { store } }: GatewayContext): void {
  const companies = new HostedCompanies(store);

  app.get(
    '/v1/documents/:id/timeline',
    {
      schema: {
        operationId: 'getDocumentTimeline',
        tags,
        summary: "Its attempts, its webhook calls and its invoices' statuses, oldest first",
        params: IdParams,
        response: {
          200: Named('DocumentTimeline', {
            entries: Type.Array(EntrySchema),
            mail: Type.Optional(SentMailSchema),
            as2: Type.Optional(As2ExchangeSchema),
            nextAttemptAt: Nullable(Time),
            contentErasesAt: Nullable(
              Type.String({
                format: 'date-time',
                description: 'When retention will erase its content, as things stand.',
              }),
            ),
            currentPeer: Nullable(
              Type.Object(
                { id: Type.String(), channel: OneOf(PEER_CHANNELS), taxId: Nullable(Type.String()) },
                {
                  description:
                    'Null if its peer has been deleted or its company retired. A peer that was added again has a new id.',
                },
              ),
            ),
          }),
        },
      },
    },
    async ({ member, params, report }) => {
      const timeline = await report((lent) => getTimeline(lent, member, params.id));

      for (const { webhookCall } of timeline.entries)
        if (webhookCall) webhookCall.url = urlFor(member, webhookCall.url);

      const exchange = await findAs2Exchange(store, { tenantId: member.tenantId, documentId: params.id });

      return { ...timeline, as2: exchange && showAs2Exchange(exchange) };
    },
  );

  app.get(
    '/v1/documents/:id/evidence',
    {
      schema: {
        operationId: 'getDocumentEvidence',
        tags,
        summary:
          'A sealed ZIP with the original, the receipt and the sender’s signature or the AS2 message and MDN, the certificates and the timeline, for `valija verify`',
        params: IdParams,
        produces: ['application/zip'],
        response: { 200: Bytes },
      },
    },
    async ({ member, tenantId, params: { id }, report }, reply) => {
      const document = await getDocument(store, tenantId, id);
      const proof =
        document.channel === 'as2'
          ? await as2PartsOf(store, tenantId, document)
          : await getReceipt(store, companies, tenantId, requireKept(document).id);
      const senderSignature = 'facts' in proof ? undefined : await findSenderSignature(store, document, proof);
      const company = await store.prisma.company.findUniqueOrThrow({ where: { id: document.companyId } });
      const { entries } = await report((lent) => getTimeline(lent, member, id));

      const contents = {
        // Evidence is handed to third parties, so who sent the document here is left out, and so are the webhook calls.
        document: { ...document, sentBy: null },
        timeline: entries.filter(({ type }) => type !== 'webhook_call'),
        exporter: companies.identityOf(company),
        original:
          document.contentErasedAt === null ? readBody(store, { tenantId, documentId: id }, document.size) : undefined,
      };

      return download(store, reply, {
        contentType: 'application/zip',
        filename: `evidence-${id}.zip`,
        open: () =>
          'facts' in proof ? writeAs2Evidence(contents, proof) : writeEvidence(contents, proof, senderSignature),
      });
    },
  );
}
