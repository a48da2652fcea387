import { execSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { as2VerdictLines } from '../../src/cli/commands/as2/verdict.js';
import { verifyEvidence } from '../../src/evidence/verify.js';
import { writeSealed } from '../../src/evidence/write.js';
import { generateIdentity } from '../../src/p2p/identity/certificate.js';
import { AWKWARD, testIdentity } from '../as2/partner.js';
import { as2Company, as2Pair, as2Partner, postTo } from '../support/as2.js';
import { becomes, expectProblem, sharedGateway } from '../support/fixtures.js';
import { unzip } from '../support/zip.js';

const site = await sharedGateway();
const [ana, bruno] = await Promise.all([as2Company(site, 'ANA'), as2Company(site, 'BRUNO')]);
const [toBruno, toAna] = await as2Pair(ana, bruno);
await toAna.change({ allowUnsigned: true, allowUnencrypted: true });

const directory = mkdtempSync(join(tmpdir(), 'valija-evidence-'));
afterAll(() => rmSync(directory, { recursive: true }));

const USUAL = { sign: true, encrypt: true, signedMdn: true, compression: 'none', transferEncoding: 'binary' };

const attempt = ({ api }, { id }) => api.attempt('GET', `/v1/documents/${id}/evidence`);
const evidenceOf = async (company, document) => (await attempt(company, document)).bytes;

async function exchange(options = {}, body: Buffer = AWKWARD) {
  await toBruno.change({ ...USUAL, ...options });
  const sent = await toBruno.queue(body, { filename: 'año.xml' });
  await becomes(ana, sent, 'delivered');

  return { sent, received: (await toAna.received()).at(-1) };
}

async function verdictOn(bytes) {
  writeFileSync(join(directory, 'evidence.zip'), bytes);

  return verifyEvidence(join(directory, 'evidence.zip'));
}

const wordsOn = async (bytes) => as2VerdictLines('It', (await verdictOn(bytes)) as never).join('\n');

/** What somebody can do who changes the files and seals them with a key of their own. */
async function resealed({ 'original-año.xml': original, ...files }: Record<string, Buffer>) {
  const contents = { document: { id: 'x', filename: 'año.xml' }, timeline: [], exporter: await generateIdentity() };
  const own = Object.entries(files).map(([name, bytes]) => [name, bytes && [bytes]]);

  return buffer(writeSealed({ ...contents, original: original && ([original] as never) }, Object.fromEntries(own)));
}

test.each([
  ['as usual', {}, AWKWARD],
  ['compressed before signing', { compression: 'before-signing' }, AWKWARD],
  ['compressed after signing, in base64', { compression: 'after-signing', transferEncoding: 'base64' }, AWKWARD],
  ['large', {}, randomBytes(700_000)],
])('either side proves both signatures over a message that is %s', async (_, options, body) => {
  const { sent, received } = await exchange(options, body);

  const proof = {
    valid: true,
    filename: 'original-año.xml',
    sha256: sent.sha256,
    from: 'ANA',
    to: 'BRUNO',
    sender: { fingerprint: ana.as2.certificates[0].fingerprint },
    receiver: { fingerprint: bruno.as2.certificates[0].fingerprint },
    receiverSignedForBytes: true,
  };
  expect(await verdictOn(await evidenceOf(ana, sent))).toMatchObject({ ...proof, exportedBy: 'sender' });
  expect(await verdictOn(await evidenceOf(bruno, received))).toMatchObject({ ...proof, exportedBy: 'receiver' });
});

test("OpenSSL agrees, with the commands of the archive's README", async () => {
  const files = await unzip(await evidenceOf(ana, (await exchange()).sent));
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(directory, name), bytes);

  const commands = String(files['README.txt']).match(/^ {2}openssl .*/gm);
  const run = (command) => execSync(command, { cwd: directory, stdio: 'pipe' }).toString().trim();
  const [, mdn, mic, ...fingerprints] = commands.map(run);

  expect(mdn).toContain(`Received-Content-MIC: ${mic}, sha-256`);
  expect(fingerprints.map((line) => line.replace(/.*=|:/g, '').toLowerCase())).toEqual(
    [ana, bruno].map(({ as2 }) => as2.certificates[0].fingerprint),
  );

  writeFileSync(join(directory, 'message.eml'), replaced(files['message.eml'], '<b>', '<c>'));
  expect(() => run(commands[0])).toThrow(/verif/i);
});

function replaced(bytes: Buffer, old: string, text: string) {
  return Buffer.from(bytes.toString('latin1').replace(old, text), 'latin1');
}

test('a changed byte fails, and so does a changed part under a new seal', async () => {
  const zip = await evidenceOf(ana, (await exchange()).sent);
  const files = await unzip(zip);
  const other = await unzip(await evidenceOf(ana, (await exchange({}, Buffer.from('another'))).sent));

  for (let offset = 0; offset < zip.length; offset += 97) {
    const changed = Buffer.from(zip);
    changed[offset] ^= 1;
    expect(await verdictOn(changed), `byte ${offset}`).toMatchObject({ valid: false });
  }

  const facts = JSON.parse(files['as2.json']);
  const withFacts = (changes) => ({ 'as2.json': Buffer.from(JSON.stringify({ ...facts, ...changes })) });
  const forged = Buffer.from('forged');
  const stranger = Buffer.from((await testIdentity('other')).certificate.pem);
  const forgedFacts = withFacts({ size: forged.length, sha256: createHash('sha256').update(forged).digest('hex') });

  const forgeries = [
    [{ 'original-año.xml': forged }, 'not the document that the archive names'],
    [{ 'original-año.xml': forged, ...forgedFacts }, 'The sender did not sign this original'],
    [{ 'message.eml': replaced(files['message.eml'], '<b>', '<c>') }, 'does not match the content'],
    [{ 'mdn.eml': replaced(files['mdn.eml'], 'stored', 'signed') }, 'The MDN is not trusted'],
    [{ 'mdn.eml': other['mdn.eml'] }, 'does not name this message'],
    [{ 'mdn.eml': other['mdn.eml'], ...withFacts({ messageId: JSON.parse(other['as2.json']).messageId }) }, 'the MIC'],
    [{ 'sender-certificate.pem': stranger }, 'is not known'],
    [{ 'receiver-certificate.pem': stranger }, 'is not known'],
    [{ 'message.eml': undefined }, 'has no message.eml'],
    [{ 'mdn.eml': undefined }, 'has no signed MDN'],
    [{ 'receipt.json': forged }, 'a file too many'],
  ] as const;

  expect(await verdictOn(await resealed(files))).toMatchObject({ valid: true });

  for (const [changes, problem] of forgeries) {
    expect(await verdictOn(await resealed({ ...files, ...changes }))).toEqual({
      valid: false,
      problem: expect.stringContaining(problem),
    });
  }
});

test.each([
  [{}, 'the receiver signed for them', 'Whose the certificates are'],
  [{ signedMdn: false }, 'NOT prove that they arrived', 'That it arrived. The MDN is not signed.'],
  [{ sign: false, encrypt: false }, 'NOT prove who sent them', 'Who sent the message. It was not signed.'],
  [{ sign: false }, 'NOT prove what that message held', 'Which bytes the receiver got. The MIC of an unsigned'],
])('with %j, the verdict says what is not proved', async (options, headline, unproved) => {
  const { sent, received } = await exchange(options);

  for (const zip of [await evidenceOf(ana, sent), await evidenceOf(bruno, received)]) {
    const words = await wordsOn(zip);

    expect(words.split('\n')[0]).toContain(headline);
    expect(words.split('Not proved:')[1]).toContain(unproved);
  }
});

test('a message that asked for no MDN proves only its sender', async () => {
  const partner = await as2Partner(ana);
  await postTo(ana.as2.url, await partner.send({ mdn: undefined }));

  expect(await wordsOn(await evidenceOf(ana, (await partner.received())[0]))).toContain('There is no MDN.');
});

test('after erasure the MDN is left, and is not said to prove the bytes', async () => {
  const [{ sent }, { sent: weak }] = [await exchange(), await exchange({ signedMdn: false })];
  await site.sql(`update documents set body_erased_at = now() where id in ('${sent.id}', '${weak.id}')`);

  const zip = await evidenceOf(ana, sent);
  expect(Object.keys(await unzip(zip)).filter((name) => /^original|^message/.test(name))).toEqual([]);
  expect(await verdictOn(zip)).toMatchObject({ valid: true, sender: null, receiverSignedForBytes: false });
  expect(await wordsOn(zip)).toContain('The content was erased, so the MIC cannot be computed again.');
  expectProblem(await attempt(ana, weak), 410, 'content_erased');
});

test('with nothing signed, or no delivery, there is no evidence', async () => {
  const { sent } = await exchange({ sign: false, signedMdn: false });
  expectProblem(await attempt(ana, sent), 404, 'receipt_unavailable', 'nothing can be proved');

  const partner = await as2Partner(ana, { digest: 'sha1' });
  const refused = await partner.queue('x');
  await becomes(ana, refused, 'failed');
  expectProblem(await attempt(ana, refused), 404, 'receipt_unavailable', 'The document is failed');
});
