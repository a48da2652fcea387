import { Type } from 'typebox';
import { LIMITS } from '../base/limits.js';
import { FORMAT_NAMES } from '../invoice/formats/list.js';
import { KINDS, type Mark, MARKS } from '../invoice/model/parts.js';
import { RESEND_STATUSES, STATUSES } from '../queue/documents/documents.js';
import { NO_INVOICE_CODES } from '../queue/documents/invoice-rows.js';
import { INVOICE_STATUSES, STATUS_SOURCES, type StatusSource } from '../queue/documents/invoices.js';
import { UNVERIFIED_CAUSES, WARNING_CODES } from '../queue/invoices/warnings.js';
import { ORDERS } from '../reports/document-search.js';
import { SORTS } from '../reports/document-sorting.js';
import { Day, DeliveryErrorSchema, Named, Nullable, OneOf, Time } from './schemas.js';
import { DOCUMENT_CHANNELS } from '../base/channels.js';
import { PROOFS, type ProofName } from '../queue/documents/provenance.js';

const Direction = OneOf(['outbound', 'inbound']);
const Text = Nullable(Type.String());

export const Reference = Type.String({
  maxLength: LIMITS.referenceLength,
  pattern: '\\S',
  description: "Your program's own, such as its record's id. The partner is not told it.",
});

export const AUTHOR = { type: OneOf(['api_key', 'user', 'guest_link']), id: Type.String(), name: Text };
const Amount = Nullable(Type.String({ description: 'A decimal, with the digits and the sign that the invoice has.' }));

const WarningSchema = Named('InvoiceWarning', {
  code: OneOf(WARNING_CODES),
  message: Type.String(),
  documentId: Text,
  facts: Named(
    'WarningFacts',
    {
      found: Type.Optional(Type.String({ description: "The invoice's tax id." })),
      expected: Type.Optional(Type.String({ description: "The company's or the peer's." })),
      accounts: Type.Optional(Type.Array(Type.String())),
      knownAccounts: Type.Optional(Type.Array(Type.String())),
      differs: Type.Optional(OneOf(['date', 'amount', 'account'])),
      cause: Type.Optional(OneOf(UNVERIFIED_CAUSES)),
      mismatches: Type.Optional(
        Type.Array(Type.Object({ figure: Type.String(), stated: Type.String(), computed: Type.String() })),
      ),
      taxIds: Type.Optional(Type.Array(Type.String())),
      missing: Type.Optional(Type.Array(OneOf(['number', 'issueDate', 'total', 'seller', 'buyer']))),
    },
    { description: 'The values that `message` quotes.' },
  ),
});

const SignedAmount = Nullable(Type.String({ description: 'A decimal, signed so that a credit note subtracts.' }));

export const PaymentSchema = Named('Payment', { id: Type.String(), date: Day, amount: Type.String() });

export const STATUS_DAYS = {
  effectiveOn: Nullable({ ...Day, description: 'The day of the acceptance, rejection or payment itself.' }),
  reportBy: Nullable({ ...Day, description: 'The last day for a status message from here to be delivered.' }),
  reportedLate: Type.Boolean({ description: 'It was delivered after that day, or is still undelivered after it.' }),
};

export const InvoiceSchema = Named('InvoiceSummary', {
  format: OneOf(FORMAT_NAMES),
  kind: OneOf(KINDS),
  mark: Type.Unsafe<Mark | null>({
    type: ['string', 'null'],
    enum: [...MARKS, null],
    description: 'A proforma or a copy asks for no payment of its own, and belongs in no sum.',
  }),
  number: Text,
  series: Text,
  issueDate: Nullable(Day),
  dueDate: Nullable(Day),
  currency: Text,
  total: Amount,
  amountPayable: Amount,
  net: SignedAmount,
  tax: SignedAmount,
  withheld: SignedAmount,
  gross: SignedAmount,
  sellerName: Text,
  sellerTaxId: Text,
  buyerName: Text,
  buyerTaxId: Text,
  status: OneOf(INVOICE_STATUSES, 'What its recipient has said of it.'),
  statusReason: Text,
  paidOn: Nullable(Day),
  payments: Type.Array(PaymentSchema, {
    description: 'As its recipient lists them. One that was just marked as paid may have none.',
  }),
  ...STATUS_DAYS,
  statusMessage: Nullable(
    Named(
      'StatusMessage',
      { id: Type.String(), status: OneOf(['queued', 'delivered', 'failed', 'received']) },
      { description: 'The document that carries its present status between the two companies.' },
    ),
  ),
  statusSource: Type.Unsafe<StatusSource | null>({
    type: ['string', 'null'],
    enum: [...STATUS_SOURCES, null],
    description: '`not_reported` was recorded here, and the other company has not been told. Null while it is pending.',
  }),
  cancelledBy: Nullable(Type.String({ description: 'The document with the record that cancels it.' })),
  warnings: Type.Array(WarningSchema),
  confirmedAccounts: Type.Array(Type.String(), {
    description: 'Those of its accounts that only a user has vouched for.',
  }),
});

export const NoInvoiceReasonSchema = Nullable(
  Named('NoInvoiceReason', { code: OneOf(NO_INVOICE_CODES), message: Type.String() }),
);

export const SendCheckSchema = Named('SendCheck', {
  sender: Type.Object({ id: Type.String(), name: Type.String(), taxId: Text }),
  recipient: Type.Object({
    id: Type.String(),
    channel: Type.String(),
    deviceId: Type.String(),
    email: Text,
    name: Text,
    taxId: Text,
    test: Type.Boolean({ description: "It is the company's test partner." }),
  }),
  invoices: Type.Array(InvoiceSchema),
  noInvoiceReason: NoInvoiceReasonSchema,
  fingerprints: Type.Array(Type.String(), {
    description: 'Opaque. Two files that share one hold the same invoice, or the same bytes.',
  }),
  warnings: Type.Array(
    Named('SendWarning', {
      ...WarningSchema.properties,
      index: Nullable(Type.Integer({ description: 'The invoice that it is about. Null for the whole file.' })),
    }),
  ),
  repeats: Nullable(
    Type.String({ description: 'The document that has this Idempotency-Key. Sending would only return it.' }),
  ),
});

export const DocumentSchema = Named('Document', {
  id: Type.String(),
  direction: Direction,
  status: OneOf(STATUSES),
  companyId: Type.String(),
  channel: OneOf(DOCUMENT_CHANNELS),
  proof: Type.Unsafe<ProofName | null>({
    type: ['string', 'null'],
    enum: [...PROOFS, null],
    description:
      'What shows that it was delivered or, if it came here, who it is from. Null while it is not delivered.',
  }),
  peerId: Type.String({ description: 'Empty if it came from no peer.' }),
  peerDeviceId: Type.String({ description: 'Empty on any channel but zcatp2p.' }),
  peerAddress: Nullable(Type.String({ description: 'The e-mail address or AS2 id that it went to or came from.' })),
  mailId: Nullable(Type.String({ description: 'The mail that it came with.' })),
  peerName: Text,
  contentType: Type.String(),
  filename: Text,
  size: Type.Integer(),
  sha256: Type.String(),
  createdAt: Time,
  deliveredAt: Nullable(Time),
  expiresAt: Nullable(Time),
  lastError: Nullable(DeliveryErrorSchema),
  progress: Nullable(
    Type.Object(
      {
        bytes: Type.Integer(),
        resumes: Type.Boolean({
          description: 'The peer has stored these bytes, and goes on from them. Otherwise they were only written.',
        }),
        interruptions: Type.Integer({ description: 'How often it was started again without getting further.' }),
      },
      { description: 'How far a queued document of more than 1 MiB has got over zcatp2p.' },
    ),
  ),
  firstId: Nullable(
    Type.String({ description: 'The id that it had before a restore, if its POST was repeated. Both ids name it.' }),
  ),
  recovered: Type.Boolean({
    description:
      'This gateway had lost it, or a payment of it that a later status hides, and got that back from its peer. Or its mail came before a restore, and was taken in after it. It may have been booked or paid.',
  }),
  reviewedAt: Nullable({ ...Time, description: 'When a user said that they had looked at a recovered document.' }),
  dismissedAt: Nullable(Time),
  resend: Nullable(
    Type.Object(
      { status: OneOf(RESEND_STATUSES), requestedAt: Time, error: Nullable(DeliveryErrorSchema) },
      { description: 'Its latest resend. If that fails, the document is `delivered` again.' },
    ),
  ),
  sentBy: Nullable(
    Named('Author', AUTHOR, {
      description: 'Who sent or uploaded it. Null for one that came from a partner, or that release 0.1.0 sent.',
    }),
  ),
  senderDocumentId: Nullable(Type.String({ description: "Inbound: the document's id at the sending gateway." })),
  duplicateOf: Nullable(Type.String({ description: 'From a plain peer: its earlier document with the same bytes.' })),
  replyTo: Nullable(Type.String({ description: 'The id here of the document that it answers.' })),
  reference: Nullable(
    Type.String({ description: "Your program's own: given when it sent the document, or booked it." }),
  ),
  bookedAt: Nullable(Time),
  test: Type.Boolean({ description: 'It was exchanged with a test partner, and counts in no sum or book.' }),
  invoices: Nullable(Type.Array(InvoiceSchema, { description: 'Null until the content has been read.' })),
  matchingInvoices: Type.Optional(
    Type.Array(Type.Integer(), {
      description:
        'Only in a list that is filtered by issue date, total, party or invoice status: the indexes that match.',
    }),
  ),
  noInvoiceReason: NoInvoiceReasonSchema,
  legalHold: Type.Boolean(),
  contentErasedAt: Nullable(Time),
});

function SearchField(description: string, format?: string): Type.TOptional<Type.TString> {
  return Type.Optional(Type.String({ maxLength: LIMITS.searchLength, description, ...(format && { format }) }));
}

export const DOCUMENT_FILTER = {
  direction: Type.Optional(Direction),
  status: Type.Optional(OneOf(STATUSES)),
  companyId: Type.Optional(Type.String()),
  q: SearchField(
    'Words to find in the file name, reference, invoice numbers, parties, tax ids and totals; or a whole document id or Device ID.',
  ),
  peerDeviceId: SearchField('The peer that it went to or came from.'),
  peerId: SearchField('That peer by its id, on any channel.'),
  channel: Type.Optional(OneOf(DOCUMENT_CHANNELS)),
  mailId: SearchField('The mail that it came with.'),
  untyped: Type.Optional(Type.Boolean({ description: 'No invoice could be read from it, and none has been typed.' })),
  noTransport: Type.Optional(Type.Boolean({ description: 'An upload, or a file that came by mail.' })),
  replyTo: SearchField('The document that it answers.'),
  createdFrom: SearchField('When it was accepted or received: a time, or a day in `timeZone`.', 'date-or-time'),
  createdTo: SearchField('Inclusive, as every range is.', 'date-or-time'),
  timeZone: SearchField("For those two days, and for an export's times. Default: UTC.", 'time-zone'),
  number: SearchField("Part of an invoice's series and number."),
  party: SearchField("Part of the seller's or the buyer's name."),
  taxId: SearchField("The seller's or the buyer's."),
  issuedFrom: SearchField("An invoice's earliest date.", 'date'),
  issuedTo: SearchField("An invoice's latest date.", 'date'),
  minTotal: SearchField("An invoice's least total, in its own currency.", 'decimal'),
  maxTotal: SearchField("An invoice's greatest total.", 'decimal'),
  invoiceStatus: Type.Optional(OneOf(INVOICE_STATUSES)),
  warning: Type.Optional(OneOf(['any', ...WARNING_CODES], 'An invoice with this warning, or with any.')),
  sentBy: SearchField('The id of the API key or the user that sent it.'),
  statusMessages: Type.Optional(
    Type.Boolean({
      description: "`false` leaves out the documents that carry an invoice's status; `true` lists only those.",
    }),
  ),
  dismissed: Type.Optional(Type.Boolean()),
  legalHold: Type.Optional(Type.Boolean()),
  recovered: Type.Optional(Type.Boolean()),
  unreviewed: Type.Optional(Type.Boolean({ description: 'Recovered, and not yet looked at.' })),
  reference: SearchField('The whole reference. `q` finds a part.'),
  booked: Type.Optional(
    Type.Boolean({
      description: '`false` lists what is not yet booked: received, and no status message, discarded or unreviewed.',
    }),
  ),
  test: Type.Optional(Type.Boolean({ description: 'Lists have both kinds by default. Exports leave tests out.' })),
};

export const DOCUMENT_SORTING = {
  sort: Type.Optional(OneOf(SORTS, 'Default `createdAt`. Documents that have no issue date or total come last.')),
  order: Type.Optional(OneOf(ORDERS, 'Default `desc`.')),
};
