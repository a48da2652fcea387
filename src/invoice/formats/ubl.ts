// UBL 2, with Peppol BIS, XRechnung and the other national profiles.
import {
  type Amount,
  isWithin,
  isZero,
  multiply,
  percentOf,
  readDecimal,
  subtract,
  sum,
  sumOfAny,
} from '../model/decimal.js';
import {
  amountsOf,
  basesEquation,
  type Equation,
  type Figures,
  netEquations,
  netTermsOf,
  rowEquations,
  taxEquations,
} from '../model/equations.js';
import type {
  Adjustment,
  Instalment,
  Line,
  Period,
  PrecedingInvoice,
  TaxRate,
  TaxRow,
  Totals,
} from '../model/parts.js';
import { BLANK_HEAD, BLANK_TOTALS, type Body, type EmbeddedFile, type Head } from '../model/stated.js';
import { joined, present } from '../model/text.js';
import type { Element } from '../xml/element.js';
import { earliest, periodOf, readDate } from './dates.js';
import type { XmlFormat } from './format.js';
import { base64File, isTrue, preceding, referencesOf, taxRow } from './parts.js';
import { ublAddressOf, ublPartyOf } from './ubl-party.js';
import { correctionOf, isCreditCode, isSelfBilledCode, markOf, paymentMethodOf, taxTypeOf } from './un-codes.js';

/** Each root, and the type of document that it is whatever its type code says. */
const ROOT_TYPES = new Map([
  ['Invoice', null],
  ['FreightInvoice', null],
  ['SelfBilledInvoice', '389'],
  ['CreditNote', '381'],
  ['SelfBilledCreditNote', '261'],
  ['DebitNote', '383'],
]);

const LINES = ['InvoiceLine', 'CreditNoteLine', 'DebitNoteLine'];

export const ubl: XmlFormat<'ubl'> = {
  name: 'ubl',
  syntax: 'xml',
  roots: [...ROOT_TYPES.keys()],
  read: (root) => {
    if (!isUbl(root)) return [];

    const lines = root.children.filter(({ name }) => LINES.includes(name));

    return [{ head: headOf(root, lines), body: () => bodyOf(root, lines) }];
  },
};

/**
 * The root's name is not enough: many formats use `Invoice`. Nor is the namespace: some UBL profiles have their own.
 */
function isUbl(root: Element): boolean {
  return (
    root.at('AccountingSupplierParty', 'Party').exists ||
    root.namespace === `urn:oasis:names:specification:ubl:schema:xsd:${root.name}-2`
  );
}

function headOf(root: Element, lines: Element[]): Head {
  const rootType = ROOT_TYPES.get(root.name) ?? null;
  const type = root.either('InvoiceTypeCode', 'CreditNoteTypeCode', 'DebitNoteTypeCode');
  const typeCode = type.text() ?? rootType;
  const isCredit = isCreditCode(rootType) || isCreditCode(typeCode);

  const sums = root.either('LegalMonetaryTotal', 'RequestedMonetaryTotal');
  const currency = root.text('DocumentCurrencyCode') ?? sums.at('PayableAmount').attribute('currencyID');
  const profile = profileOf(root.text('CustomizationID') ?? '');
  const totals = totalsOf(root, sums, profile);
  const amountPayable = sums.text('PayableAmount');
  const total = sums.text('TaxInclusiveAmount') ?? (isZero(totals.prepaid ?? '0') ? amountPayable : null);

  const figures = figuresOf({ root, sums, lines, currency, profile }, totals, readDecimal(total));

  return {
    ...BLANK_HEAD,
    kind: isCredit ? 'credit_note' : 'invoice',
    mark: markOf(typeCode, isTrue(root.text('CopyIndicator'))),
    typeCode,
    number: root.text('ID'),
    issueDate: readDate(root.text('IssueDate')),
    dueDate: readDate(root.text('DueDate')) ?? dueDateIn(root, 'PaymentMeans') ?? dueDateIn(root, 'PaymentTerms'),
    deliveryDate: readDate(root.text('Delivery', 'ActualDeliveryDate') ?? root.text('TaxPointDate')),
    currency,
    seller: ublPartyOf(root.at('AccountingSupplierParty', 'Party')),
    buyer: ublPartyOf(root.at('AccountingCustomerParty', 'Party')),
    total,
    amountPayable,
    isTotalOptional: totals.payable !== null,
    isInverted: isCredit,
    net: figures.net,
    tax: figures.tax,
    withheld: figures.withheld,
    totals,
    adjustments: figures.adjustments,
    taxes: figures.taxes,
    withholdings: root
      .all('WithholdingTaxTotal', 'TaxSubtotal')
      .map(taxRowOf)
      .map(({ rate, base, amount }) => ({ rate, base, amount })),
    paymentMethod: paymentMethodOf(root.text('PaymentMeans', 'PaymentMeansCode')),
    accounts: root.texts('PaymentMeans', 'PayeeFinancialAccount', 'ID'),
    instalments: instalmentsOf(root),
    corrects: precedingOf(root, lines),
    correction: correctionOf(rootType) ?? correctionOf(typeCode),
    // Saudi Arabia's profile marks a simplified invoice in the name of its type.
    isSimplified: /^02\d{5}/.test(type.attribute('name') ?? ''),
    isSelfBilled: isSelfBilledCode(rootType) || isSelfBilledCode(typeCode),
    equations: equationsOf(figures, profile),
  };
}

/**
 * Whose arithmetic the totals follow. OIOUBL 2 puts the tax in `TaxExclusiveAmount`. Colombia, Peru and Turkey, whose
 * profiles have a bare version for a name, each give the totals meanings of their own.
 */
type Profile = 'en16931' | 'oioubl' | 'overseas' | 'other';

function profileOf(customization: string): Profile {
  if (customization.includes('en16931')) return 'en16931';
  if (/^OIOUBL-2/i.test(customization)) return 'oioubl';

  return /^(TR)?[\d.]+$/.test(customization) ? 'overseas' : 'other';
}

function equationsOf(figures: Figures, profile: Profile): Equation[] {
  if (profile === 'overseas') return rowEquations(figures.taxes, figures.lineAmounts.length);

  const bases = profile === 'en16931' ? [basesEquation(figures)] : [];

  return [...netEquations(figures, figures.net), ...bases, ...taxEquations(figures)];
}

/** UBL 2.0 and the credit note of UBL 2.1 have no `DueDate`. */
function dueDateIn(root: Element, group: string): string | null {
  return earliest(root.texts(group, 'PaymentDueDate').map((text) => readDate(text)));
}

function instalmentsOf(root: Element): Instalment[] {
  return root
    .all('PaymentTerms')
    .map((terms) => ({
      dueDate: readDate(terms.text('InstallmentDueDate') ?? terms.text('PaymentDueDate')),
      amount: terms.decimal('Amount'),
      account: null,
    }))
    .filter(({ dueDate }) => dueDate !== null);
}

function precedingOf(root: Element, lines: Element[]): PrecedingInvoice[] {
  const namedBy = (parent: Element): PrecedingInvoice[] =>
    parent.all('BillingReference').flatMap((group) => {
      const reference = group.either('InvoiceDocumentReference', 'SelfBilledInvoiceDocumentReference');

      return preceding(reference.text('ID'), readDate(reference.text('IssueDate')));
    });

  const own = namedBy(root);
  if (own.length > 0) return own;

  const ofLines = lines.filter((line) => line.at('BillingReference').exists).flatMap(namedBy);

  return [...new Map(ofLines.map((each) => [`${each.issueDate ?? ''} ${each.number}`, each])).values()];
}

function totalsOf(root: Element, sums: Element, profile: Profile): Totals {
  const payments = sumOfAny(root.all('PrepaidPayment').map((payment) => payment.decimal('PaidAmount')));

  // EN 16931 has no `PrepaidPayment`. XRechnung's extension uses it for what the seller collects for third parties.
  const areCollected = profile === 'en16931';

  return {
    ...BLANK_TOTALS,
    lines: sums.decimal('LineExtensionAmount'),
    discounts: sums.decimal('AllowanceTotalAmount'),
    charges: sums.decimal('ChargeTotalAmount'),
    prepaid: sums.decimal('PrepaidAmount') ?? (areCollected ? null : payments),
    rounding: sums.decimal('PayableRoundingAmount'),
    expenses: areCollected ? payments : null,
    payable: sums.decimal('PayableAmount'),
  };
}

interface Source {
  root: Element;
  sums: Element;
  lines: Element[];
  currency: string | null;
  profile: Profile;
}

function figuresOf({ root, sums, lines, currency, profile }: Source, totals: Totals, total: Amount): Figures {
  const lineAmounts = present(lines.map((line) => line.text('LineExtensionAmount'))).map(readDecimal);
  const adjustments = root.all('AllowanceCharge').map(adjustmentOf);
  const ofLines = (): Amount => sum(netTermsOf({ lineAmounts, adjustments, totals }));

  const exclusive = profile === 'oioubl' ? null : sums.decimal('TaxExclusiveAmount');
  const inclusive = profile === 'overseas' ? total : sums.decimal('TaxInclusiveAmount');

  const taxTotals = taxTotalsOf(root, currency, () => subtract(total, exclusive ?? ofLines()));
  const taxes = taxTotals.flatMap((each) => each.all('TaxSubtotal')).map(taxRowOf);
  const statedTax = sumOfAny(taxTotals.map((each) => each.decimal('TaxAmount'))) ?? sumOfAny(amountsOf(taxes));
  const tax = statedTax ?? subtract(inclusive, exclusive) ?? '0';
  const net = exclusive ?? subtract(inclusive, tax) ?? ofLines() ?? subtract(total, tax);
  const withheld = sum(root.all('WithholdingTaxTotal').map((each) => each.decimal('TaxAmount')));

  return { net, tax: net === null ? statedTax : tax, withheld, total, taxes, totals, adjustments, lineAmounts };
}

/**
 * A second `TaxTotal` mostly repeats the first, often in another currency. But some profiles have one for each kind of
 * tax, which shows in that only their sum is what the totals leave for tax.
 */
function taxTotalsOf(root: Element, currency: string | null, leftForTax: () => Amount): Element[] {
  const inCurrency = root
    .all('TaxTotal')
    .filter((each) => currency === null || (each.at('TaxAmount').attribute('currencyID') ?? currency) === currency);
  if (inCurrency.length <= 1) return inCurrency;

  const detailed = inCurrency.filter((each) => each.at('TaxSubtotal').exists);
  const added = sumOfAny(detailed.map((each) => each.decimal('TaxAmount')));
  const expected = leftForTax();
  if (added !== null && expected !== null && !isZero(added) && isWithin('0.02', added, expected)) return detailed;

  return (detailed.length > 0 ? detailed : inCurrency).slice(0, 1);
}

function taxRateOf(category: Element): TaxRate {
  const scheme = category.at('TaxScheme');
  const ids = [scheme.text('ID'), scheme.text('TaxTypeCode')].map((id) => id?.toUpperCase());

  // 63 is Denmark's VAT.
  return {
    type: taxTypeOf(category.text('ID'), ids.includes('VAT') || ids[0] === '63'),
    rate: category.decimal('Percent'),
  };
}

function taxRowOf(subtotal: Element): TaxRow {
  const category = subtotal.at('TaxCategory');

  return taxRow({
    ...taxRateOf(category),
    base: subtotal.decimal('TaxableAmount'),
    amount: subtotal.decimal('TaxAmount'),
    category: category.text('ID'),
    code: category.text('TaxExemptionReasonCode'),
    exemptionReason: category.text('TaxExemptionReason'),
  });
}

function adjustmentOf(adjustment: Element): Adjustment {
  const amount = adjustment.decimal('Amount');

  return {
    type: isTrue(adjustment.text('ChargeIndicator')) ? 'charge' : 'discount',
    reason: adjustment.text('AllowanceChargeReason'),
    rate: percentageOf(adjustment.decimal('MultiplierFactorNumeric'), adjustment.decimal('BaseAmount'), amount),
    amount,
  };
}

/** EN 16931 writes 10% as 10, and older profiles as 0.1. Only the base and the amount tell which is meant. */
function percentageOf(factor: Amount, base: Amount, amount: Amount): Amount {
  const fits = (rate: Amount): boolean => {
    const computed = percentOf(base, rate);

    return computed !== null && amount !== null && isWithin('0.01', computed, amount);
  };

  return [factor, multiply(factor, '100')].find(fits) ?? null;
}

function bodyOf(root: Element, lines: Element[]): Body {
  const payee = root.at('PayeeParty');
  const delivery = root.at('Delivery');
  const documents = root.all('AdditionalDocumentReference');
  const linked = documents
    .filter((each) => each.text('Attachment', 'EmbeddedDocumentBinaryObject') === null)
    .map((each) => joined([each.text('ID'), each.text('Attachment', 'ExternalReference', 'URI')]));

  return {
    lines: lines.map(lineOf),
    payee: payee.exists ? ublPartyOf(payee) : null,
    deliveryAddress:
      ublAddressOf(delivery.at('DeliveryLocation', 'Address')) ?? ublAddressOf(delivery.at('DeliveryAddress')),
    period: periodIn(root),
    paymentTerms: joined(root.texts('PaymentTerms', 'Note'), '\n'),
    references: referencesOf({
      order: root.texts('OrderReference', 'ID'),
      contract: root.texts('ContractDocumentReference', 'ID'),
      delivery_note: root.texts('DespatchDocumentReference', 'ID'),
      project: root.texts('ProjectReference', 'ID'),
      buyer: root.texts('BuyerReference'),
      payment: root.texts('PaymentMeans', 'PaymentID'),
      document: present(linked),
    }),
    notes: [...root.texts('Note'), ...root.texts('DiscrepancyResponse', 'Description')],
    files: documents.flatMap(fileOf),
  };
}

function periodIn(parent: Element): Period | null {
  return periodOf(parent.text('InvoicePeriod', 'StartDate'), parent.text('InvoicePeriod', 'EndDate'));
}

function lineOf(line: Element): Line {
  const item = line.at('Item');
  const description = item.text('Name') ?? item.text('Description');
  const quantity = line.either('InvoicedQuantity', 'CreditedQuantity', 'DebitedQuantity');
  const categories = item.all('ClassifiedTaxCategory');

  return {
    description,
    notes: [...item.texts('Description'), ...line.texts('Note')].filter((text) => text !== description),
    itemCode: item.text('SellersItemIdentification', 'ID') ?? item.text('StandardItemIdentification', 'ID'),
    quantity: quantity.decimal(),
    unit: quantity.attribute('unitCode'),
    unitPrice: line.decimal('Price', 'PriceAmount'),
    baseQuantity: line.decimal('Price', 'BaseQuantity'),
    adjustments: line.all('AllowanceCharge').map(adjustmentOf),
    net: line.decimal('LineExtensionAmount'),
    taxes: (categories.length > 0 ? categories : line.all('TaxTotal', 'TaxSubtotal', 'TaxCategory')).map(taxRateOf),
    period: periodIn(line),
  };
}

function fileOf(document: Element): EmbeddedFile[] {
  const data = document.at('Attachment', 'EmbeddedDocumentBinaryObject');

  return base64File(data, {
    filename: data.attribute('filename'),
    mediaType: data.attribute('mimeCode'),
    description: document.text('DocumentDescription') ?? document.text('DocumentType') ?? document.text('ID'),
  });
}
