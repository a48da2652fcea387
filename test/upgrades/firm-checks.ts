// What recordings hold from release 0.2.0 on: the tenant of recording/firm.ts, and the folders of recording/folders.ts.
import { expect } from 'vitest';
import { verifyEvidence } from '../../src/evidence/verify.js';
import { openIdentityFile } from '../../src/lifecycle/identity-file.js';
import { Folder } from '../folder/folder-process.js';
import { Guest } from '../gateway/partners/guest.js';
import { Api } from '../support/api.js';
import { postTo } from '../support/as2.js';
import { Company, type Deployment } from '../support/deployment.js';
import { invoicePath } from '../support/register.js';
import { browserOf } from '../support/users.js';
import { sealedDigests } from './recording/completeness.js';

export async function signIn({ main: { url } }: Deployment, credentials: object): Promise<Api> {
  return browserOf(url, await new Api(url).attempt('POST', '/v1/auth/sign-in', credentials));
}

/** Before any worker has run. Returns the firm's owner. */
export async function expectFirmWhole(site: Deployment, { secrets, firmAnswers, sealed, guestPages }): Promise<Api> {
  const { url } = site.main;
  const owner = await signIn(site, { email: secrets.firmEmail, password: secrets.password });

  for (const [path, answer] of Object.entries(firmAnswers))
    expect.soft(await owner.get(path), path).toMatchObject(answer);
  expect(await sealedDigests(site)).toEqual(expect.arrayContaining(sealed));

  for (const [path, text] of Object.entries(guestPages))
    expect(await new Guest(url + path).open()).toMatchObject({ status: 200, text: expect.stringContaining(text) });

  const twoStep = { ...secrets.twoStep, password: secrets.password };
  await expect(signIn(site, { ...twoStep, code: undefined })).rejects.toThrow('HTTP 401');
  await signIn(site, twoStep);
  await new Api(url).post('/v1/auth/link', { token: secrets.userLink });

  return owner;
}

/** With a worker, and sending resumed: what the release left half done is finished, and nothing is done twice. */
export async function expectFirmToGoOn(
  site: Deployment,
  owner: Api,
  { landmarks, as2, folders, unfinished },
): Promise<void> {
  await expectFinished(new Api(site.main.url, unfinished.apiKey), unfinished.numbers);
  await Promise.all(Object.values(folders).map((folder) => expectFolderToGoOn(site, folder)));

  const byAs2 = () => owner.all(`/v1/documents?direction=inbound&peerId=${as2.peerId}`);
  const before = await byAs2();

  for (const { headers, body } of [as2.known, as2.fresh]) {
    const answer = await postTo(site.main.url + as2.path, { headers, body: Buffer.from(body, 'base64') });
    expect(String(answer.body)).toMatch(/^Disposition: .*processed(?!\/error)/m);
  }

  expect(await byAs2()).toHaveLength(before.length + 1);

  await expect.poll(() => owner.get(`/v1/invitations/${landmarks.invitation}`)).toMatchObject({ state: 'used' });

  const invoice = invoicePath({ id: landmarks.partlyPaid });
  await owner.post(`${invoice}/payments`, { date: '2026-05-01', amount: '10.00' });
  expect(await owner.get(`${invoice}/balance`)).toMatchObject({ paid: '210.00' });

  await owner.post(`/v1/mails/${landmarks.waitingMail}/approve`, { companyId: landmarks.buyer });
  await expect
    .poll(() => owner.all(`/v1/documents?mailId=${landmarks.waitingMail}`))
    .toMatchObject([{ invoices: [{ number: 'C-3' }] }]);
}

async function expectFinished(api: Api, numbers: string[]): Promise<void> {
  await expect
    .poll(() => api.all('/v1/invoices?sort=number&order=asc'))
    .toMatchObject(numbers.map((number) => ({ invoice: { number } })));

  expect((await api.all('/v1/events')).filter(({ type }) => type === 'document.received')).toHaveLength(numbers.length);
}

async function expectFolderToGoOn(site: Deployment, { flags, apiKey, companyId, home, files }): Promise<void> {
  const company = new Company(new Api(site.main.url, apiKey), companyId, '');
  const folder = new Folder(company);

  for (const [path, text] of Object.entries(files)) folder.drop(path, text, '.');
  await company.upload('new', 'direction=inbound');
  folder.start(flags);

  // The new document comes last, so by then the folder has passed over those that it has had.
  await expect.poll(() => folder.texts(`${home}/inbox`)).toContain('new');
  await expect.poll(() => folder.files(`${home}/sent`)).toContain('Partner/staged.txt');
  await folder.stop();

  expect(folder.texts(`${home}/inbox`)).toEqual(['new']);
  expect(await company.api.all('/v1/documents?direction=outbound')).toHaveLength(1);
  expect(folder.output).not.toContain('"kind":"waiting"');
}

export async function expectAs2Evidence(fileOf: (name: string) => string): Promise<void> {
  for (const side of ['sent', 'received'])
    expect(await verifyEvidence(fileOf(`evidence-as2-${side}.zip`)), side).toMatchObject({ valid: true });
}

/** A file's lines. Peers get new ids at an import, and so may change places. */
export async function linesOf(file, passphrase: string): Promise<object[]> {
  const lines = [];
  for await (const line of openIdentityFile(file, passphrase)) lines.push(line);

  const nameOf = ({ peer }) => peer?.deviceId ?? peer?.as2?.id ?? peer?.email ?? '';

  return lines.sort((first, second) => nameOf(first).localeCompare(nameOf(second)));
}
