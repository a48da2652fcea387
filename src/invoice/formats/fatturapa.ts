// FatturaPA, the Italian format, ordinary and simplified. One file holds any number of invoices between two parties.
import {
  type Amount,
  isNegative,
  multiply,
  negate,
  percentOf,
  subtract,
  sum,
  sumOfAny,
  taxIncludedIn,
} from '../model/decimal.js';
import { amountsOf, type Equation, rowEquations } from '../model/equations.js';
import type { Address, Adjustment, Line, Party, PaymentMethod, PrecedingInvoice, TaxRow } from '../model/parts.js';
import {
  BLANK_BODY,
  BLANK_CORRECTION,
  BLANK_HEAD,
  BLANK_LINE,
  BLANK_TOTALS,
  type Body,
  type EmbeddedFile,
  type Head,
  type StatedInvoice,
} from '../model/stated.js';
import { joined, present } from '../model/text.js';
import type { Element } from '../xml/element.js';
import { earliest, periodOf, readDate } from './dates.js';
import type { XmlFormat } from './format.js';
import { addressOf, base64File, basesOf, filenameOf, preceding, referencesOf, taxRow } from './parts.js';
import { firstTaxId } from './tax-ids.js';

const SIMPLIFIED_ROOT = 'FatturaElettronicaSemplificata';

export const fatturapa: XmlFormat<'fatturapa'> = {
  name: 'fatturapa',
  syntax: 'xml',
  roots: ['FatturaElettronica', SIMPLIFIED_ROOT],
  read,
};

const CREDIT_TYPE = /^TD0[48]$/;
const DEBIT_TYPE = /^TD0[59]$/;

/** Documents that the buyer writes in the seller's name, mostly to account for a reverse charge. */
const SELF_BILLED_TYPE = /^TD(1[6-9]|2[02389])$/;

const AGENTS_FUND = 'TC07';

/** The exchange system accepts a taxable amount that is up to a euro off its lines. */
const LINES_LEEWAY = '1';

const PAYMENT_METHODS: [RegExp, PaymentMethod][] = [
  [/^MP0[14]$/, 'cash'],
  [/^MP0[23]$/, 'cheque'],
  [/^MP05$/, 'transfer'],
  [/^MP08$/, 'card'],
  [/^MP(09|1[012679]|2[01])$/, 'direct_debit'],
];

/** `Natura` says why a row bears no VAT. The first pattern that matches counts. */
const CATEGORIES: [RegExp, string][] = [
  [/^N3\.[26]/, 'K'],
  [/^N3/, 'G'],
  [/^N[45]/, 'E'],
  [/^N6/, 'AE'],
  [/^N/, 'O'],
];

function* read(root: Element): Iterable<StatedInvoice> {
  const header = root.at('FatturaElettronicaHeader');

  const file: Head = {
    ...BLANK_HEAD,
    seller: partyOf(header.at('CedentePrestatore')),
    buyer: partyOf(header.at('CessionarioCommittente')),
    isSimplified: root.name === SIMPLIFIED_ROOT,
    isSelfBilled: header.text('SoggettoEmittente') === 'CC',
  };

  for (const invoice of root.all('FatturaElettronicaBody')) {
    yield { head: headOf(invoice, file), body: () => bodyOf(invoice, file.isSimplified) };
  }
}

function headOf(invoice: Element, file: Head): Head {
  const document = invoice.at('DatiGenerali', 'DatiGeneraliDocumento');
  const typeCode = document.text('TipoDocumento');
  const isCredit = CREDIT_TYPE.test(typeCode ?? '');
  const isCorrective = isCredit || DEBIT_TYPE.test(typeCode ?? '');

  const taxes = file.isSimplified
    ? invoice.all('DatiBeniServizi').map(simplifiedRowOf)
    : invoice.all('DatiBeniServizi', 'DatiRiepilogo').map(taxRowOf);
  const net = sumOfAny(basesOf(taxes));

  const withholdings = document
    .all('DatiRitenuta')
    .map((each) => ({ rate: each.decimal('AliquotaRitenuta'), base: null, amount: each.decimal('ImportoRitenuta') }));

  const payments = invoice.all('DatiPagamento', 'DettaglioPagamento');
  const instalments = payments.map((payment) => ({
    dueDate: readDate(payment.text('DataScadenzaPagamento')),
    amount: payment.decimal('ImportoPagamento'),
    account: methodOf(payment) === 'direct_debit' ? null : payment.text('IBAN'),
  }));
  const payable = sumOfAny(amountsOf(instalments));

  const head: Head = {
    ...file,
    kind: isCredit ? 'credit_note' : 'invoice',
    typeCode,
    number: document.text('Numero'),
    issueDate: readDate(document.text('Data')),
    dueDate: earliest(instalments.map(({ dueDate }) => dueDate)),
    currency: document.text('Divisa'),
    total: document.text('ImportoTotaleDocumento'),
    amountPayable: payable,
    isTotalOptional: net !== null,
    // A credit note should be written in positive amounts. One in negative amounts is a credit all the same.
    isInverted: isCredit && !isNegative(net ?? document.decimal('ImportoTotaleDocumento')),
    net,
    tax: sumOfAny(amountsOf(taxes)),
    withheld: sum(amountsOf(withholdings)),
    totals: { ...BLANK_TOTALS, rounding: document.decimal('Arrotondamento'), payable },
    adjustments: [...document.all('ScontoMaggiorazione').map(adjustmentOf), ...fundsOf(document)],
    taxes,
    withholdings,
    paymentMethod: payments[0] === undefined ? null : methodOf(payments[0]),
    accounts: instalments.map(({ account }) => account),
    instalments,
    corrects: precedingOf(invoice.at('DatiGenerali')),
    correction: isCorrective
      ? {
          ...BLANK_CORRECTION,
          method: 'differences',
          reason: invoice.text('DatiGenerali', 'DatiFatturaRettificata', 'ElementiRettificati'),
        }
      : null,
    isSelfBilled: file.isSelfBilled || SELF_BILLED_TYPE.test(typeCode ?? ''),
  };

  return file.isSimplified ? head : { ...head, equations: equationsOf(invoice, head) };
}

/** The simplified format has the same elements, less deeply nested. */
function partyOf(party: Element): Party {
  const holders = [party, party.at('AltriDatiIdentificativi'), party.at('DatiAnagrafici', 'Anagrafica')];
  const names = holders.map((each) => each.text('Denominazione') ?? joined([each.text('Nome'), each.text('Cognome')]));
  const nested = party.either('DatiAnagrafici', 'IdentificativiFiscali');
  const ids = nested.exists ? nested : party;
  const code = firstTaxId(ids.text('IdFiscaleIVA', 'IdCodice'));
  const country = ids.text('IdFiscaleIVA', 'IdPaese') ?? '';

  // Some programs repeat the country in the code.
  const vatId = code === null || code.startsWith(country) ? code : country + code;

  return {
    name: present(names)[0] ?? null,
    taxId: firstTaxId(vatId, ids.text('CodiceFiscale')),
    address: addressIn(party.at('Sede')) ?? addressIn(party.at('AltriDatiIdentificativi', 'Sede')),
    email: party.text('Contatti', 'Email'),
    phone: party.text('Contatti', 'Telefono'),
  };
}

function addressIn(address: Element): Address | null {
  return addressOf({
    lines: present([joined([address.text('Indirizzo'), address.text('NumeroCivico')])]),
    postalCode: address.text('CAP'),
    city: address.text('Comune'),
    region: address.text('Provincia'),
    country: address.text('Nazione'),
  });
}

function methodOf(payment: Element): PaymentMethod | null {
  const code = payment.text('ModalitaPagamento');

  return code === null ? null : (PAYMENT_METHODS.find(([pattern]) => pattern.test(code))?.[1] ?? 'other');
}

function precedingOf(general: Element): PrecedingInvoice[] {
  return [
    ...general
      .all('DatiFattureCollegate')
      .flatMap((each) => preceding(each.text('IdDocumento'), readDate(each.text('Data')))),
    ...general
      .all('DatiFatturaRettificata')
      .flatMap((each) => preceding(each.text('NumeroFR'), readDate(each.text('DataFR')))),
  ];
}

function treatmentOf(row: Element): Pick<TaxRow, 'category' | 'code' | 'exemptionReason'> {
  const code = row.text('Natura');
  if (code === null) return { category: 'S', code, exemptionReason: null };

  const category = CATEGORIES.find(([pattern]) => pattern.test(code))?.[1] ?? null;

  return { category, code, exemptionReason: row.text('RiferimentoNormativo') };
}

function taxRowOf(row: Element): TaxRow {
  return taxRow({
    type: 'vat',
    rate: row.decimal('AliquotaIVA'),
    base: row.decimal('ImponibileImporto'),
    amount: row.decimal('Imposta'),
    ...treatmentOf(row),
  });
}

/** An item of a simplified invoice has an amount that includes tax, and either that tax or its rate. */
function simplifiedRowOf(item: Element): TaxRow {
  const gross = item.decimal('Importo');
  const rate = item.decimal('DatiIVA', 'Aliquota');
  const amount = item.decimal('DatiIVA', 'Imposta') ?? taxIncludedIn(gross, rate ?? '0');

  return taxRow({ type: 'vat', rate, base: subtract(gross, amount), amount, ...treatmentOf(item) });
}

function adjustmentOf(adjustment: Element): Adjustment {
  return {
    type: adjustment.text('Tipo') === 'MG' ? 'charge' : 'discount',
    reason: null,
    rate: adjustment.decimal('Percentuale'),
    amount: adjustment.decimal('Importo'),
  };
}

/** Professionals add a contribution to their pension fund, which is taxed with the lines. */
function fundsOf(document: Element): Adjustment[] {
  return document.all('DatiCassaPrevidenziale').map((fund) => ({
    type: 'charge',
    reason: joined(['Cassa previdenziale', fund.text('TipoCassa')]),
    rate: fund.decimal('AlCassa'),
    amount: fund.decimal('ImportoContributoCassa'),
  }));
}

function equationsOf(invoice: Element, { net, tax, withheld, taxes, totals, currency }: Head): Equation[] {
  const document = invoice.at('DatiGenerali', 'DatiGeneraliDocumento');
  const lines = invoice.all('DatiBeniServizi', 'DettaglioLinee');
  const rows = invoice.all('DatiBeniServizi', 'DatiRiepilogo');
  const inRows = (name: string): Amount => sum(rows.map((row) => row.decimal(name) ?? '0'));
  const funds = amountsOf(fundsOf(document));
  const withheldFunds = sum(
    document
      .all('DatiCassaPrevidenziale')
      .filter((fund) => fund.text('TipoCassa') === AGENTS_FUND || fund.text('Natura') !== null)
      .map((fund) => fund.decimal('ImportoContributoCassa')),
  );
  const adjusted = signedAdjustmentsOf(document, sum([net, tax]));

  // With split payment or a reverse charge, the tax is shown but is not owed to the seller.
  const isTaxPaidApart =
    rows.some((row) => row.text('EsigibilitaIVA') === 'S') ||
    SELF_BILLED_TYPE.test(document.text('TipoDocumento') ?? '');

  // The rows are in euros whatever the total's currency, and they lack another country's VAT (OSS).
  const isTotalComparable =
    currency === 'EUR' && !lines.some((line) => line.texts('AltriDatiGestionali', 'TipoDato').includes('OSS'));

  // A contribution to the agents' fund, or one without VAT, may be withheld and not charged. It may then be missing from
  // the rows, or from the total.
  return [
    {
      figure: 'net',
      stated: net,
      terms: [sumOfAny(lines.map((line) => line.decimal('PrezzoTotale'))), ...funds],
      optionalTerms: [inRows('Arrotondamento'), inRows('SpeseAccessorie'), adjusted, negate(withheldFunds)],
      roundings: lines.length,
      leeway: LINES_LEEWAY,
    },
    ...rowEquations(taxes, lines.length),
    {
      figure: 'total',
      stated: isTotalComparable ? document.decimal('ImportoTotaleDocumento') : null,
      terms: [net, tax],
      optionalTerms: [
        totals.rounding ?? inRows('Arrotondamento'),
        document.decimal('DatiBollo', 'ImportoBollo'),
        adjusted,
        negate(withheldFunds),
        negate(withheld),
        isTaxPaidApart ? negate(tax) : null,
      ],
      roundings: taxes.length * 2,
    },
  ];
}

/** What the discounts and charges on the whole document add. They mostly apply after tax, as a grant does. */
function signedAdjustmentsOf(document: Element, gross: Amount): Amount {
  const amounts = document
    .all('ScontoMaggiorazione')
    .map(adjustmentOf)
    .map(({ type, rate, amount }) => {
      const size = amount ?? percentOf(gross, rate) ?? '0';

      return type === 'discount' ? negate(size) : size;
    });

  return sum(amounts);
}

function bodyOf(invoice: Element, isSimplified: boolean): Body {
  const general = invoice.at('DatiGenerali');

  return {
    ...BLANK_BODY,
    lines: isSimplified
      ? invoice.all('DatiBeniServizi').map(simplifiedLineOf)
      : invoice.all('DatiBeniServizi', 'DettaglioLinee').map(lineOf),
    deliveryAddress: addressIn(general.at('DatiTrasporto', 'IndirizzoResa')),
    references: referencesOf({
      order: general.texts('DatiOrdineAcquisto', 'IdDocumento'),
      contract: general.texts('DatiContratto', 'IdDocumento'),
      delivery_note: general.texts('DatiDDT', 'NumeroDDT'),
      payment: invoice.texts('DatiPagamento', 'DettaglioPagamento', 'CodicePagamento'),
    }),
    notes: general.texts('DatiGeneraliDocumento', 'Causale'),
    files: invoice.all('Allegati').flatMap(fileOf),
  };
}

function lineOf(line: Element): Line {
  const quantity = line.decimal('Quantita');

  // A line's discount is stated for one unit.
  const adjustments = line
    .all('ScontoMaggiorazione')
    .map(adjustmentOf)
    .map((each) => ({ ...each, amount: multiply(each.amount, quantity ?? '1') }));

  return {
    ...BLANK_LINE,
    description: line.text('Descrizione'),
    notes: line.texts('AltriDatiGestionali', 'RiferimentoTesto'),
    itemCode: line.text('CodiceArticolo', 'CodiceValore'),
    quantity,
    unit: line.text('UnitaMisura'),
    unitPrice: line.decimal('PrezzoUnitario'),
    adjustments,
    net: line.decimal('PrezzoTotale'),
    taxes: [{ type: 'vat', rate: line.decimal('AliquotaIVA') }],
    period: periodOf(line.text('DataInizioPeriodo'), line.text('DataFinePeriodo')),
  };
}

function simplifiedLineOf(item: Element): Line {
  const { type, rate, base } = simplifiedRowOf(item);

  return { ...BLANK_LINE, description: item.text('Descrizione'), net: base, taxes: [{ type, rate }] };
}

function fileOf(attachment: Element, index: number): EmbeddedFile[] {
  const name = attachment.text('NomeAttachment') ?? `attachment-${index + 1}`;

  return base64File(attachment.at('Attachment'), {
    filename: filenameOf(name, attachment.text('FormatoAttachment'), attachment.text('AlgoritmoCompressione')),
    mediaType: null,
    description: attachment.text('DescrizioneAttachment'),
  });
}
