import { expect, test } from 'vitest';
import { isFromProved, MICROSOFT_AUTHSERV_ID, readMailHeaders } from '../../src/mail/index.js';
import { rawMail } from '../support/raw-mail.js';

const GOOGLE = 'mx.google.com';
const PASS = 'dmarc=pass header.from=seller.test';
const FAIL = 'dmarc=fail header.from=seller.test';
const UNNAMED = 'spf=pass (sender IP is 192.0.2.1)\r\n smtp.mailfrom=seller.test; firm.test; dkim=none header.d=none';

const read = (results, From = 'ana@seller.test') =>
  readMailHeaders(
    rawMail({ headers: { From, 'Authentication-Results': results.join('\r\nAuthentication-Results: ') } }),
  );

test.each([
  [GOOGLE, [`${GOOGLE};\r\n arc=pass (i=1 dmarc=pass);\r\n dmarc=pass (p=REJECT dis=NONE) header.from=Seller.test`]],
  ['MX.firm.test', ['filter.test; dkim=none', 'mx.firm.test 1; dmarc=pass header.from="seller.test"']],
  [MICROSOFT_AUTHSERV_ID, [`${UNNAMED};dmarc=pass action=none header.from=seller.test;compauth=pass reason=100`]],
  [MICROSOFT_AUTHSERV_ID, [`mx.microsoft.com 1; ${UNNAMED};${PASS};`]],
])('%s proves the From with %j', async (id, results) => {
  expect(isFromProved(await read(results), id)).toBe(true);
});

test.each([
  [undefined, [`${GOOGLE}; ${PASS}`]],
  ['', [`; ${PASS}`]],
  [GOOGLE, [`${GOOGLE}.evil.test; ${PASS}`]],
  [GOOGLE, [`${GOOGLE}; ${FAIL}`, `${GOOGLE}; ${PASS}`]],
  [GOOGLE, [`${GOOGLE}; spf=none (unclosed`, `${GOOGLE}; ${PASS}`]],
  [GOOGLE, [`${GOOGLE}; ${PASS}; ${FAIL}`]],
  [GOOGLE, [`${GOOGLE}; dmarc=pass header.from=ller.test`]],
  [GOOGLE, [`${GOOGLE}; dmarc=pass header.from=test`]],
  [GOOGLE, [`${GOOGLE}; spf=pass (x; ${PASS} )`]],
  [GOOGLE, [`${GOOGLE}; spf=pass smtp.mailfrom="x; ${PASS} "@evil.test`]],
  [GOOGLE, [`${GOOGLE}; spf=pass (domain of "x); ${PASS}; ("@evil.test)`]],
  [GOOGLE, [`${UNNAMED};${PASS}`]],
  [MICROSOFT_AUTHSERV_ID, [`${UNNAMED};dmarc=bestguesspass header.from=seller.test`]],
  [MICROSOFT_AUTHSERV_ID, [`${UNNAMED};${FAIL}`, `mx.microsoft.com 1; ${PASS}`]],
  [MICROSOFT_AUTHSERV_ID, [`other.test; ${FAIL}`, `${UNNAMED};${PASS}`]],
])('%s proves nothing with %j', async (id, results) => {
  expect(isFromProved(await read(results), id)).toBe(false);
});

test.each([
  ['"Ana <x>, S.L." <ana@mail.seller.test>', true],
  ['ana@seller.test, eve@evil.test', false],
  ['<ana@seller.test> <eve@evil.test>', false],
  ['ana@seller.test\r\nFrom: eve@evil.test', false],
  ['ana@seller.test\r\nFrom : eve@evil.test', false],
  ['"ana@seller.test" <eve@evil.test>', false],
])('a pass proves the From %j: %s', async (from, isProved) => {
  expect(isFromProved(await read([`${GOOGLE}; ${PASS}`], from), GOOGLE)).toBe(isProved);
});

test('the topmost name is there to be suggested', async () => {
  expect((await read([`${GOOGLE}; none`, 'other.test; none'])).authservId).toBe(GOOGLE);
  expect((await read([UNNAMED])).authservId).toBe(MICROSOFT_AUTHSERV_ID);
  expect((await readMailHeaders(rawMail())).authservId).toBeUndefined();
});
