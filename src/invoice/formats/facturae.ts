// Facturae 3.0 to 3.2.2, the Spanish format. One file holds any number of invoices between the same two parties.
import { absolute, type Amount, isNegative, isZero, negate, subtract, sum } from '../model/decimal.js';
import { amountsOf, type Equation, netEquations, payableEquation, rowEquations } from '../model/equations.js';
import type {
  Adjustment,
  Correction,
  Line,
  Party,
  PaymentMethod,
  TaxRate,
  TaxRow,
  Totals,
  Withholding,
} from '../model/parts.js';
import {
  BLANK_BODY,
  BLANK_CORRECTION,
  BLANK_HEAD,
  BLANK_LINE,
  type Body,
  type EmbeddedFile,
  type Head,
  type StatedInvoice,
} from '../model/stated.js';
import { joined, present } from '../model/text.js';
import type { Element } from '../xml/element.js';
import { earliest, periodOf, readDate } from './dates.js';
import type { XmlFormat } from './format.js';
import { addressOf, base64File, filenameOf, preceding, referencesOf, taxRow, withSurcharge } from './parts.js';
import { spanishCategory, spanishTaxType } from './spanish-codes.js';
import { firstTaxId } from './tax-ids.js';

export const facturae: XmlFormat<'facturae'> = { name: 'facturae', syntax: 'xml', roots: ['Facturae'], read };

const CORRECTIVE_CLASSES = ['OR', 'CR'];
const COPY_CLASSES = ['CO', 'CR', 'CC'];
const INCOME_TAX = '04';

const PAYMENT_METHODS = new Map<string, PaymentMethod>([
  ['01', 'cash'],
  ['02', 'direct_debit'],
  ['04', 'transfer'],
  ['11', 'cheque'],
  ['19', 'card'],
]);

/** Facturae's commonest units, as codes of UN/ECE Recommendation 20. The others have no name in the model. */
const UNITS = new Map(
  Object.entries({
    '01': 'C62',
    '02': 'HUR',
    '03': 'KGM',
    '04': 'LTR',
    '06': 'XBX',
    '21': 'GRM',
    '22': 'KMT',
    '25': 'MTR',
    '33': 'MTQ',
    '36': 'KWH',
  }),
);

/** Facturae names countries by three letters. These are Europe's, and Spain's other main partners. */
const COUNTRIES = new Map(
  (
    'AND:AD ARG:AR AUT:AT BEL:BE BGR:BG BRA:BR CAN:CA CHE:CH CHL:CL CHN:CN COL:CO CYP:CY CZE:CZ DEU:DE DNK:DK ESP:ES ' +
    'EST:EE FIN:FI FRA:FR GBR:GB GRC:GR HRV:HR HUN:HU IRL:IE ISL:IS ITA:IT JPN:JP LIE:LI LTU:LT LUX:LU LVA:LV MAR:MA ' +
    'MEX:MX MLT:MT NLD:NL NOR:NO PER:PE POL:PL PRT:PT ROU:RO SVK:SK SVN:SI SWE:SE TUR:TR USA:US'
  )
    .split(' ')
    .map((pair) => [pair.slice(0, 3), pair.slice(4)]),
);

function* read(root: Element): Iterable<StatedInvoice> {
  const file: Head = {
    ...BLANK_HEAD,
    currency: root.text('FileHeader', 'Batch', 'InvoiceCurrencyCode'),
    seller: partyOf(root.at('Parties', 'SellerParty')),
    buyer: partyOf(root.at('Parties', 'BuyerParty')),
    isSelfBilled: root.text('FileHeader', 'InvoiceIssuerType') === 'RE',
  };

  for (const invoice of root.all('Invoices', 'Invoice')) {
    yield { head: headOf(invoice, file), body: () => bodyOf(invoice, root) };
  }
}

function headOf(invoice: Element, file: Head): Head {
  const header = invoice.at('InvoiceHeader');
  const typeCode = header.text('InvoiceDocumentType');
  const invoiceClass = header.text('InvoiceClass') ?? '';
  const corrective = header.at('Corrective');
  const isCorrective = CORRECTIVE_CLASSES.includes(invoiceClass) || corrective.text() !== null;
  const sums = invoice.at('InvoiceTotals');
  const methodCode = invoice.text('PaymentDetails', 'Installment', 'PaymentMeans');

  const instalments = invoice.all('PaymentDetails', 'Installment').map((each) => ({
    dueDate: readDate(each.text('InstallmentDueDate')),
    amount: each.decimal('InstallmentAmount'),
    account: each.text('AccountToBeCredited', 'IBAN') ?? each.text('AccountToBeCredited', 'AccountNumber'),
  }));

  return {
    ...file,
    ...figuresOf(invoice),
    kind: isCorrective ? 'credit_note' : 'invoice',
    mark: COPY_CLASSES.includes(invoiceClass) ? 'copy' : null,
    typeCode,
    number: header.text('InvoiceNumber'),
    series: header.text('InvoiceSeriesCode'),
    issueDate: readDate(invoice.text('InvoiceIssueData', 'IssueDate')),
    dueDate: earliest(instalments.map(({ dueDate }) => dueDate)),
    deliveryDate: readDate(invoice.text('InvoiceIssueData', 'OperationDate')),
    currency: invoice.text('InvoiceIssueData', 'InvoiceCurrencyCode') ?? file.currency,
    total: sums.text('InvoiceTotal'),
    amountPayable: sums.text('TotalExecutableAmount') ?? sums.text('TotalOutstandingAmount'),
    paymentMethod: methodCode === null ? null : (PAYMENT_METHODS.get(methodCode) ?? 'other'),
    accounts: instalments.map(({ account }) => account),
    instalments,
    corrects: preceding(
      corrective.text('InvoiceNumber'),
      readDate(corrective.text('InvoiceIssueDate')),
      corrective.text('InvoiceSeriesCode'),
    ),
    correction: isCorrective ? correctionOf(corrective, sums.decimal('InvoiceTotal')) : null,
    isSimplified: typeCode === 'FA',
    isSelfBilled: file.isSelfBilled || typeCode === 'AF',
  };
}

function partyOf(party: Element): Party {
  const entity = party.either('LegalEntity', 'Individual');
  const address = entity.either('AddressInSpain', 'OverseasAddress');
  const country = address.text('CountryCode');
  const names = ['Name', 'FirstSurname', 'SecondSurname'].map((part) => party.text('Individual', part));

  return {
    name: party.text('LegalEntity', 'CorporateName') ?? joined(names),
    taxId: firstTaxId(party.text('TaxIdentification', 'TaxIdentificationNumber')),
    address: addressOf({
      lines: address.texts('Address'),
      postalCode: address.text('PostCode'),
      city: address.text('Town') ?? address.text('PostCodeAndTown'),
      region: address.text('Province'),
      country: COUNTRIES.get(country ?? '') ?? country,
    }),
    email: entity.text('ContactDetails', 'ElectronicMail'),
    phone: entity.text('ContactDetails', 'Telephone'),
  };
}

function correctionOf(corrective: Element, total: Amount): Correction {
  const code = corrective.text('CorrectionMethod');

  // 01 is a correction "in full". Many programs also use it for a refund, whose negative amounts replace nothing.
  const method = code === '01' && !isNegative(total) ? 'substitution' : 'differences';

  return {
    ...BLANK_CORRECTION,
    method: code === null ? null : method,
    code: corrective.text('ReasonCode'),
    reason: joined([corrective.text('ReasonDescription'), corrective.text('AdditionalReasonDescription')], ': '),
  };
}

type Figures = Pick<Head, 'net' | 'tax' | 'withheld' | 'totals' | 'adjustments' | 'taxes' | 'withholdings'>;

function figuresOf(invoice: Element): Figures & Pick<Head, 'equations'> {
  const sums = invoice.at('InvoiceTotals');
  const net = sums.decimal('TotalGrossAmountBeforeTaxes');
  const outputs = invoice.all('TaxesOutputs', 'Tax');
  const exemption = invoice.at('Items', 'InvoiceLine', 'SpecialTaxableEvent');

  const taxes = outputs.filter((tax) => !isWithholding(tax)).flatMap((tax) => taxRowsOf(tax, exemption));
  const listed = invoice.all('TaxesWithheld', 'Tax').map(rowOf);
  const misplaced = outputs.filter(isWithholding).map(rowOf);
  const moved = misplaced.map(asWithholding);
  const ofRows = net === null && outputs.length === 0 ? null : sum(amountsOf(taxes));

  const figures: Figures = {
    net,
    tax: subtract(sums.decimal('TotalTaxOutputs'), sum(amountsOf(misplaced))) ?? ofRows,
    withheld: sum([sums.decimal('TotalTaxesWithheld') ?? sum(amountsOf(listed)), ...amountsOf(moved)]),
    totals: totalsOf(sums),
    adjustments: adjustmentsOf(sums.all('GeneralDiscounts', 'Discount'), sums.all('GeneralSurcharges', 'Charge')),
    taxes,
    withholdings: [...listed, ...moved],
  };

  return { ...figures, equations: equationsOf(invoice, figures) };
}

/** Some programs list income tax among the taxes that they charge, at a negative rate. */
function isWithholding(tax: Element): boolean {
  return tax.text('TaxTypeCode') === INCOME_TAX && isNegative(tax.decimal('TaxRate'));
}

function asWithholding({ rate, base, amount }: Withholding): Withholding {
  const size = amount === null ? null : absolute(amount);

  return { rate: negate(rate), base, amount: isNegative(base) ? negate(size) : size };
}

function rowOf(tax: Element): Withholding {
  const rate = tax.decimal('TaxRate');
  const amount = tax.decimal('TaxAmount', 'TotalAmount') ?? (isZero(rate ?? '0') ? '0' : null);

  return { rate, base: tax.decimal('TaxableBase', 'TotalAmount'), amount };
}

/** Only lines say why they bear no tax, so the first that does speaks for a row at zero. */
function taxRowsOf(tax: Element, exemption: Element): TaxRow[] {
  const type = spanishTaxType(tax.text('TaxTypeCode'));
  const figures = rowOf(tax);
  const row = taxRow({ ...figures, type, category: spanishCategory(type, figures.rate, null) });

  if (isZero(figures.rate) && exemption.exists) {
    row.category = exemption.text('SpecialTaxableEventCode') === '02' ? 'O' : 'E';
    row.exemptionReason = exemption.text('SpecialTaxableEventReason');
  }

  return withSurcharge(
    row,
    tax.decimal('EquivalenceSurcharge'),
    tax.decimal('EquivalenceSurchargeAmount', 'TotalAmount'),
  );
}

function totalsOf(sums: Element): Totals {
  const sumOfStated = (amounts: Amount[]): Amount => (present(amounts).length === 0 ? null : sum(present(amounts)));

  return {
    lines: sums.decimal('TotalGrossAmount'),
    discounts: sums.decimal('TotalGeneralDiscounts'),
    charges: sums.decimal('TotalGeneralSurcharges'),
    prepaid: sumOfStated([
      sums.decimal('TotalPaymentsOnAccount') ??
        sumOfStated(
          sums.all('PaymentsOnAccount', 'PaymentOnAccount').map((each) => each.decimal('PaymentOnAccountAmount')),
        ),
      sums.decimal('PaymentInKind', 'PaymentInKindAmount'),
      ...sums.all('Subsidies', 'Subsidy').map((subsidy) => subsidy.decimal('SubsidyAmount')),
    ]),
    rounding: null,
    expenses: sumOfStated([sums.decimal('TotalReimbursableExpenses'), sums.decimal('TotalFinancialExpenses')]),
    retained: sums.decimal('AmountsWithheld', 'WithholdingAmount'),
    payable: sums.decimal('TotalExecutableAmount') ?? sums.decimal('TotalOutstandingAmount'),
  };
}

function adjustmentsOf(discounts: Element[], charges: Element[]): Adjustment[] {
  const adjustmentOf = (type: Adjustment['type'], element: Element): Adjustment => ({
    type,
    reason: element.text(`${element.name}Reason`),
    rate: element.decimal(`${element.name}Rate`),
    amount: element.decimal(`${element.name}Amount`),
  });

  return [
    ...discounts.map((each) => adjustmentOf('discount', each)),
    ...charges.map((each) => adjustmentOf('charge', each)),
  ];
}

function equationsOf(invoice: Element, figures: Figures): Equation[] {
  const { net, tax, withheld, totals, adjustments, taxes, withholdings } = figures;
  const lineAmounts = invoice.all('Items', 'InvoiceLine').map((line) => line.decimal('GrossAmount'));
  const roundings = lineAmounts.length + taxes.length;
  const total = invoice.decimal('InvoiceTotals', 'InvoiceTotal');
  const hasSpecialBase = invoice.at('TaxesOutputs', 'Tax', 'SpecialTaxableBase').exists;

  // Most programs subtract the withholdings in the total, and the others only in what is payable.
  return [
    ...netEquations({ lineAmounts, adjustments, totals }, net),
    ...rowEquations(hasSpecialBase ? [] : taxes, lineAmounts.length),
    { figure: 'tax', stated: tax, terms: amountsOf(taxes), roundings },
    { figure: 'withheld', stated: withheld, terms: amountsOf(withholdings), roundings },
    { figure: 'total', stated: total, terms: [net, tax, negate(withheld)], optionalTerms: [withheld] },
    payableEquation(total, totals, [negate(withheld)]),
  ];
}

function bodyOf(invoice: Element, root: Element): Body {
  const data = invoice.at('InvoiceIssueData');
  const lines = invoice.all('Items', 'InvoiceLine');
  const assignee = root.at('FileHeader', 'FactoringAssignmentData', 'Assignee');
  const anywhere = (...path: string[]): string[] => [data, ...lines].flatMap((each) => each.texts(...path));

  return {
    ...BLANK_BODY,
    lines: lines.map(lineOf),
    payee: assignee.exists ? partyOf(assignee) : null,
    period: periodOf(data.text('InvoicingPeriod', 'StartDate'), data.text('InvoicingPeriod', 'EndDate')),
    paymentTerms: joined(
      [...new Set(invoice.texts('PaymentDetails', 'Installment', 'CollectionAdditionalInformation'))],
      '\n',
    ),
    references: referencesOf({
      order: anywhere('ReceiverTransactionReference'),
      contract: anywhere('ReceiverContractReference'),
      delivery_note: anywhere('DeliveryNotesReferences', 'DeliveryNote', 'DeliveryNoteNumber'),
      project: anywhere('FileReference'),
      buyer: root.texts('Parties', 'BuyerParty', 'AdministrativeCentres', 'AdministrativeCentre', 'CentreCode'),
      payment: invoice.texts('PaymentDetails', 'Installment', 'PaymentReconciliationReference'),
    }),
    notes: [
      ...data.texts('InvoiceDescription'),
      ...invoice.texts('LegalLiterals', 'LegalReference'),
      ...invoice.texts('AdditionalData', 'InvoiceAdditionalInformation'),
    ],
    files: invoice.all('AdditionalData', 'RelatedDocuments', 'Attachment').flatMap(fileOf),
  };
}

function lineOf(line: Element): Line {
  return {
    ...BLANK_LINE,
    description: line.text('ItemDescription'),
    notes: line.texts('AdditionalLineItemInformation'),
    itemCode: line.text('ArticleCode'),
    quantity: line.decimal('Quantity'),
    unit: UNITS.get(line.text('UnitOfMeasure') ?? '') ?? null,
    unitPrice: line.decimal('UnitPriceWithoutTax'),
    adjustments: adjustmentsOf(line.all('DiscountsAndRebates', 'Discount'), line.all('Charges', 'Charge')),
    net: line.decimal('GrossAmount'),
    taxes: line.all('TaxesOutputs', 'Tax').flatMap(ratesOf),
    period: periodOf(line.text('LineItemPeriod', 'StartDate'), line.text('LineItemPeriod', 'EndDate')),
  };
}

function ratesOf(tax: Element): TaxRate[] {
  if (isWithholding(tax)) return [];

  const surcharge = tax.decimal('EquivalenceSurcharge') ?? '0';
  const own: TaxRate = { type: spanishTaxType(tax.text('TaxTypeCode')), rate: tax.decimal('TaxRate') };

  return isZero(surcharge) ? [own] : [own, { type: 'surcharge', rate: surcharge }];
}

function fileOf(attachment: Element, index: number): EmbeddedFile[] {
  const data = attachment.at('AttachmentData');
  const compression = attachment.text('AttachmentCompressionAlgorithm');

  const file = {
    filename: filenameOf(`attachment-${index + 1}`, attachment.text('AttachmentFormat'), compression),
    mediaType: null,
    description: attachment.text('AttachmentDescription'),
  };

  return attachment.text('AttachmentEncoding') === 'NONE'
    ? [{ ...file, content: () => Buffer.from(data.content) }]
    : base64File(data, file);
}
