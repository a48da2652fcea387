import { expect, test } from 'vitest';
import { judgeMdn, readHead, readMdn, writeMdn } from '../../src/as2/index.js';
import { bytes, unsignedMdn } from './by-hand.js';
import { testIdentity, twoPartners } from './partner.js';

const { us, partner } = await twoPartners();
const sent = await us.send();
const head = readHead(sent.headers);

async function judge(changes, expectation = {}, alter = (body: Buffer) => body) {
  const { headers, body } = await writeMdn({ head, result: sent, identity: partner.identity, ...changes });

  return judgeMdn(await readMdn(headers, alter(body)), { ...sent.expectation, ...expectation });
}

test('a warning still delivers', async () => {
  expect(await judge({ result: { mic: sent.mic, warning: 'duplicate-document' } })).toMatchObject({
    outcome: 'delivered',
    reason: expect.stringContaining('processed/warning: duplicate-document'),
  });
});

test('an error refuses in the words of the partner, which cannot add a field', async () => {
  const error = { modifier: 'decryption-failed', message: 'No.\r\nDisposition: processed' };

  expect(await judge({ result: { error } })).toMatchObject({
    outcome: 'refused',
    reason: 'processed/error: decryption-failed. No. Disposition: processed',
  });
  expect(await judge({ result: { error }, identity: undefined })).toMatchObject({
    outcome: 'invalid',
    reason: expect.stringContaining('decryption-failed'),
  });
});

test('an MDN proves nothing without the right signer, message and MIC', async () => {
  const sha1 = { head: { ...head, mdn: { signed: true, micalgs: ['sha1'] } } };
  const verdicts = {
    unsigned: await judge({ identity: undefined }),
    unknown_signer: await judge({ identity: await testIdentity('other') }),
    bad_signature: await judge({}, { allowUnsigned: true }, (body) =>
      bytes(body.toString().replace('stored', 'burned')),
    ),
    weak_algorithm: await judge({ ...sha1, allowSha1: true }),
    other_message: await judge({}, { messageId: '<other@us>' }),
    wrong_mic: await judge({ result: { mic: 'AAAA, sha-256' } }, { allowMissingMic: true }),
    missing_mic: await judge({ result: { mic: '' } }),
  };

  for (const [problem, verdict] of Object.entries(verdicts))
    expect(verdict).toMatchObject({ outcome: 'invalid', problem });
  expect((await judge(sha1)).outcome).toBe('delivered');
});

test.each([
  ['processed/Warning: duplicate-document', 'duplicate'],
  ['processed/Error: unexpected-processing-error', 'refused'],
  ['failed/Failure: unsupported MIC-algorithms', 'refused'],
  ['deleted', 'refused'],
  ['processed', 'invalid'],
])('without a MIC, "%s" is %s', async (disposition, outcome) => {
  const mdn = await readMdn(
    ...unsignedMdn([
      `Original-Message-ID: ${head.messageId}`,
      `Disposition: automatic-action/MDN-sent-automatically; ${disposition}`,
    ]),
  );

  expect((await judgeMdn(mdn, { ...sent.expectation, allowUnsigned: true })).outcome).toBe(outcome);
});

test('an MDN is never taken for a document, nor a web page for an MDN', async () => {
  const { mdn } = await partner.answer(sent.headers, sent.body);

  await expect(us.read(mdn.headers, mdn.body, { allowUnencrypted: true })).rejects.toThrow('is an MDN');
  await expect(readMdn({ 'content-type': 'text/html' }, bytes('<p>OK'))).rejects.toThrow('its type is "text/html"');
});
