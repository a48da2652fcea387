// The VAT books: settings, choices for an invoice, reception numbers, and a closed quarter.
import { pathOf } from '../../support/pairing.js';
import { invoicePath, ubl } from '../../support/register.js';
import type { Firm } from './firm.js';
import type { Studio } from './studio.js';

const QUARTER = { year: 2025, quarter: 4 };

export async function recordBooks(studio: Studio, { owner, bruno, keep }: Firm) {
  const entry = await closeQuarter(studio, owner, bruno);

  // A later version may have more doubts, and the test's own restore is one more.
  keep(
    [`${pathOf(bruno)}/book-settings`, `${pathOf(bruno)}/book?${new URLSearchParams(QUARTER)}`, entry],
    ['doubts', 'restore'],
  );
}

/** Closes a quarter with one purchase, and returns the path of that purchase's entry. */
export async function closeQuarter(studio: Studio, owner, company): Promise<string> {
  const buyer = await owner.get(pathOf(company));
  const purchase = await company.upload(ubl({ number: 'B-1', date: '2025-11-20', buyer }), 'filename=B-1.xml');
  const entry = `${invoicePath(purchase)}/book`;

  await studio.drained();
  await owner.put(`${pathOf(company)}/book-settings`, { deductiblePercent: '80' });
  await owner.put(entry, { period: QUARTER, receivedOn: '2025-11-21', deductiblePercent: '50' });
  await owner.post(`${pathOf(company)}/close-quarter`, QUARTER);

  return entry;
}
