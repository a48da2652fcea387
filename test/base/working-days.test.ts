import { expect, test } from 'vitest';
import { addWorkingDays, lastDayToReport } from '../../src/base/calendar/working-days.js';

test.each([
  ['a Monday', '2026-03-09', '2026-03-13'],
  ['a Saturday', '2026-03-14', '2026-03-19'],
  ['Good Friday, and not Maundy Thursday', '2026-03-31', '2026-04-07'],
  ['New Year and Epiphany', '2026-12-30', '2027-01-07'],
  ['the 8th of December', '2026-12-04', '2026-12-11'],
])('the four days to report, across %s', (_, effectiveOn, last) => {
  expect(lastDayToReport(effectiveOn, [])).toBe(last);
});

test("a tenant's own holidays do not count", () => {
  expect(lastDayToReport('2026-03-31', ['2026-04-02', '2026-04-06'])).toBe('2026-04-09');
});

test.each(['2008-03-20', '2024-03-28', '2025-04-17', '2027-03-25', '2038-04-22', '2049-04-15', '2076-04-16'])(
  'the day after %s is Good Friday',
  (thursday) => expect(new Date(addWorkingDays(thursday, 1, [])).getUTCDay()).toBe(1),
);
