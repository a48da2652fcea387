import { existsSync, readFileSync } from 'node:fs';
import readWorkbook from 'read-excel-file/node';
import { expect, test } from 'vitest';
import { sharedGateway } from '../../support/fixtures.js';
import { invoicePath, invoicesOf } from '../../support/register.js';
import { requires } from '../../support/requires.js';

const SHARED = new URL('../../../../shared/', import.meta.url);
const cents = (amount) => Math.round(Number(amount) * 100);
const total = (items, amountOf) => items.reduce((sum, item) => sum + cents(amountOf(item)), 0);

/** Each rate's base and VAT in cents, without the rates that come to nothing. */
function byRate(rows) {
  const rates = [...new Set<number>(rows.map(({ rate }) => Number(rate)))].sort((first, second) => first - second);
  const ofRate = (rate, name) =>
    total(
      rows.filter((row) => Number(row.rate) === rate),
      (row) => row[name],
    );

  return rates
    .map((rate) => [rate, ofRate(rate, 'base'), ofRate(rate, 'amount')])
    .filter(([, base, tax]) => base !== 0 || tax !== 0);
}

if (requires('public invoices', existsSync(new URL('whole/', SHARED)), 'the samples are not beside the repository')) {
  const site = await sharedGateway();
  const api = await site.tenant();
  const files = Object.entries<{ net: string | null; tax: string; taxes: { type: string }[] }[]>(
    JSON.parse(readFileSync(new URL('whole/expected.json', SHARED), 'utf8')),
  );

  test.each(files)(
    'the sums and the book of %s agree with the figures that were derived apart from Valija',
    async (file, invoices) => {
      const company = await site.company({ name: file }, api);
      const document = await company.upload(readFileSync(new URL(`invoices/${file}`, SHARED)), 'direction=inbound');
      const counted = invoices.filter(
        (_, index) => document.invoices[index].mark === null && document.invoices[index].kind !== 'cancellation',
      );

      // Each is booked alone, as it stands.
      for (const index of invoices.keys())
        await api.put(`${invoicePath(document, index)}/book`, {
          exchangeRate: '1',
          isSubstitute: false,
          period: { year: 2026, quarter: 1 },
        });

      const { sums } = await invoicesOf(company);
      const { bytes } = await api.attempt('GET', `/v1/exports/books?companyId=${company.id}&year=2026&quarter=1`);
      const rows = (await readWorkbook(bytes))[1].data
        .slice(3)
        .map((cells) => ({ base: cells[26], rate: cells[27], amount: cells[28] }));
      const stated = counted.flatMap(({ taxes }) => taxes);

      // The figures leave a value out where the file contradicts itself.
      for (const name of ['net', 'tax'].filter((each) => each in invoices[0]))
        expect(total(sums, (sum) => sum[name])).toBe(total(counted, (invoice) => invoice[name]));

      if (stated.length > 0 && stated.every(({ type }) => type === 'vat' || type === 'surcharge'))
        expect(byRate(rows)).toEqual(byRate(stated.filter(({ type }) => type === 'vat')));
      else expect(total(rows, ({ base }) => base)).toBe(total(counted, ({ net }) => net));
    },
  );
}
