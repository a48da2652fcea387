import { expect, test } from 'vitest';
import { emailAddressOf } from '../../src/base/email-address.js';

test('an address is one plain mailbox, trimmed and in lower case', () => {
  const others = ['', 'ana', 'a@b', 'Ana <a@b.es>', 'a@b.es, c@d.es', 'a@b.es\r\nBcc: c', 'a..b@c.es', '\u212a@b.es'];

  expect(emailAddressOf(" Ana.O'Neil+x@Example.ES\n")).toBe("ana.o'neil+x@example.es");
  expect([...others, `${'a'.repeat(65)}@b.es`].filter(emailAddressOf)).toEqual([]);
});
