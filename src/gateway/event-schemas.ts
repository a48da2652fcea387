// Describes webhook calls. Nothing is serialised by these schemas: most events' `data` is stored as it was raised. So a
// field that release 0.1.0 did not store is optional, because its events can still be sent.
import { Type, type TObject, type TProperties } from 'typebox';
import { PEER_CHANNELS } from '../base/channels.js';
import { LIMITS } from '../base/limits.js';
import { INVOICE_STATUSES, STATUS_SOURCES } from '../queue/documents/invoices.js';
import { EVENT_TYPES, type EventType } from '../queue/events/raise.js';
import { ALARM_REASONS } from '../reports/ledger/peer-ledger.js';
import { DocumentSchema, InvoiceSchema, PaymentSchema } from './document-schemas.js';
import { Day, DeliveryErrorSchema, Named, Nullable, OneOf, Time } from './schemas.js';

const Text = Nullable(Type.String());
const Direction = OneOf(['outbound', 'inbound']);
const PEER = { id: Type.String(), companyId: Type.String(), deviceId: Type.String(), name: Text };

function optional(properties: TProperties): TProperties {
  return Type.Partial(Type.Object(properties)).properties;
}

const DocumentData = Named('EventDocument', {
  ...DocumentSchema.properties,
  contentUrl: Type.String({ description: 'Needs an API key.' }),
  contentBase64: Type.Optional(
    Type.String({ description: `In a call of \`document.received\`, for up to ${LIMITS.inlineContentBytes} bytes.` }),
  ),
});

const InvoiceFacts = Named('InvoiceFacts', {
  ...Type.Pick(InvoiceSchema, [
    ...['format', 'kind', 'number', 'series', 'issueDate', 'dueDate', 'currency', 'total', 'amountPayable'],
    ...['sellerName', 'sellerTaxId', 'buyerName', 'buyerTaxId'],
  ]).properties,
  ...optional(Type.Pick(InvoiceSchema, ['mark', 'net', 'tax', 'withheld', 'gross']).properties),
});

const StatusChange = Named('InvoiceStatusChange', {
  documentId: Type.String(),
  index: Type.Integer(),
  companyId: Type.String(),
  peerDeviceId: Type.String(),
  direction: Direction,
  invoice: InvoiceFacts,
  status: OneOf(INVOICE_STATUSES),
  reason: Text,
  paidOn: Nullable(Day),
  at: Time,
  statusDocumentId: Type.String({ description: 'The document that carries the status. Empty if none does.' }),
  ...optional({
    effectiveOn: Nullable(Day),
    payments: Type.Array(PaymentSchema),
    source: OneOf(STATUS_SOURCES),
    reference: Text,
    test: Type.Boolean(),
  }),
});

const Pairing = Named('PeerPairing', {
  ...PEER,
  cause: Type.String({ description: "`invitation`, `introduction`, or for `peer.unpaired` the inviter's refusal." }),
  invitationId: Text,
  introducedBy: Text,
});

/** For each type: when it is raised, and its `data`. */
const EVENTS: Record<EventType, [summary: string, data: TObject]> = {
  'document.received': ['A document is stored and read', DocumentData],
  'document.delivered': ['The peer or a mail server has taken a document', DocumentData],
  'document.failed': ['A document has expired, been refused or bounced', DocumentData],
  'document.resend_failed': ['A resend has expired or been refused', DocumentData],
  'document.read': ['A document was read again, and has invoices now', DocumentData],
  'document.filed': ["A company's own invoice was uploaded, or came by mail", DocumentData],
  'document.changed': ['A document was corrected, discarded or restored', DocumentData],
  'invoice.status_changed': ['An invoice is accepted, rejected or paid', StatusChange],
  'mail.waiting': [
    "A mail's files wait for approval, or in the tray",
    Named('WaitingMail', { id: Type.String(), companyId: Text, from: Text }),
  ],
  'peer.diverged': [
    'Two ledgers differ and cannot be healed',
    Named('PeerDivergence', {
      ...PEER,
      reason: OneOf(['differences', ...ALARM_REASONS]),
      reportedBy: OneOf(['this_gateway', 'partner']),
      direction: Nullable(Direction),
      documents: Type.Integer(),
    }),
  ],
  'peer.paired': ['An invitation was used, or an introducer has added a peer', Pairing],
  'peer.pending': [
    'An unknown Device ID calls',
    Named('UnknownCaller', {
      id: Type.String({ description: "The pending peer's." }),
      companyId: Type.String(),
      deviceId: Type.String(),
      declaredName: Text,
      declaredTaxId: Type.Optional(Text),
      remoteAddress: Text,
    }),
  ],
  'peer.reconciled': [
    'Lost documents have come back',
    Named('PeerReconciliation', { ...PEER, direction: Direction, documents: Type.Integer() }),
  ],
  'peer.unpaired': ['An inviter has refused its code, or an introduction was withdrawn', Pairing],
  'peer.unreachable': [
    'Documents have waited an hour for their peer',
    Named('PeerOutage', {
      ...PEER,
      ...optional({ channel: OneOf(PEER_CHANNELS), address: Text }),
      waitingSince: Time,
      queuedDocuments: Type.Integer(),
      lastError: Nullable(DeliveryErrorSchema),
    }),
  ],
  'retention.delayed': ['Retention spares content that a webhook has missed', Named('RetentionDelay', { until: Time })],
  'webhook.disabled': [
    'Valija has given up on an endpoint',
    Named('DisabledWebhook', { id: Type.String(), companyId: Text, url: Type.String(), reason: Type.String() }),
  ],
  'webhook.test': ['A test was asked for', Named('TestedWebhook', { id: Type.String() })],
};

const HEADERS = {
  'webhook-id': "The event's id. A call may be repeated, so ignore an id that you have handled.",
  'webhook-timestamp': 'When this call was made, in seconds since 1970.',
  'webhook-signature':
    'By Standard Webhooks: `v1,` and the HMAC-SHA256 of `id.timestamp.body` in Base64, for each secret, with spaces between.',
};

/** OpenAPI's `webhooks`. The body of `document.received` is named `DocumentReceivedEvent`. */
export function describeWebhooks(): Record<string, object> {
  const parameters = Object.entries(HEADERS).map(([name, description]) => ({
    name,
    in: 'header',
    required: true,
    description,
    schema: Type.String(),
  }));

  const describe = (type: EventType): object => {
    const [summary, data] = EVENTS[type];
    const name = type.replace(/(?:^|[._])(\w)/g, (_whole, letter: string) => letter.toUpperCase());
    const schema = Named(`${name}Event`, { type: Type.Literal(type), timestamp: Time, data });

    return {
      operationId: `on${name}`,
      tags: ['Webhook calls'],
      summary,
      parameters,
      requestBody: { required: true, content: { 'application/json': { schema } } },
      responses: { '2XX': { description: 'Taken. After any other answer the call is repeated.' } },
    };
  };

  return Object.fromEntries(EVENT_TYPES.map((type) => [type, { post: describe(type) }]));
}
