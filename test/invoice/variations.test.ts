// What each format has besides the ordinary sale of whole.test.ts.
import { afterAll, describe, expect, test } from 'vitest';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { edit, facturaeTax, IBAN, readWhole, SALES, xml } from './whole-samples.js';

const reader = new InvoiceReader();
afterAll(() => reader.close());

const { facturae, verifactu, ubl, cii, ticketbai, fatturapa, edifact } = SALES;
const before = (start: string, tree: Parameters<typeof xml>[0]): [string, string] => [start, xml(tree) + start];
const ORIGINAL = { number: 'F-90', issueDate: '2026-01-15' };

/** Each variation is a correct invoice, so it has no finding either. */
function variations(list: Record<string, [sale: string, expected: object]>): void {
  test.each(Object.entries(list))('%s', async (_, [sale, expected]) => {
    expect(await readWhole(reader, sale)).toMatchObject({ mismatches: [], missing: [], ...expected });
  });
}

describe('Facturae', () => {
  const withTaxes = (taxes: ReturnType<typeof facturaeTax>[], tax: string, total: string) =>
    edit(
      facturae,
      [/<TaxesOutputs>.*?<\/TaxesOutputs>/s, xml({ 'TaxesOutputs/Tax': taxes })],
      [/(?<=<TotalTaxOutputs>)21.00/, tax],
      ['121.00', total],
    );
  const surcharge = (rate: string) => ({ EquivalenceSurcharge: rate, 'EquivalenceSurchargeAmount/TotalAmount': rate });
  const corrective = edit(
    facturae,
    before('</InvoiceHeader>', {
      Corrective: {
        InvoiceNumber: 'F-90',
        InvoiceSeriesCode: 'A',
        CorrectionMethod: '01',
        InvoiceIssueDate: '2026-01-15',
      },
    }),
  );

  variations({
    'a surcharge, unless it is zero': [
      withTaxes(
        [facturaeTax('01', '21', '21.00', surcharge('5.20')), facturaeTax('03', '7', '7.00', surcharge('0'))],
        '33.20',
        '133.20',
      ),
      {
        tax: '33.20',
        taxes: [{ type: 'vat' }, { type: 'surcharge', base: '100.00', amount: '5.20' }, { type: 'igic' }],
      },
    ],
    'income tax at a negative rate': [
      withTaxes([facturaeTax('01', '21', '21.00'), facturaeTax('04', '-15', '-15.00')], '6.00', '106.00'),
      { tax: '21.00', withheld: '15.00', gross: '121.00', withholdings: [{ rate: '15', amount: '15.00' }] },
    ],
    'a total before withholding': [
      edit(facturae, before('<InvoiceTotals>', { 'TaxesWithheld/Tax': facturaeTax('04', '15', '15.00') }), [
        '<TotalExecutableAmount>121',
        '<TotalExecutableAmount>106',
      ]),
      { withheld: '15.00', payable: '106.00' },
    ],
    'a guarantee and expenses': [
      edit(facturae, [
        '<TotalExecutableAmount>121',
        `${xml({ 'AmountsWithheld/WithholdingAmount': '5', TotalReimbursableExpenses: '30' })}<TotalExecutableAmount>146`,
      ]),
      { withheld: '0', gross: '121.00', totals: { retained: '5', expenses: '30' } },
    ],
    'an exemption': [
      edit(
        withTaxes([facturaeTax('01', '0', '0')], '0', '100.00'),
        before('<Quantity>', {
          SpecialTaxableEvent: { SpecialTaxableEventCode: '01', SpecialTaxableEventReason: 'Art. 20' },
        }),
      ),
      { taxes: [{ category: 'E', exemptionReason: 'Art. 20' }] },
    ],
    instalments: [facturae, { instalments: [{ dueDate: '2026-03-30', amount: '121.00', account: IBAN }] }],
    'a corrective in full': [
      corrective,
      {
        kind: 'credit_note',
        gross: '121.00',
        corrects: [{ ...ORIGINAL, series: 'A' }],
        correction: { method: 'substitution' },
      },
    ],
    'a refund that calls itself one': [
      corrective.replace(/\d+\.00/g, '-$&'),
      { gross: '-121.00', correction: { method: 'differences' } },
    ],
    'a copy': [edit(facturae, ['>OO<', '>CO<']), { mark: 'copy', kind: 'invoice' }],
    'issued by its buyer': [edit(facturae, ['>EM<', '>RE<']), { isSelfBilled: true }],
  });
});

describe('Verifactu', () => {
  variations({
    'a substitution': [
      edit(
        verifactu,
        ['>F1<', '>R1<'],
        before('<Desglose>', {
          TipoRectificativa: 'S',
          'FacturasRectificadas/IDFacturaRectificada': {
            NumSerieFactura: 'F-90',
            FechaExpedicionFactura: '15-01-2026',
          },
          ImporteRectificacion: { BaseRectificada: '200', CuotaRectificada: '42' },
        }),
      ),
      {
        gross: '121.00',
        corrects: [ORIGINAL],
        correction: { method: 'substitution', code: 'R1', replacedNet: '200', replacedTax: '42' },
      },
    ],
    'an exempt row': [
      edit(
        verifactu,
        ['121.00', '171.00'],
        before('</Desglose>', { DetalleDesglose: { OperacionExenta: 'E5', BaseImponibleOimporteNoSujeto: '50' } }),
      ),
      {
        net: '150.00',
        taxes: [
          { code: 'S1', regime: '01' },
          { rate: null, amount: '0', code: 'E5', category: 'K' },
        ],
      },
    ],
    'an amended record': [edit(verifactu, before('<TipoFactura>', { Subsanacion: 'S' })), { isAmendment: true }],
    'issued by its buyer': [
      edit(verifactu, before('<Desglose>', { EmitidaPorTerceroODestinatario: 'D' })),
      { isSelfBilled: true },
    ],
  });
});

describe('TicketBAI', () => {
  const name = { SerieFactura: 'A', NumFactura: 'F-90', FechaExpedicionFactura: '15-01-2026' };

  variations({
    lines: [ticketbai, { lines: [{ net: '80.00' }, { net: '20.00', adjustments: [{ amount: '10' }] }] }],
    'a withholding': [
      edit(ticketbai, before('<Claves>', { RetencionSoportada: '15.00' })),
      { withheld: '15.00', gross: '121.00' },
    ],
    'goods for a foreigner': [
      edit(
        ticketbai,
        ['<DesgloseFactura>', '<DesgloseTipoOperacion><Entrega>'],
        ['</DesgloseFactura>', '</Entrega></DesgloseTipoOperacion>'],
      ),
      { net: '100.00', taxes: [{ code: 'S1', regime: '01' }] },
    ],
    'a corrective': [
      edit(
        ticketbai,
        before('</CabeceraFactura>', {
          FacturaRectificativa: { Codigo: 'R4', Tipo: 'I' },
          'FacturasRectificadasSustituidas/IDFacturaRectificadaSustituida': name,
        }),
      ),
      {
        kind: 'credit_note',
        corrects: [{ ...ORIGINAL, series: 'A' }],
        correction: { method: 'differences', code: 'R4' },
      },
    ],
    'an amended record': [edit(ticketbai, ['TicketBai>', 'SubsanacionModificacionTicketBAI>']), { isAmendment: true }],
    'a cancellation': [
      xml({ 'AnulaTicketBai/IDFactura': { 'Emisor/NIF': 'B00000018', CabeceraFactura: name } }),
      { kind: 'cancellation', ...ORIGINAL, series: 'A', sellerTaxId: 'B00000018', net: null, withheld: null },
    ],
  });
});

describe('UBL', () => {
  const rooted = (root: string) => edit(ubl, [/(?<=<\/?)Invoice>/g, `${root}>`], [/<InvoiceTypeCode>.*/, '']);
  const identified = (identifier: Parameters<typeof xml>[0]) =>
    edit(ubl, ['ESA00000026', 'N/A'], before('</Party></AccountingCustomerParty>', identifier));

  variations({
    'a debit note': [
      edit(
        rooted('DebitNote'),
        ['InvoiceLine', 'DebitNoteLine'],
        ['InvoicedQ', 'DebitedQ'],
        ['LegalMon', 'RequestedMon'],
      ),
      { kind: 'invoice', total: '121.00', gross: '121.00', lines: [{ quantity: '10' }, {}] },
    ],
    'a freight invoice': [rooted('FreightInvoice'), { gross: '121.00', isSelfBilled: false }],
    'a self-billed invoice': [rooted('SelfBilledInvoice'), { gross: '121.00', isSelfBilled: true }],
    'a self-billed credit note': [
      rooted('SelfBilledCreditNote'),
      { kind: 'credit_note', gross: '-121.00', isSelfBilled: true },
    ],
    'type 389': [edit(ubl, ['>380<', '>389<']), { kind: 'invoice', isSelfBilled: true }],
    'a proforma': [edit(ubl, ['>380<', '>325<']), { mark: 'proforma' }],
    'no total or currency': [
      edit(
        ubl,
        [/<(TaxInclusiveAmount|DocumentCurrencyCode)>.*/g, ''],
        ['<PayableAmount>', '<PayableAmount currencyID="EUR">'],
      ),
      { total: '121.00', currency: 'EUR', tax: '21.00' },
    ],
    'no total, after an advance': [
      edit(ubl, [/<TaxInclusiveAmount>.*/, xml({ PrepaidAmount: '21.00' })], ['>121.00', '>100.00']),
      { total: null, gross: '121.00', payable: '100.00' },
    ],
    'only lines and a payable amount': [edit(ubl, [/<Tax(In|Ex)clusiveAmount>.*/g, '']), { net: '100.00' }],
    'the Danish net amount': [
      edit(ubl, ['urn:cen.eu:en16931:2017', 'OIOUBL-2.02'], ['<TaxExclusiveAmount>100', '<TaxExclusiveAmount>21']),
      { net: '100.00' },
    ],
    'a tax total that is repeated': [edit(ubl, ['"USD">25', '"EUR">21']), { tax: '21.00', taxes: [{ rate: '21' }] }],
    'a withholding': [
      edit(
        ubl,
        before('<LegalMonetaryTotal>', {
          WithholdingTaxTotal: { TaxAmount: '15.00', TaxSubtotal: { TaxAmount: '15.00', 'TaxCategory/Percent': '15' } },
        }),
        ['<PayableAmount>121', '<PayableAmount>106'],
      ),
      { withheld: '15.00', withholdings: [{ rate: '15', base: null, amount: '15.00' }] },
    ],
    IGIC: [edit(ubl, ['>S<', '>L<']), { taxes: [{ type: 'igic' }] }],
    'a tax id as an endpoint': [identified({ 'EndpointID schemeID="9920"': 'ESA1' }), { buyerTaxId: 'ESA1' }],
    'a tax id as an identifier': [
      identified({ 'PartyIdentification/ID schemeID="NL:VAT"': 'NL1' }),
      { buyerTaxId: 'NL1' },
    ],
    'a location number, which is no tax id': [identified({ 'EndpointID schemeID="0088"': '84' }), { buyerTaxId: null }],
  });
});

describe('CII', () => {
  const zugferd1 = edit(
    cii,
    ['CrossIndustryInvoice', 'CrossIndustryDocument'],
    ['ExchangedDocument', 'HeaderExchangedDocument'],
    ['SupplyChainTradeTransaction', 'SpecifiedSupplyChainTradeTransaction'],
    [/(?<=Applicable)Header|(?<=Specified)Line/g, 'SupplyChain'],
    [/(Header|Line)(?=MonetarySummation)|Rate(?=Applicable)|IssuerAssigned/g, ''],
  );

  test('ZUGFeRD 1 gives what its successor does', async () => {
    expect(await readWhole(reader, zugferd1)).toEqual(await readWhole(reader, cii));
  });

  variations({
    'a line that groups others': [
      edit(
        cii,
        before('<ApplicableHeaderTradeAgreement>', {
          IncludedSupplyChainTradeLineItem: {
            'AssociatedDocumentLineDocument/LineStatusReasonCode': 'GROUP',
            'SpecifiedLineTradeSettlement/SpecifiedTradeSettlementLineMonetarySummation/LineTotalAmount': '110.00',
          },
        }),
      ),
      { lines: { length: 3 } },
    ],
    'a tax id as an endpoint': [
      edit(
        cii,
        ['ESA00000026', '-'],
        before('</BuyerTradeParty>', { 'URIUniversalCommunication/URIID schemeID="9930"': 'DE1' }),
      ),
      { buyerTaxId: 'DE1' },
    ],
  });
});

describe('FatturaPA', () => {
  variations({
    'a withholding': [
      edit(fatturapa, before('<Causale>', { DatiRitenuta: { ImportoRitenuta: '20.00', AliquotaRitenuta: '20.00' } })),
      { withheld: '20.00', gross: '121.00' },
    ],
    'a debited account': [edit(fatturapa, ['MP05', 'MP19']), { paymentMethod: 'direct_debit', accounts: [] }],
    'a reverse charge that the buyer writes': [edit(fatturapa, ['TD01', 'TD17']), { isSelfBilled: true }],
    'a simplified invoice to a person': [
      xml({
        FatturaElettronicaSemplificata: {
          FatturaElettronicaHeader: {
            CedentePrestatore: {
              IdFiscaleIVA: { IdPaese: 'IT', IdCodice: '01234567897' },
              Nome: 'Ada',
              Cognome: 'Neri',
            },
            'CessionarioCommittente/IdentificativiFiscali/CodiceFiscale': 'RSSMRA80A01H501U',
          },
          FatturaElettronicaBody: {
            'DatiGenerali/DatiGeneraliDocumento': { TipoDocumento: 'TD07', Data: '2026-02-28', Numero: '7' },
            DatiBeniServizi: { Descrizione: 'Pranzo', Importo: '25.00', 'DatiIVA/Aliquota': '10.00' },
          },
        },
      }),
      {
        sellerName: 'Ada Neri',
        sellerTaxId: 'IT01234567897',
        buyerTaxId: 'RSSMRA80A01H501U',
        net: '22.73',
        gross: '25.00',
      },
    ],
  });
});

describe('EDIFACT', () => {
  variations({
    "EN 16931's qualifiers": [
      edit(
        edifact,
        ['MOA+77', 'MOA+388'],
        [/MOA\+125/, 'MOA+389'],
        ['NAD+SU', "FTX+DOC+++urn?:cen.eu?:en16931?:2017'NAD+SE"],
        ['Sol+', 'Sol:Solete+'],
      ),
      { total: '121.00', net: '100.00', buyerName: 'Café Sol', notes: ['Gracias'] },
    ],
    'a surcharge and a withholding, as in Spain': [
      edit(
        edifact,
        [/MOA\+(77|176|9):.*\n/g, ''],
        ['UNT+', "TAX+7+RE+++:::5,2'MOA+176:5,20'MOA+125:100'TAX+7+RET+++:::15'MOA+176:15'MOA+139:111,20'UNT+"],
      ),
      { total: '111.20', tax: '26.20', withheld: '15', taxes: [{ type: 'vat' }, { type: 'surcharge', rate: '5.2' }] },
    ],
    'a deposit outside the tax': [
      edit(edifact, ['121.00', '126.00'], ['110.00', '115.00'], ['203:30.00', '203:35.00']),
      { net: '105.00', gross: '126.00' },
    ],
    'a tax id under another role': [
      edit(edifact, ['RFF+VA:ESA', "NAD+IV+8400000000031::9'RFF+VA:ESA"]),
      { buyerName: 'Café Sol', buyerTaxId: 'ESA00000026' },
    ],
    'a year of two digits': [edit(edifact, ['20260228:102', '260228:101']), { issueDate: '2026-02-28' }],
    'a copy': [edit(edifact, ['F-114+9', 'F-114+31']), { mark: 'copy' }],
    'a cancellation': [edit(edifact, ['F-114+9', 'F-114+1']), { kind: 'cancellation', gross: null }],
  });
});
