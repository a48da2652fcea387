import { expect, test } from 'vitest';
import { readMail } from '../../src/mail/index.js';
import { filePart, multipart, part, rawMail } from '../support/raw-mail.js';

const ID = '<s3cret@valija.test>';
const DAEMON = { From: 'Mail Delivery System <MAILER-DAEMON@mx.test>' };
const OURS = rawMail({ headers: { 'Message-ID': ID }, parts: [filePart('ours.xml', 'x')] }).toString();

const report = (...blocks) =>
  rawMail({
    headers: DAEMON,
    body: multipart('report; report-type=delivery-status', [
      part({}, 'Your mail could not be delivered.'),
      part({ 'Content-Type': 'message/delivery-status' }, ['Reporting-MTA: dns; mx.test', ...blocks].join('\r\n\r\n')),
      part({ 'Content-Type': 'message/rfc822' }, OURS),
    ]),
  });
const DELAYED = 'Final-Recipient: rfc822; slow@buyer.test\r\nAction: delayed\r\nStatus: 4.4.1';
const FAILED =
  'Final-Recipient: rfc822;Bo@buyer.test\r\nAction: Failed\r\nStatus: 5.1.1\r\nDiagnostic-Code: smtp; 550 No\r\n such user';

test.each([
  ['a standard report', report(DELAYED, FAILED), '550 No such user'],
  [
    "Exim's",
    rawMail({
      headers: { ...DAEMON, 'X-Failed-Recipients': 'bo@buyer.test' },
      text: `This is a permanent error. These failed:\n\n  bo@buyer.test\n    host mx [10.5.2.3]:\n    550 5.1.1 Unknown\n\n------ This is a copy of the message. ------\n\n${OURS}`,
    }),
    'host mx [10.5.2.3]: 550 5.1.1 Unknown',
  ],
  [
    "qmail's",
    rawMail({
      headers: DAEMON,
      text: `This is a permanent error; I've given up.\n\n<bo@buyer.test>:\nNo mailbox here. (#5.1.1)\n\n--- Below this line is a copy of the message.\n\n${OURS}`,
    }),
    'No mailbox here. (#5.1.1)',
  ],
])('%s is a bounce', async (_name, mail, words) => {
  expect(await readMail(mail)).toMatchObject({
    bounce: { recipient: 'bo@buyer.test', status: '5.1.1', words, quoted: expect.stringContaining(ID) },
    isAutomatic: true,
    attachments: [],
  });
});

test('a notice of delay is no bounce, and does not hand our own invoice back', async () => {
  const prose = rawMail({ headers: DAEMON, text: `It could not be delivered so far, and will be retried.\n${ID}` });

  expect(await readMail(report(DELAYED))).toMatchObject({ bounce: undefined, attachments: [], isAutomatic: true });
  expect((await readMail(prose)).bounce).toBeUndefined();
});

test("an out-of-office reply, a person's reply and a forwarded bounce are no bounces", async () => {
  const text = 'The goods could not be delivered: 550 5.1.1';
  const away = { 'In-Reply-To': ID, 'Return-Path': '<>', 'Auto-Submitted': 'auto-replied' };
  const parts = [part({ 'Content-Type': 'message/rfc822' }, report(FAILED).toString())];

  expect(await readMail(rawMail({ headers: away, text }))).toMatchObject({ bounce: undefined, isAutomatic: true });
  expect(await readMail(rawMail({ headers: { 'In-Reply-To': ID }, text, parts }))).toMatchObject({
    bounce: undefined,
    isAutomatic: false,
  });
});
