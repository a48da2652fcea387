// UN/CEFACT's Cross Industry Invoice, which is also the XML of Factur-X and ZUGFeRD. ZUGFeRD 1 has older names for many
// of the same elements: wherever two names are given, the second is its.
import { readDecimal, subtract, sum, sumOfAny } from '../model/decimal.js';
import {
  amountsOf,
  basesEquation,
  type Equation,
  type Figures,
  netEquations,
  netTermsOf,
  taxEquations,
} from '../model/equations.js';
import type {
  Address,
  Adjustment,
  Line,
  Party,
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
import { addressOf, base64File, isTrue, preceding, referencesOf, taxRow } from './parts.js';
import { isTaxId, taxIdAmong } from './tax-ids.js';
import { correctionOf, isCreditCode, isSelfBilledCode, markOf, paymentMethodOf, taxTypeOf } from './un-codes.js';

export const cii: XmlFormat<'cii'> = {
  name: 'cii',
  syntax: 'xml',
  // The last is the root of ZUGFeRD's release candidate.
  roots: ['CrossIndustryInvoice', 'CrossIndustryDocument', 'Invoice'],
  read: (root) => {
    if (root.name === 'Invoice' && !root.at('HeaderExchangedDocument').exists) return [];

    const sections = sectionsOf(root);

    return [{ head: headOf(sections), body: () => bodyOf(sections) }];
  },
};

interface Sections {
  document: Element;
  agreement: Element;
  delivery: Element;
  settlement: Element;
  sums: Element;
  lines: Element[];
}

/** Lines that only group or explain others, whose amounts are not to be added. */
const UNCOUNTED_LINES = ['GROUP', 'INFORMATION'];

function sectionsOf(root: Element): Sections {
  const trade = root.either('SupplyChainTradeTransaction', 'SpecifiedSupplyChainTradeTransaction');
  const settlement = trade.either('ApplicableHeaderTradeSettlement', 'ApplicableSupplyChainTradeSettlement');

  return {
    document: root.either('ExchangedDocument', 'HeaderExchangedDocument'),
    agreement: trade.either('ApplicableHeaderTradeAgreement', 'ApplicableSupplyChainTradeAgreement'),
    delivery: trade.either('ApplicableHeaderTradeDelivery', 'ApplicableSupplyChainTradeDelivery'),
    settlement,
    sums: settlement.either(
      'SpecifiedTradeSettlementHeaderMonetarySummation',
      'SpecifiedTradeSettlementMonetarySummation',
    ),
    lines: trade.all('IncludedSupplyChainTradeLineItem'),
  };
}

function headOf(sections: Sections): Head {
  const { document, agreement, delivery, settlement, sums } = sections;
  const typeCode = document.text('TypeCode');
  const figures = figuresOf(sections);
  const means = settlement.all('SpecifiedTradeSettlementPaymentMeans');

  const instalments = settlement.all('SpecifiedTradePaymentTerms').map((terms) => ({
    dueDate: dateIn(terms, 'DueDateDateTime'),
    amount: terms.decimal('PartialPaymentAmount'),
    account: null,
  }));

  return {
    ...BLANK_HEAD,
    kind: isCreditCode(typeCode) ? 'credit_note' : 'invoice',
    mark: markOf(typeCode, isTrue(document.text('CopyIndicator'))),
    typeCode,
    number: document.text('ID'),
    issueDate: dateIn(document, 'IssueDateTime'),
    dueDate: earliest(instalments.map(({ dueDate }) => dueDate)),
    deliveryDate: dateIn(delivery, 'ActualDeliverySupplyChainEvent', 'OccurrenceDateTime'),
    currency: settlement.text('InvoiceCurrencyCode'),
    seller: partyOf(agreement.at('SellerTradeParty')),
    buyer: partyOf(agreement.at('BuyerTradeParty')),
    total: sums.text('GrandTotalAmount'),
    amountPayable: sums.text('DuePayableAmount'),
    isInverted: isCreditCode(typeCode),
    net: figures.net,
    tax: figures.tax,
    totals: figures.totals,
    adjustments: figures.adjustments,
    taxes: figures.taxes,
    paymentMethod: paymentMethodOf(means[0]?.text('TypeCode') ?? null),
    accounts: means
      .flatMap((each) => each.all('PayeePartyCreditorFinancialAccount'))
      .map((account) => account.text('IBANID') ?? account.text('ProprietaryID')),
    // Terms without an amount are alternatives, such as an earlier date that earns a discount.
    instalments: instalments.filter(({ amount }) => amount !== null),
    corrects: precedingOf(sections),
    correction: correctionOf(typeCode),
    isSelfBilled: isSelfBilledCode(typeCode),
    equations: equationsOf(figures),
  };
}

/** The date may be in a `DateTimeString`, or be the element's own text. */
function dateIn(parent: Element, ...path: string[]): string | null {
  return readDate(parent.text(...path), 'YYYYMMDD');
}

function partyOf(party: Element): Party {
  const ids = party.all('SpecifiedTaxRegistration', 'ID').filter((id) => isTaxId(id.text()));
  const registration = ids.find((id) => id.attribute('schemeID') === 'VA') ?? ids[0];
  const contact = party.at('DefinedTradeContact');

  return {
    name: party.text('Name'),
    taxId:
      registration?.text() ??
      taxIdAmong([
        ...party.all('URIUniversalCommunication', 'URIID'),
        ...party.all('GlobalID'),
        ...party.all('ID'),
        ...party.all('SpecifiedLegalOrganization', 'ID'),
      ]),
    address: addressIn(party),
    email: contact.text('EmailURIUniversalCommunication', 'URIID'),
    phone: contact.text('TelephoneUniversalCommunication', 'CompleteNumber'),
  };
}

function addressIn(party: Element): Address | null {
  const address = party.at('PostalTradeAddress');

  return addressOf({
    lines: present([address.text('LineOne'), address.text('LineTwo'), address.text('LineThree')]),
    postalCode: address.text('PostcodeCode'),
    city: address.text('CityName'),
    region: address.text('CountrySubDivisionName'),
    country: address.text('CountryID'),
  });
}

function idOf(reference: Element): string | null {
  return reference.either('IssuerAssignedID', 'ID').text();
}

function precedingOf({ agreement, settlement }: Sections): PrecedingInvoice[] {
  // ZUGFeRD 1 lists the original invoice among the other documents.
  const originals = agreement.all('AdditionalReferencedDocument').filter((each) => each.text('TypeCode') === 'OI');

  return [...settlement.all('InvoiceReferencedDocument'), ...originals].flatMap((reference) =>
    preceding(idOf(reference), dateIn(reference.either('FormattedIssueDateTime', 'IssueDateTime'))),
  );
}

function figuresOf({ settlement, sums, lines }: Sections): Figures {
  const currency = settlement.text('InvoiceCurrencyCode');
  const counted = lines.filter(
    (line) => !UNCOUNTED_LINES.includes(line.text('AssociatedDocumentLineDocument', 'LineStatusReasonCode') ?? ''),
  );
  const lineAmounts = present(counted.map(lineTotalOf)).map(readDecimal);
  const adjustments = adjustmentsIn(settlement);
  const totals = totalsOf(sums);
  const taxes = settlement.all('ApplicableTradeTax').map(taxRowOf);

  const total = sums.decimal('GrandTotalAmount');
  const basis = sums.decimal('TaxBasisTotalAmount');
  const taxTotal = sums
    .all('TaxTotalAmount')
    .find((each) => currency === null || (each.attribute('currencyID') ?? currency) === currency);

  const tax = taxTotal?.decimal() ?? sumOfAny(amountsOf(taxes)) ?? subtract(total, basis);
  const net = basis ?? subtract(total, tax) ?? sum(netTermsOf({ lineAmounts, adjustments, totals }));

  return { net, tax, withheld: '0', total, taxes, totals, adjustments, lineAmounts };
}

function equationsOf(figures: Figures): Equation[] {
  // The MINIMUM profile has no total of lines, and no place for what is prepaid.
  const hidesPrepaid = figures.totals.lines === null && figures.totals.prepaid === null;
  const ofTax = taxEquations(figures).filter(({ figure }) => figure !== 'payable' || !hidesPrepaid);

  return [...netEquations(figures, figures.net), basesEquation(figures), ...ofTax];
}

function totalsOf(sums: Element): Totals {
  return {
    ...BLANK_TOTALS,
    lines: sums.decimal('LineTotalAmount'),
    discounts: sums.decimal('AllowanceTotalAmount'),
    charges: sums.decimal('ChargeTotalAmount'),
    prepaid: sums.decimal('TotalPrepaidAmount'),
    rounding: sums.decimal('RoundingAmount'),
    payable: sums.decimal('DuePayableAmount'),
  };
}

function taxRateOf(tax: Element): TaxRate {
  return {
    type: taxTypeOf(tax.text('CategoryCode'), tax.text('TypeCode')?.toUpperCase() === 'VAT'),
    rate: tax.either('RateApplicablePercent', 'ApplicablePercent').decimal(),
  };
}

function taxRowOf(tax: Element): TaxRow {
  return taxRow({
    ...taxRateOf(tax),
    base: tax.decimal('BasisAmount'),
    amount: tax.decimal('CalculatedAmount'),
    category: tax.text('CategoryCode'),
    code: tax.text('ExemptionReasonCode'),
    exemptionReason: tax.text('ExemptionReason'),
  });
}

function adjustmentsIn(settlement: Element): Adjustment[] {
  const ordinary = settlement.all('SpecifiedTradeAllowanceCharge').map((each): Adjustment => ({
    type: isTrue(each.text('ChargeIndicator')) ? 'charge' : 'discount',
    reason: each.text('Reason'),
    rate: each.decimal('CalculationPercent'),
    amount: each.decimal('ActualAmount'),
  }));

  const freight = settlement.all('SpecifiedLogisticsServiceCharge').map((each): Adjustment => ({
    type: 'charge',
    reason: each.text('Description'),
    rate: null,
    amount: each.decimal('AppliedAmount'),
  }));

  return [...ordinary, ...freight];
}

function settlementOf(line: Element): Element {
  return line.either('SpecifiedLineTradeSettlement', 'SpecifiedSupplyChainTradeSettlement');
}

function lineTotalOf(line: Element): string | null {
  return settlementOf(line)
    .either('SpecifiedTradeSettlementLineMonetarySummation', 'SpecifiedTradeSettlementMonetarySummation')
    .text('LineTotalAmount');
}

function bodyOf({ document, agreement, delivery, settlement, lines }: Sections): Body {
  const payee = settlement.at('PayeeTradeParty');
  const documents = agreement.all('AdditionalReferencedDocument');
  const linked = documents.filter((each) => each.text('AttachmentBinaryObject') === null);
  const idsOf = (parent: Element, name: string): string[] => present(parent.all(name).map(idOf));

  return {
    lines: lines.map(lineOf),
    payee: payee.exists ? partyOf(payee) : null,
    deliveryAddress: addressIn(delivery.at('ShipToTradeParty')),
    period: periodIn(settlement),
    paymentTerms: joined(settlement.texts('SpecifiedTradePaymentTerms', 'Description'), '\n'),
    references: referencesOf({
      order: idsOf(agreement, 'BuyerOrderReferencedDocument'),
      contract: idsOf(agreement, 'ContractReferencedDocument'),
      delivery_note: [
        ...idsOf(delivery, 'DespatchAdviceReferencedDocument'),
        ...idsOf(delivery, 'DeliveryNoteReferencedDocument'),
      ],
      project: idsOf(agreement, 'SpecifiedProcuringProject'),
      buyer: agreement.texts('BuyerReference'),
      payment: settlement.texts('PaymentReference'),
      document: present(linked.map((each) => joined([idOf(each), each.text('URIID')]))),
    }),
    notes: document.texts('IncludedNote', 'Content'),
    files: documents.flatMap(fileOf),
  };
}

function periodIn(settlement: Element): Period | null {
  const period = settlement.at('BillingSpecifiedPeriod');

  return periodOf(period.text('StartDateTime'), period.text('EndDateTime'), 'YYYYMMDD');
}

function lineOf(line: Element): Line {
  const product = line.at('SpecifiedTradeProduct');
  const description = product.text('Name') ?? product.text('Description');
  const quantity = line.either('SpecifiedLineTradeDelivery', 'SpecifiedSupplyChainTradeDelivery').at('BilledQuantity');
  const agreement = line.either('SpecifiedLineTradeAgreement', 'SpecifiedSupplyChainTradeAgreement');
  const netPrice = agreement.at('NetPriceProductTradePrice');
  const price = netPrice.exists ? netPrice : agreement.at('GrossPriceProductTradePrice');
  const settlement = settlementOf(line);
  const notes = [
    ...product.texts('Description'),
    ...line.texts('AssociatedDocumentLineDocument', 'IncludedNote', 'Content'),
  ];

  return {
    description,
    notes: notes.filter((note) => note !== description),
    itemCode: product.text('SellerAssignedID') ?? product.text('GlobalID'),
    quantity: quantity.decimal(),
    unit: quantity.attribute('unitCode'),
    unitPrice: price.decimal('ChargeAmount'),
    baseQuantity: price.decimal('BasisQuantity'),
    adjustments: adjustmentsIn(settlement),
    net: readDecimal(lineTotalOf(line)),
    taxes: settlement.all('ApplicableTradeTax').map(taxRateOf),
    period: periodIn(settlement),
  };
}

function fileOf(document: Element): EmbeddedFile[] {
  const data = document.at('AttachmentBinaryObject');

  return base64File(data, {
    filename: data.attribute('filename'),
    mediaType: data.attribute('mimeCode'),
    description: document.text('Name') ?? idOf(document),
  });
}
