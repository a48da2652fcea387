import { expect, test } from 'vitest';
import { isTimeZone, TimeZone } from '../../src/base/calendar/time-zone.js';

test.each([
  ['UTC', '2026-10-01', '2026-10-01T00:00:00.000Z', '2026-10-01T23:59:59.999Z'],
  ['Europe/Madrid', '2026-03-29', '2026-03-28T23:00:00.000Z', '2026-03-29T21:59:59.999Z'],
  ['Europe/Madrid', '2026-10-25', '2026-10-24T22:00:00.000Z', '2026-10-25T22:59:59.999Z'],
  ['America/Santiago', '2024-09-08', '2024-09-08T04:00:00.000Z', '2024-09-09T02:59:59.999Z'],
  ['America/St_Johns', '2026-01-01', '2026-01-01T03:30:00.000Z', '2026-01-02T03:29:59.999Z'],
  ['Pacific/Kiritimati', '9999-12-31', '9999-12-30T10:00:00.000Z', '9999-12-31T09:59:59.999Z'],
])('in %s, %s runs from %s to %s', (name, day, start, end) => {
  const zone = new TimeZone(name);

  expect([zone.startOf(day).toISOString(), zone.endOf(day).toISOString()]).toEqual([start, end]);
  expect([start, end].map((time) => zone.dayAt(new Date(time)))).toEqual([day, day]);
});

test('only the name of a zone is a zone', () => {
  expect(['Asia/Kolkata', 'Etc/GMT+1', 'Madrid', '+01:00', ''].filter(isTimeZone)).toEqual([
    'Asia/Kolkata',
    'Etc/GMT+1',
  ]);
});
