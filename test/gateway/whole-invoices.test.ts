import { PDF } from '@libpdf/core';
import { expect, test } from 'vitest';
import { newReader } from '../invoice/readers.js';
import { edit, FILE, readWhole, SALES } from '../invoice/whole-samples.js';
import { carry, expectProblem, pair, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';

const site = await sharedGateway();
const { sender, receiver } = await pair(site, site);
const { api } = receiver;

async function receive(content: string, options = {}) {
  const { received } = await carry(sender, receiver, content, options);

  return { document: received, path: `/v1/documents/${received.id}` };
}

test.each(Object.entries(SALES))('%s is answered with all of the model and its stored summary', async (_, content) => {
  const { document, path } = await receive(content);
  const answer = await api.get(`${path}/invoices/0`);

  expect(answer).toMatchObject(await readWhole(newReader(), content));
  expect(answer).toMatchObject(document.invoices[0]);
});

test('each invoice of a batch has its own status and its own PDF', async () => {
  const { path } = await receive(facturae({ number: '1' }, { number: '2/ñ' }));
  await api.post(`${path}/invoice-status`, { status: 'accepted', index: 1 });

  expect(await api.get(`${path}/invoices/0`)).toMatchObject({ number: '1', status: 'pending' });
  expect(await api.get(`${path}/invoices/1`)).toMatchObject({ number: '2/ñ', status: 'accepted' });

  for (const [query, title, name] of [
    ['', 'Invoice F 2/ñ', 'copy-F_2_'],
    ['?locale=es', 'Factura F 2/ñ', 'copia-F_2_'],
  ]) {
    const { headers, bytes } = await api.attempt('GET', `${path}/invoices/1/pdf${query}`);

    expect(headers.get('content-type')).toBe('application/pdf');
    expect(headers.get('content-disposition')).toContain(`attachment; filename="${name}`);
    expect((await PDF.load(new Uint8Array(bytes))).extractText()[0].text).toContain(title);
  }
});

test('an attachment is only ever saved, whatever type it claims, and the audit log names its document', async () => {
  const { document, path } = await receive(
    edit(SALES.ubl, ['filename="horas.pdf"', 'mimeCode="text/html" filename="../a.html"']),
  );
  const { headers, bytes } = await api.attempt('GET', `${path}/invoices/0/attachments/0`);

  expect(bytes).toEqual(FILE);
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-disposition': 'attachment; filename="a.html"',
    'content-security-policy': "sandbox; default-src 'none'",
    'x-content-type-options': 'nosniff',
  });
  expect((await api.get('/v1/audit-log')).data[0]).toMatchObject({
    action: 'getInvoiceAttachment',
    subject: { id: document.id },
  });
});

test('what is shown inline is typed as a PDF, even if it was sent as a page', async () => {
  const { path } = await receive('<h1>Hola</h1>', { filename: 'a.pdf', headers: { 'content-type': 'text/html' } });
  const { headers, bytes } = await api.attempt('GET', `${path}/content/pdf`);

  expect(String(bytes)).toBe('<h1>Hola</h1>');
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-type': 'application/pdf',
    'content-disposition': 'inline; filename="a.pdf"',
    'x-content-type-options': 'nosniff',
  });
});

test('a wrong index, locale or parameter is named, and erased content is gone', async () => {
  const { document, path } = await receive(SALES.ubl);
  const get = (rest: string) => api.attempt('GET', `${path}/${rest}`);

  expectProblem(await get('invoices/1'), 404, 'not_found', 'no invoice at that index');
  expectProblem(await get('invoices/1/pdf'), 404, 'not_found', 'no invoice at that index');
  expectProblem(await get('invoices/0/attachments/1'), 404, 'not_found', 'no attachment at that index');
  expectProblem(await get('invoices/-1'), 422, 'invalid_request', 'index');
  expectProblem(await get('invoices/0/pdf?locale=fr'), 422, 'invalid_request', 'en or es');
  expectProblem(await get('invoices/0?lines=5'), 422, 'invalid_request', 'lines');

  await site.sql(`update documents set body_erased_at = now() where id = '${document.id}'`);

  for (const rest of ['invoices/0', 'invoices/0/pdf', 'invoices/0/attachments/0', 'content/pdf'])
    expectProblem(await get(rest), 410, 'content_erased');
});
