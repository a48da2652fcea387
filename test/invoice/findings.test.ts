import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { negate, readDecimal, sum } from '../../src/invoice/model/decimal.js';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { read } from './samples.js';
import { edit, SALES, xml } from './whole-samples.js';

const reader = new InvoiceReader();
afterAll(() => reader.close());

const { facturae, verifactu, ubl, cii, ticketbai, fatturapa, edifact } = SALES;
const factsOf = async (content: string) => (await read(reader, content)).facts[0];
const figuresOf = async (content: string) => (await factsOf(content))?.mismatches.map(({ figure }) => figure);
const without = (name: string): [RegExp, string] => [new RegExp(`<${name}>.*?</${name}>`, 's'), ''];
const cents = (amount: bigint) =>
  `${amount < 0 ? '-' : ''}${String(amount < 0 ? -amount : amount)
    .padStart(3, '0')
    .replace(/..$/, '.$&')}`;

describe('totals that disagree', () => {
  test.each(Object.entries(SALES))('in %s, a total is wrong by a euro and not by a cent', async (_, sale) => {
    expect((await factsOf(edit(sale, ['121.00', '122.00'])))?.mismatches).toContainEqual({
      figure: 'total',
      stated: '122.00',
      computed: '121.00',
      rate: null,
    });
    expect(await figuresOf(edit(sale, ['121.00', '121.01']))).toEqual([]);
  });

  test.each(Object.entries(SALES))('in %s, a row that does not follow from its rate', async (_, sale) => {
    expect((await factsOf(edit(sale, [/(?<=>|:::)21(?=[<+])/g, '10'])))?.mismatches).toEqual([
      { figure: 'tax_row', stated: '21.00', computed: '10.00', rate: '10' },
    ]);
  });

  test.each([
    ['lines', edit(ubl, ['80.00', '90.00'])],
    ['lines', edit(cii, ['80.00', '90.00'])],
    ['lines', edit(facturae, ['80.00', '90.00'])],
    ['lines', edit(edifact, ['80.00', '90.00'])],
    ['lines', edit(ticketbai, ['96.80', '97.80'])],
    ['net', edit(fatturapa, ['80.00', '95.00'])],
    ['net', edit(facturae, ['>10.00', '>15.00'])],
    ['discounts', edit(ubl, ['<Amount>10.00', '<Amount>15.00'])],
    ['bases', edit(cii, ['<BasisAmount>100.00', '<BasisAmount>101.00'])],
    ['tax', edit(verifactu, ['<CuotaTotal>21.00', '<CuotaTotal>31.00'])],
    ['payable', edit(ubl, ['<PayableAmount>121.00', '<PayableAmount>221.00'])],
    ['payable', edit(facturae, ['<TotalExecutableAmount>121.00', '<TotalExecutableAmount>221.00'])],
  ])('only %s (%#)', async (figure, sale) => expect(await figuresOf(sale)).toEqual([figure]));

  const payable = (before: string, amount: string) =>
    edit(ubl, ['<PayableAmount>121.00', `${before}<PayableAmount>${amount}`]);
  const untaxed = edit(ubl, ['>21.00<', '>0.00<'], ['121.00', '100.00'], ['>S<', '>AE<']);
  const minimum = edit(cii, [/<LineTotalAmount>110.00<\/\w+>/, ''], ['<DuePayableAmount>121', '<DuePayableAmount>21']);

  test.each(
    Object.entries({
      'an advance': payable(xml({ PrepaidAmount: '21.00' }), '100.00'),
      'stated rounding': payable(xml({ PayableRoundingAmount: '-0.90' }), '120.10'),
      'nothing left to pay': payable('', '0.00'),
      'a rate that is named and not charged': untaxed,
      "a third party's amount in XRechnung": edit(payable('', '131.00'), [
        '<AllowanceCharge>',
        `${xml({ 'PrepaidPayment/PaidAmount': '10.00' })}<AllowanceCharge>`,
      ]),
      'an advance that the MINIMUM profile cannot state': minimum,
      'yen, which have no cents': edit(ubl, ['EUR', 'JPY'], ['121.00', '122']),
      'tax on a margin': edit(verifactu, ['<ClaveRegimen>01', '<ClaveRegimen>03'], ['121.00', '900.00']),
      'stamp duty': edit(
        fatturapa,
        ['121.00', '123.00'],
        ['<Causale>', `${xml({ 'DatiBollo/ImportoBollo': '2.00' })}<Causale>`],
      ),
      'split payment': edit(
        fatturapa,
        ['121.00', '100.00'],
        ['</Imposta>', `</Imposta>${xml({ EsigibilitaIVA: 'S' })}`],
      ),
    }),
  )('not for %s', async (_, sale) => expect(await figuresOf(sale)).toEqual([]));

  test('never when each line has its tax rounded', async () => {
    const amounts = fc.array(fc.bigInt(-5000n, 500_000n), { minLength: 1, maxLength: 300, size: 'max' });

    await fc.assert(
      fc.asyncProperty(amounts, async (lines) => {
        const net = lines.reduce((total, line) => total + line);
        const tax = lines.reduce((total, line) => total + BigInt(Math.round(Number(line) * 0.21)), 0n);
        const sale = edit(
          ubl,
          [
            /<InvoiceLine>.*<\/InvoiceLine>/s,
            xml({ InvoiceLine: [1000n, ...lines].map((line) => ({ LineExtensionAmount: cents(line) })) }),
          ],
          [/(?<=<LegalMonetaryTotal><LineExtensionAmount>)110.00/, cents(net + 1000n)],
          [/(?<=(Taxable|TaxExclusive)Amount>)100.00/g, cents(net)],
          [/(?<=(Payable|TaxInclusive)Amount>)121.00/g, cents(net + tax)],
          [/(?<=<TaxAmount[^>]*>)21.00/g, cents(tax)],
        );

        expect(await figuresOf(sale)).toEqual([]);
      }),
      { seed: 7, numRuns: 40 },
    );
  });
});

test.each([
  [['number', 'issueDate'], edit(ubl, ['>F-114<', '><'], ['2026-02-28', '2026-02-30'])],
  [['total'], edit(ubl, without('LegalMonetaryTotal'))],
  [['total'], edit(facturae, ['<InvoiceTotal>121.00', '<InvoiceTotal>pendiente'])],
  [['seller'], edit(cii, without('SellerTradeParty'))],
  [['buyer'], edit(verifactu, without('Destinatarios'))],
  [[], edit(verifactu, without('Destinatarios'), ['>F1<', '>F2<'])],
  [[], edit(ticketbai, without('Destinatarios'), ['>N<', '>S<'])],
  [[], edit(facturae, without('BuyerParty'), ['>FC<', '>FA<'])],
  [[], edit(fatturapa, without('ImportoTotaleDocumento'))],
  [[], edit(ubl, without('PartyTaxScheme'))],
])('missing: %j (%#)', async (missing, sale) => expect(await factsOf(sale)).toMatchObject({ missing }));

describe('decimals', () => {
  test.each([
    ['+007.50', '7.50'],
    ['.5', '0.5'],
    ['12.', '12'],
    ['-0.00', '0.00'],
    ['1210,50', '1210.50'],
    ['1.21E7', '12100000'],
    ...['1,210', '1.210,50', '1 210', '12 €', '-', '.', 'NaN', '1e99', '9'.repeat(19)].map((text) => [text, null]),
  ])('%j is %j', (text, value) => expect(readDecimal(text ?? null)).toBe(value));

  test('add up exactly, and to nothing with their opposites', () => {
    fc.assert(
      fc.property(fc.array(fc.bigInt(-(10n ** 19n), 10n ** 19n), { minLength: 1 }), (amounts) => {
        const terms = amounts.map(cents);

        expect(sum(terms.map(readDecimal))).toBe(cents(amounts.reduce((total, amount) => total + amount)));
        expect(sum([...terms, negate(sum(terms))])).toBe('0.00');
      }),
      { seed: 7 },
    );
  });
});
