import { Type } from 'typebox';
import { LIMITS } from '../../../base/limits.js';
import { ROW_DOUBTS } from '../../../books/book-rows.js';
import { ID_TYPES, INVOICE_TYPES, QUALIFICATIONS, SIDES, type BookChoices, type Side } from '../../../books/choices.js';
import { LEFT_OUT_REASONS } from '../../../queue/register/row.js';
import { OMISSIONS, type Omission } from '../../../reports/books/contents.js';
import { DOUBT_CODES, DOUBT_KINDS } from '../../../reports/books/doubts.js';
import { Day, Fields, Named, Nullable, OneOf, Time } from '../../schemas.js';
import { Money, QUARTER } from '../register/schemas.js';

const Text = Nullable(Type.String());
const Percent = Type.String({ pattern: '^(100|\\d{1,2}(\\.\\d{1,2})?)$' });
const Amount = Type.String({ pattern: '^-?\\d{1,10}(\\.\\d{1,2})?$' });
const OperationKey = Type.String({ pattern: '^[01]\\d$', description: 'The `Clave de Operación`.' });
const Concept = Type.String({ pattern: '^[A-Z][A-Z\\d]{2}$', description: 'Of the income or expense, for IRPF.' });

const Activity = Fields({
  code: OneOf(['A', 'B', 'C', 'D']),
  type: Type.String({ pattern: '^(0[1-6])?$', description: 'Empty for C and D, which have no types.' }),
  heading: Type.String({ pattern: '^\\d{0,4}$', description: 'Its group or heading of the IAE, without the point.' }),
});

const SETTINGS = {
  withIncomeTax: Type.Boolean({ description: 'The book of type T, for IRPF too. Otherwise it is of type C.' }),
  activity: Activity,
  incomeConcept: Concept,
  expenseConcept: Concept,
  salesKey: OperationKey,
  deductiblePercent: { ...Percent, description: 'Of the VAT of purchases.' },
};

export const BookSettingsBody = Fields(Type.Partial(Type.Object(SETTINGS)).properties);

export const BookSettingsSchema = Named('BookSettings', {
  ...SETTINGS,
  activity: Type.Object({ code: Activity.properties.code, type: Type.String(), heading: Type.String() }),
});

export const BookChoicesBody = Fields(
  Type.Partial(
    Type.Object({
      isExcluded: Type.Boolean({ description: 'Keeps it out of the books. It still counts in lists.' }),
      period: Fields(QUARTER),
      isSubstitute: Type.Boolean({ description: "Of a corrective: its amounts replace its original's." }),
      isGenuine: Type.Boolean({
        description: 'Vouches for a sale or its record that came with no proof of its sender.',
      }),
      exchangeRate: Type.String({
        pattern: '^(?=.*[1-9])\\d{1,6}(\\.\\d{1,10})?$',
        description: 'Euros for one unit of its currency.',
      }),
      taxes: Type.Array(Fields({ base: Amount, rate: Percent, amount: Type.Optional(Amount) }), {
        minItems: 1,
        maxItems: LIMITS.typedTaxRows,
        description: 'In place of its own rows, and in its currency.',
      }),
      invoiceType: OneOf(INVOICE_TYPES),
      activity: Activity,
      concept: Concept,
      operationKey: OperationKey,
      qualification: OneOf(QUALIFICATIONS, "Of a sale's rows without VAT."),
      operationDate: Day,
      receivedOn: Day,
      idType: OneOf(ID_TYPES, "Of the other party's tax id."),
      country: Type.String({ pattern: '^[A-Z]{2}$', description: "The other party's." }),
      deductiblePercent: Percent,
      deductIn: Fields(QUARTER),
      isInvestment: Type.Boolean(),
      reverseChargeRate: {
        ...Percent,
        description: 'At which the company charges itself the VAT of rows without any. 0 says that it need not.',
      },
      billingAgreement: Type.String({ maxLength: 15 }),
      property: Fields({ situation: Type.String({ pattern: '^[1-5]$' }), reference: Type.String({ maxLength: 20 }) }),
    }),
  ).properties,
);

export const InvoiceInBookSchema = Named('InvoiceInBook', {
  period: Nullable(Named('Quarter', QUARTER)),
  isClosed: Type.Boolean({ description: 'A closed quarter holds it, so its choices cannot change.' }),
  isLate: Type.Boolean({ description: 'Its own quarter was closed without it.' }),
  omission: Type.Unsafe<Omission | null>({
    type: ['string', 'null'],
    enum: [...OMISSIONS, ...LEFT_OUT_REASONS, null],
    description: 'Why it is in no book.',
  }),
  receptionNumber: Nullable(Type.Integer({ description: 'Given when a book with it is first downloaded or closed.' })),
  choices: Type.Unsafe<BookChoices>(BookChoicesBody),
  rows: Type.Array(
    Type.Unsafe<Record<string, string | null | undefined>>({ type: 'object', additionalProperties: Text }),
    { description: 'Its rows of the book, by field.' },
  ),
  doubts: Type.Array(OneOf(ROW_DOUBTS)),
});

const Totals = Type.Array(
  Named('BookTotal', {
    quarter: Type.Integer(),
    side: OneOf(SIDES),
    rate: Text,
    rows: Type.Integer(),
    base: Money,
    tax: Money,
    surcharge: Money,
    deductible: Money,
    selfCharged: {
      ...Money,
      description: 'The part of `tax` that the company charges itself on purchases, and so owes.',
    },
  }),
  { description: 'In euros, for each quarter, side and rate.' },
);

const DoubtSchema = Named('BookDoubt', {
  code: OneOf(DOUBT_CODES),
  kind: OneOf(DOUBT_KINDS, '`missing` probably belongs in the book. `doubtful` is in it. `left_out` is rightly not.'),
  count: Type.Integer(),
  items: Type.Array(
    Type.Object({
      documentId: Text,
      index: Nullable(Type.Integer()),
      side: Type.Unsafe<Side | null>({ type: ['string', 'null'], enum: [...SIDES, null] }),
      quarter: Nullable(Type.Integer()),
      label: Type.String({ description: "An invoice's series and number, a file's name, or a gap's first number." }),
      detail: Nullable(Type.String({ description: "The other party, or a longer gap's last number." })),
    }),
    { description: `The first ${LIMITS.book.listed}, from the latest quarter back.` },
  ),
});

export const BookSchema = Named('Book', {
  ...QUARTER,
  filename: Type.String(),
  invoices: Type.Object(
    { issued: Type.Integer(), received: Type.Integer() },
    { description: 'Of this quarter alone.' },
  ),
  rows: Type.Integer({ description: 'Since 1 January, as `totals` and `doubts` are.' }),
  isTooLarge: Type.Boolean({ description: 'The file is over the 4 MB that the tax agency takes.' }),
  totals: Totals,
  doubts: Type.Array(DoubtSchema),
  fingerprint: Type.String({ description: 'Closing with it fails if the quarter has changed since.' }),
  closings: Type.Array(
    Type.Object({
      quarter: Type.Integer(),
      closedAt: Time,
      closedBy: Nullable(Type.Object({ type: Type.String(), id: Type.String(), name: Text })),
      totals: Totals,
    }),
    { description: "The year's closed quarters, with what each held then." },
  ),
  restore: Nullable(
    Type.Object(
      { takenAt: Time, restoredAt: Time, lastKeptNumber: Type.Integer() },
      { description: 'A restore may have lost invoices, and the reception numbers after this one.' },
    ),
  ),
});
