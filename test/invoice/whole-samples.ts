// The same sale in every format: lines of 80.00 and 30.00, a discount of 10.00, and 21% VAT on the 100.00 that is left.
import type { FormatName } from '../../src/invoice/formats/list.js';
import type { WholeInvoice } from '../../src/invoice/invoice.js';
import { requestFor } from '../../src/invoice/read-request.js';
import type { InvoiceReader } from '../../src/invoice/reader.js';

export const request = (content: string | Buffer) => requestFor(Buffer.from(content), { tenantId: 'tenant' });

export async function readWhole(reader: InvoiceReader, content: string | Buffer, index = 0): Promise<WholeInvoice> {
  const { invoice, reason } = await reader.readWhole(request(content), index);
  if (invoice === null) throw new Error(`No invoice: ${reason?.message}`);

  return invoice;
}

type Tree = string | Tree[] | { [path: string]: Tree };

/** `xml({ 'A/B c="d"': ['x', 'y'] })` is `<A><B c="d">x</B><B c="d">y</B></A>`. */
export function xml(tree: Tree): string {
  if (typeof tree === 'string') return tree;

  const elements = Object.entries(tree).map(([path, content]) => {
    const [start = '', ...rest] = path.split(/\/(?![^"]*"$)/);
    const contents = rest.length > 0 ? [{ [rest.join('/')]: content }] : [content].flat();

    return contents.map((each) => `<${start}>${xml(each)}</${start.split(' ')[0]}>`).join('\n');
  });

  return elements.join('\n');
}

/** Replaces each text, and fails if one is not there. */
export function edit(text: string, ...changes: [from: string | RegExp, to: string][]): string {
  return changes.reduce((result, [from, to]) => {
    const changed = typeof from === 'string' ? result.replaceAll(from, to) : result.replace(from, to);
    if (changed === result) throw new Error(`The sample has no ${from}`);

    return changed;
  }, text);
}

export const SELLER = 'Muñoz & Hijos, S.L.';
export const IBAN = 'ES9121000418450200051332';
export const FILE = Buffer.from('%PDF-1.7 hoja de horas');

const seller = SELLER.replace('&', '&amp;');
const iban = 'es91 2100 0418 4502 0005 1332';
const file = FILE.toString('base64');

const ITEMS = [
  { name: 'Tablón', quantity: '10', price: '8.00', net: '80.00' },
  { name: 'Porte', quantity: '1', price: '30.00', net: '30.00' },
];

const ublParty = (name: string, id: string) => ({
  PostalAddress: { StreetName: 'Mayor', BuildingNumber: '1', CityName: 'Soria', 'Country/IdentificationCode': 'ES' },
  PartyTaxScheme: { CompanyID: id, 'TaxScheme/ID': 'VAT' },
  'PartyLegalEntity/RegistrationName': name,
});
const ublCategory = { ID: 'S', Percent: '21', 'TaxScheme/ID': 'VAT' };

const ubl = xml({
  Invoice: {
    CustomizationID: 'urn:cen.eu:en16931:2017',
    ID: 'F-114',
    IssueDate: '2026-02-28',
    DueDate: '2026-03-30',
    InvoiceTypeCode: '380',
    Note: 'Gracias',
    DocumentCurrencyCode: 'EUR',
    'OrderReference/ID': 'P-7',
    'BillingReference/InvoiceDocumentReference': { ID: 'F-90', IssueDate: '2026-01-15' },
    'AdditionalDocumentReference/Attachment/EmbeddedDocumentBinaryObject filename="horas.pdf"': file,
    'AccountingSupplierParty/Party': ublParty(seller, 'ESB00000018'),
    'AccountingCustomerParty/Party': ublParty('Café Sol', 'ESA00000026'),
    PaymentMeans: {
      PaymentMeansCode: '58',
      'PayeeFinancialAccount/ID': [iban, IBAN],
      'PaymentMandate/PayerFinancialAccount/ID': 'decoy',
    },
    AllowanceCharge: { ChargeIndicator: 'false', AllowanceChargeReason: 'Fiel', Amount: '10.00' },
    TaxTotal: [
      { 'TaxAmount currencyID="USD"': '25.00' },
      {
        'TaxAmount currencyID="EUR"': '21.00',
        TaxSubtotal: { TaxableAmount: '100.00', TaxAmount: '21.00', TaxCategory: ublCategory },
      },
    ],
    LegalMonetaryTotal: {
      LineExtensionAmount: '110.00',
      TaxExclusiveAmount: '100.00',
      TaxInclusiveAmount: '121.00',
      AllowanceTotalAmount: '10.00',
      PayableAmount: '121.00',
    },
    InvoiceLine: ITEMS.map(({ name, quantity, price, net }) => ({
      'InvoicedQuantity unitCode="C62"': quantity,
      LineExtensionAmount: net,
      Item: { Name: name, ClassifiedTaxCategory: ublCategory },
      'Price/PriceAmount': price,
    })),
  },
});

const ciiParty = (name: string, id: string) => ({
  Name: name,
  PostalTradeAddress: { LineOne: 'Mayor 1', CityName: 'Soria', CountryID: 'ES' },
  'SpecifiedTaxRegistration/ID schemeID="VA"': id,
});
const ciiCategory = { TypeCode: 'VAT', CategoryCode: 'S', RateApplicablePercent: '21' };

const cii = xml({
  CrossIndustryInvoice: {
    ExchangedDocument: {
      ID: 'F-114',
      TypeCode: '380',
      'IssueDateTime/DateTimeString': '20260228',
      'IncludedNote/Content': 'Gracias',
    },
    SupplyChainTradeTransaction: {
      IncludedSupplyChainTradeLineItem: ITEMS.map(({ name, quantity, price, net }) => ({
        'SpecifiedTradeProduct/Name': name,
        'SpecifiedLineTradeAgreement/NetPriceProductTradePrice/ChargeAmount': price,
        'SpecifiedLineTradeDelivery/BilledQuantity unitCode="C62"': quantity,
        SpecifiedLineTradeSettlement: {
          ApplicableTradeTax: ciiCategory,
          'SpecifiedTradeSettlementLineMonetarySummation/LineTotalAmount': net,
        },
      })),
      ApplicableHeaderTradeAgreement: {
        SellerTradeParty: ciiParty(seller, 'ESB00000018'),
        BuyerTradeParty: ciiParty('Café Sol', 'ESA00000026'),
        'BuyerOrderReferencedDocument/IssuerAssignedID': 'P-7',
        'AdditionalReferencedDocument/AttachmentBinaryObject filename="horas.pdf"': file,
      },
      ApplicableHeaderTradeSettlement: {
        InvoiceCurrencyCode: 'EUR',
        SpecifiedTradeSettlementPaymentMeans: {
          TypeCode: '58',
          'PayerPartyDebtorFinancialAccount/IBANID': 'decoy',
          'PayeePartyCreditorFinancialAccount/IBANID': iban,
        },
        ApplicableTradeTax: { CalculatedAmount: '21.00', BasisAmount: '100.00', ...ciiCategory },
        SpecifiedTradeAllowanceCharge: { 'ChargeIndicator/Indicator': 'false', ActualAmount: '10.00', Reason: 'Fiel' },
        'SpecifiedTradePaymentTerms/DueDateDateTime/DateTimeString': '20260330',
        SpecifiedTradeSettlementHeaderMonetarySummation: {
          LineTotalAmount: '110.00',
          TaxBasisTotalAmount: '100.00',
          'TaxTotalAmount currencyID="USD"': '25.00',
          'TaxTotalAmount currencyID="EUR"': '21.00',
          GrandTotalAmount: '121.00',
          DuePayableAmount: '121.00',
        },
        InvoiceReferencedDocument: { IssuerAssignedID: 'F-90', 'FormattedIssueDateTime/DateTimeString': '20260115' },
      },
    },
  },
});

const facturaeParty = (name: string, id: string) => ({
  'TaxIdentification/TaxIdentificationNumber': id,
  LegalEntity: { CorporateName: name, AddressInSpain: { Address: 'Mayor 1', Town: 'Soria', CountryCode: 'ESP' } },
});

export const facturaeTax = (code: string, rate: string, amount: string, more = {}) => ({
  TaxTypeCode: code,
  TaxRate: rate,
  'TaxableBase/TotalAmount': '100.00',
  'TaxAmount/TotalAmount': amount,
  ...more,
});

const facturae = xml({
  Facturae: {
    'FileHeader/InvoiceIssuerType': 'EM',
    Parties: {
      SellerParty: facturaeParty(seller, 'ESB00000018'),
      BuyerParty: facturaeParty('Café Sol', 'ESA00000026'),
    },
    'Invoices/Invoice': {
      InvoiceHeader: { InvoiceNumber: 'F-114', InvoiceDocumentType: 'FC', InvoiceClass: 'OO' },
      InvoiceIssueData: { IssueDate: '2026-02-28', InvoiceCurrencyCode: 'EUR', ReceiverTransactionReference: 'P-7' },
      'TaxesOutputs/Tax': facturaeTax('01', '21', '21.00'),
      InvoiceTotals: {
        TotalGrossAmount: '110.00',
        'GeneralDiscounts/Discount': { DiscountReason: 'Fiel', DiscountAmount: '10.00' },
        TotalGrossAmountBeforeTaxes: '100.00',
        TotalTaxOutputs: '21.00',
        InvoiceTotal: '121.00',
        TotalExecutableAmount: '121.00',
      },
      'Items/InvoiceLine': ITEMS.map(({ name, quantity, price, net }) => ({
        ItemDescription: name,
        Quantity: quantity,
        UnitOfMeasure: '01',
        UnitPriceWithoutTax: price,
        GrossAmount: net,
        'TaxesOutputs/Tax': { TaxTypeCode: '01', TaxRate: '21' },
      })),
      'PaymentDetails/Installment': {
        InstallmentDueDate: '2026-03-30',
        InstallmentAmount: '121.00',
        PaymentMeans: '04',
        'AccountToBeCredited/IBAN': iban,
        'AccountToBeDebited/IBAN': 'decoy',
      },
      AdditionalData: {
        'RelatedDocuments/Attachment': { AttachmentFormat: 'pdf', AttachmentEncoding: 'BASE64', AttachmentData: file },
        InvoiceAdditionalInformation: 'Gracias',
      },
    },
  },
});

const italianParty = (name: string, code: string) => ({
  DatiAnagrafici: { IdFiscaleIVA: { IdPaese: 'ES', IdCodice: code }, 'Anagrafica/Denominazione': name },
  Sede: { Indirizzo: 'Mayor', NumeroCivico: '1', Comune: 'Soria', Nazione: 'ES' },
});

const fatturapa = xml({
  FatturaElettronica: {
    FatturaElettronicaHeader: {
      CedentePrestatore: italianParty(seller, 'B00000018'),
      CessionarioCommittente: italianParty('Café Sol', 'A00000026'),
    },
    FatturaElettronicaBody: {
      DatiGenerali: {
        DatiGeneraliDocumento: {
          TipoDocumento: 'TD01',
          Divisa: 'EUR',
          Data: '2026-02-28',
          Numero: 'F-114',
          ScontoMaggiorazione: { Tipo: 'SC', Importo: '10.00' },
          ImportoTotaleDocumento: '121.00',
          Causale: 'Gracias',
        },
        'DatiOrdineAcquisto/IdDocumento': 'P-7',
        DatiFattureCollegate: { IdDocumento: 'F-90', Data: '2026-01-15' },
      },
      DatiBeniServizi: {
        DettaglioLinee: ITEMS.map(({ name, quantity, price, net }) => ({
          Descrizione: name,
          Quantita: quantity,
          UnitaMisura: 'C62',
          PrezzoUnitario: price,
          PrezzoTotale: net,
          AliquotaIVA: '21',
        })),
        DatiRiepilogo: { AliquotaIVA: '21', ImponibileImporto: '100.00', Imposta: '21.00' },
      },
      'DatiPagamento/DettaglioPagamento': {
        ModalitaPagamento: 'MP05',
        DataScadenzaPagamento: '2026-03-30',
        ImportoPagamento: '121.00',
        IBAN: iban,
      },
      Allegati: { NomeAttachment: 'horas', FormatoAttachment: 'PDF', Attachment: file },
    },
  },
});

const verifactu = xml({
  RegistroAlta: {
    IDFactura: { IDEmisorFactura: 'ESB00000018', NumSerieFactura: 'F-114', FechaExpedicionFactura: '28-02-2026' },
    NombreRazonEmisor: seller,
    TipoFactura: 'F1',
    DescripcionOperacion: 'Gracias',
    'Destinatarios/IDDestinatario': { NombreRazon: 'Café Sol', NIF: 'ESA00000026' },
    'Desglose/DetalleDesglose': {
      ClaveRegimen: '01',
      CalificacionOperacion: 'S1',
      TipoImpositivo: '21',
      BaseImponibleOimporteNoSujeto: '100.00',
      CuotaRepercutida: '21.00',
    },
    CuotaTotal: '21.00',
    ImporteTotal: '121.00',
  },
});

const ticketbai = xml({
  TicketBai: {
    Sujetos: {
      Emisor: { NIF: 'ESB00000018', ApellidosNombreRazonSocial: seller },
      'Destinatarios/IDDestinatario': { NIF: 'ESA00000026', ApellidosNombreRazonSocial: 'Café Sol' },
    },
    Factura: {
      CabeceraFactura: { NumFactura: 'F-114', FechaExpedicionFactura: '28-02-2026', FacturaSimplificada: 'N' },
      DatosFactura: {
        DescripcionFactura: 'Gracias',
        'DetallesFactura/IDDetalleFactura': [
          { DescripcionDetalle: 'Tablón', Cantidad: '10', ImporteUnitario: '8.00', ImporteTotal: '96.80' },
          { DescripcionDetalle: 'Porte', Cantidad: '1', ImporteUnitario: '30', Descuento: '10', ImporteTotal: '24.20' },
        ],
        ImporteTotalFactura: '121.00',
        'Claves/IDClave/ClaveRegimenIvaOpTrascendencia': '01',
      },
      'TipoDesglose/DesgloseFactura/Sujeta/NoExenta/DetalleNoExenta': {
        TipoNoExenta: 'S1',
        'DesgloseIVA/DetalleIVA': { BaseImponible: '100.00', TipoImpositivo: '21', CuotaImpuesto: '21.00' },
      },
    },
  },
});

const edifact = `UNA:+.? '
UNB+UNOC:3+8400000000017:14+8400000000024:14+260228:1200+1'
UNH+1+INVOIC:D:96A:UN:EAN008'
BGM+380+F-114+9'
DTM+137:20260228:102'
PAI+::42'
FTX+AAI+++Gracias'
RFF+ON:P-7'
RFF+IV:F-90'
DTM+171:20260115:102'
NAD+SU+8400000000017::9++${SELLER}+Mayor 1+Soria+++ES'
FII+RB+${iban}'
RFF+VA:ESB00000018'
NAD+BY+8400000000024::9++Café Sol+Mayor 1+Soria+++ES'
FII+PB+decoy'
RFF+VA:ESA00000026'
CUX+2:EUR:4'
PAT+1'
DTM+13:20260330:102'
ALC+A+Fiel'
MOA+8:10.00'
${ITEMS.map(
  ({ name, quantity, price, net }) => `LIN+1'
IMD+F++:::${name}'
QTY+47:${quantity}:C62'
MOA+203:${net}'
PRI+AAA:${price}'
TAX+7+VAT+++:::21+S'`,
).join('\n')}
UNS+S'
MOA+77:121.00'
MOA+79:110.00'
MOA+125:100.00'
MOA+176:21.00'
MOA+9:121.00'
TAX+7+VAT+++:::21+S'
MOA+125:100.00'
MOA+124:21.00'
UNT+41+1'
UNO+P1+1:horas+13:application/pdf+${file.length}'${file}UNP+${file.length}+P1'
UNZ+1+1'
`;

export const SALES = { facturae, verifactu, ubl, cii, ticketbai, fatturapa, edifact } satisfies Record<
  FormatName,
  string
>;
