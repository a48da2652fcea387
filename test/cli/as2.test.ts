import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { formatFingerprint } from '../../src/base/as2/certificate-text.js';
import { describeBackground } from '../../src/cli/commands/doctor-background.js';
import { testIdentity } from '../as2/partner.js';
import { addAs2Peer, as2Company, postTo } from '../support/as2.js';
import { becomes, sharedGateway } from '../support/fixtures.js';
import { MAIN } from '../support/valija-process.js';

const site = await sharedGateway();
const cwd = mkdtempSync(join(tmpdir(), 'valija-commands-'));
afterAll(() => rmSync(cwd, { recursive: true }));

const save = (name, bytes) => writeFileSync(join(cwd, name), bytes);

/** Runs commands as the company. Each must end with the exit code, and gives all that it printed. */
function commandLineOf({ api }) {
  const env = { VALIJA_URL: site.main.url, VALIJA_API_KEY: api.token };

  return async (line: string, exitCode = 0) => {
    const { code, output } = await new Promise<{ code: unknown; output: string }>((resolve) =>
      execFile(process.execPath, [MAIN, ...line.split(' ')], { cwd, env }, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, output: stdout + stderr }),
      ),
    );
    expect(code, output).toBe(exitCode);

    return output;
  };
}

test('from switching AS2 on to checking the evidence', async () => {
  const [company, partner] = await Promise.all([site.company(), as2Company(site, 'PARTNER')]);
  const valija = commandLineOf(company);

  expect(await valija('as2', 1)).toContain('"valija as2 on AS2_ID" switches it on');

  const sheet = await valija('as2 on ANA');
  const { url, certificate, certificates } = await company.api.get(`/v1/companies/${company.id}/as2`);
  for (const text of [url, certificate, formatFingerprint(certificates[0].fingerprint), 'VALIJA_PARTNER_URL'])
    expect(sheet).toContain(text);

  // The sheet serves as a certificate file.
  await addAs2Peer(partner, { id: 'ANA', url, certificate: sheet });

  save('partner.cer', Buffer.from(partner.as2.certificate.replace(/-.*-/g, ''), 'base64'));
  const flags = `--as2-url ${partner.as2.url}x --as2-certificate partner.cer --as2-option allowSha1=true`;
  const added = await valija(`peers add PARTNER ${flags}`);
  expect(added).toContain(formatFingerprint(partner.as2.certificates[0].fingerprint));
  expect(added).toContain('Warning: SHA-1');
  expect(await valija('peers test PARTNER', 1)).toMatch(/ok +Connect[^]*FAILED +Ask for the URL/);

  expect(await valija('peers change PARTNER --as2-option sgin=false', 2)).toContain('NAME=VALUE, for: sign,');
  await valija(`peers change PARTNER --as2-url ${partner.as2.url} --as2-option mdnWaitSeconds=60`);
  const [peer] = await company.api.all(`/v1/companies/${company.id}/peers`);
  expect(peer.as2).toMatchObject({ allowSha1: true, mdnWaitSeconds: 60 });

  await postTo(url, { headers: { 'as2-from': 'PARTNER', 'as2-to': 'ANA' }, body: Buffer.from('x') });
  expect(await valija('peers')).toContain('a message in the name of PARTNER was refused');

  const sent = await company.api.send('x', { to: peer.id });
  await becomes(company, sent, 'delivered');
  expect(await valija(`status ${sent.id}`)).toMatch(/MDN +processed\n[^]*MDN signed by .*CN=PARTNER/);
  save('evidence.zip', (await company.api.attempt('GET', `/v1/documents/${sent.id}/evidence`)).bytes);
  expect(await valija('verify evidence.zip')).toContain('is valid: the sender signed exactly these bytes, and the');
});

test('a certificate is rolled over, and one near its end is reported', async () => {
  const company = await as2Company(site);
  const valija = commandLineOf(company);
  const { certificate, privateKey } = await testIdentity('us');

  save('cert.pem', `\uFEFF${certificate.pem.replaceAll('\n', '\r\n')}`);
  save('key.pem', privateKey.export({ type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase: 'sésamo' }));
  save('password', 'sésamo\n');

  await valija('as2 import-certificate cert.pem key.pem --password-file password');
  await valija(`as2 sign-with ${formatFingerprint(certificate.fingerprint)}`);
  await valija(`as2 delete-certificate ${company.as2.certificates[0].id}`);
  expect(await valija('as2 certificate')).toBe(certificate.pem);

  const [brief] = /cert_\w+/.exec(await valija('as2 make-certificate --valid-days 10'));
  expect(await valija('status')).toContain(`The AS2 certificate ${brief} of Empresa is valid only until`);
  expect(describeBackground(await site.operator.get('/v1/deployment'))).toContainEqual(
    expect.objectContaining({ outcome: 'warning', detail: expect.stringContaining('1 of companies here, and 0') }),
  );

  expect(await valija('as2 off THEM', 2)).toContain('To confirm, give its AS2 id');
  await valija('as2 off US');
  expect(await company.api.get(`${company.path}/summary`)).toEqual({ isOn: false, peers: 0 });
});
