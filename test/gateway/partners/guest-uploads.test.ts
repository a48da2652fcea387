import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { ZipFile } from 'yazl';
import { sharedGateway } from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';
import { Guest } from './guest.js';

const MAX_BYTES = 700_000;
const site = await sharedGateway({ VALIJA_MAX_DOCUMENT_BYTES: String(MAX_BYTES) });
const OWN_SALE = facturae({ sellerTaxId: 'A00000026', buyerTaxId: 'B00000018' });
const FORM = { 'content-type': 'multipart/form-data; boundary=b' };

const part = (name, text) =>
  `--b\r\nContent-Disposition: form-data; name="files"; filename="${name}"\r\n\r\n${text}\r\n`;

function zip(files) {
  const archive = new ZipFile();
  for (const [name, text] of Object.entries(files)) archive.addBuffer(Buffer.from(text), name, { compress: false });
  archive.end();

  return buffer(archive.outputStream);
}

async function invite(fields = {}) {
  const company = await site.company({ name: 'Bruno SA', taxId: 'A00000026' });
  const path = `/v1/companies/${company.id}/upload-links`;
  const link = await company.api.post(path, { name: 'Muñoz', ...fields });

  return {
    ...{ company, link },
    guest: new Guest(link.url),
    listed: async () => (await company.api.all(path))[0],
    stored: async () =>
      Object.fromEntries((await company.api.all('/v1/documents')).map((document) => [document.filename, document])),
  };
}

test('files several files and a ZIP as unproved purchases, and names each that it refuses', async () => {
  const { guest, company, link, stored, listed } = await invite();
  const photo = randomBytes(MAX_BYTES);

  const { status, text, source } = await guest.upload(
    {
      'big.pdf': randomBytes(MAX_BYTES + 1),
      'año <i>.xml': facturae(),
      'empty.pdf': '',
      'photo.jpg': photo,
      'march.zip': await zip({ 'in/a.txt': 'a', 'sale.xml': OWN_SALE }),
      'broken.zip': 'PK\x03\x04 and no more',
    },
    'outbound',
  );

  expect(status).toBe(422);
  expect(text).toMatch(
    /4 files not received big.pdf It is too large.* empty.pdf It is empty. sale.xml It names this company.* broken.zip It cannot be unpacked/,
  );
  expect(text).toContain('3 files received año <i>.xml photo.jpg in/a.txt');
  expect(source).not.toMatch(/<i>|Muñoz|name="direction"|\b(doc|com|ten|gst)_/);

  const documents = await stored();
  const origin = { status: 'received', channel: 'upload', proof: 'none', sentBy: { type: 'guest_link', id: link.id } };
  expect(Object.values(documents)).toMatchObject([origin, origin, origin]);
  expect(documents['año <i>.xml'].invoices[0].warnings).toMatchObject([{ code: 'seller_unverified' }]);
  expect((await company.api.content(documents['photo.jpg'].id)).equals(photo)).toBe(true);
  expect(await listed()).toMatchObject({
    uploadedFiles: 3,
    uploadedBytes: MAX_BYTES + Buffer.byteLength(facturae()) + 1,
  });
  expect((await company.api.all('/v1/audit-log')).filter(({ action }) => action === 'uploadAsGuest')).toHaveLength(1);
  await expect.poll(() => site.sql('select from uploads')).toEqual([]);
});

test("a client's link takes sales too, and a tax id outweighs the choice", async () => {
  const { guest, stored } = await invite({ audience: 'client' });

  await guest.upload({ 'ticket.jpg': 'a', 'purchase.xml': facturae() }, 'outbound');
  await guest.upload({ 'lunch.jpg': 'b', 'sale.xml': OWN_SALE }, 'inbound');

  expect(await stored()).toMatchObject({
    'ticket.jpg': { status: 'filed' },
    'purchase.xml': { status: 'received' },
    'lunch.jpg': { status: 'received' },
    'sale.xml': { status: 'filed', proof: 'none' },
  });
});

test('answers alike whether or not the company had the bytes, also when its quota is full', async () => {
  const { guest, company, stored, listed } = await invite();
  await company.upload('known', 'filename=ours.txt');
  const answerTo = async (text) => {
    const { status, source } = await guest.upload({ 'a.txt': text });

    return { status, source };
  };

  expect(await answerTo('known')).toEqual({ ...(await answerTo('fresh')), status: 200 });
  expect(Object.keys(await stored()).sort()).toEqual(['a.txt', 'ours.txt']);
  expect(await listed()).toMatchObject({ uploadedFiles: 2 });

  await site.operator.patch(`/v1/tenants/${(await company.api.get('/v1/tenant')).id}`, { maxStorageBytes: 1 });
  expect(await answerTo('known')).toEqual({ ...(await answerTo('other')), status: 422 });
});

test('keeps to the limits of a request and of a link', async () => {
  const { guest, link, stored } = await invite();
  const many = (count, text) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`${n}.txt`, text]));

  expect((await guest.upload({ 'many.zip': await zip(many(201, 'a')) })).text).toContain('many.zip That is too much');
  expect((await guest.upload({ ...many(200, ''), 'last.txt': 'a' })).text).toContain('last.txt That is too much');
  expect((await guest.upload(many(1001, ''))).text).toMatch(/broke off.* 1,000 files not received/);

  await site.sql(`update guest_links set uploaded_files = 4999 where id = '${link.id}'`);
  expect((await guest.upload({ 'a.txt': 'a', 'b.txt': 'b' })).text).toContain('b.txt This link has taken as much');
  expect((await guest.open()).source).not.toContain('<form');
  expect(Object.keys(await stored())).toEqual(['a.txt']);
});

test('stores no part of a file whose form is cut short, and explains what is no form', async () => {
  const { guest, stored } = await invite();
  const post = (body, headers = FORM) => guest.request('POST', '', { body, headers });

  expect((await post(part('cut.txt', 'x'.repeat(400_000)))).text).toContain('The upload broke off');
  expect((await post(part('cut.txt', 'x'))).text).toContain('The upload broke off');
  expect((await post(`${part('', '')}--b--`)).text).toContain('No file was chosen');
  expect((await post('x', { 'content-type': 'multipart/form-data' })).status).toBe(400);
  expect((await guest.answer({ status: 'accepted' })).status).toBe(415);
  expect(await stored()).toEqual({});
});

test('revoking a link ends an upload in progress, and a guest who leaves frees its place', async () => {
  const { guest, company, link, stored } = await invite();

  const begin = async (name) => {
    const { readable, writable } = new TransformStream();
    const [writer, leaving] = [writable.getWriter(), new AbortController()];
    const answer = guest.request('POST', '', { body: readable, headers: FORM, signal: leaving.signal });

    await writer.write(Buffer.from(part(name, name) + part('rest.txt', 'x'.repeat(100))));
    await expect.poll(stored).toHaveProperty([name]);

    return { writer, leaving, answer };
  };

  const [left, kept] = [await begin('1.txt'), await begin('2.txt')];
  expect((await guest.upload({})).status).toBe(429);

  left.leaving.abort();
  await expect(left.answer).rejects.toThrow();
  await expect.poll(async () => (await guest.upload({ 'empty.txt': '' })).status).toBe(422);

  await company.api.delete(`/v1/guest-links/${link.id}`);
  await kept.writer.write(Buffer.from('--b--'));
  await kept.writer.close();

  expect((await kept.answer).text).toMatch(/rest.txt It cannot be taken now.* 1 file received 2.txt/);
  expect(Object.keys(await stored()).sort()).toEqual(['1.txt', '2.txt']);
});
