// Exports, the command line and the folder say of each document only what its channel has proved.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { CHANNELS } from '../../src/workers/channels/registry.js';
import { Folder } from '../folder/folder-process.js';
import { fileUnprovedMail } from '../support/filed-mail.js';
import { becomes, expectProblem, sharedGateway } from '../support/fixtures.js';
import { facturae, TYPED } from '../support/invoices.js';
import { MAIN } from '../support/valija-process.js';
import { unzip } from '../support/zip.js';
import { ScriptedChannel } from '../workers/channels/scripted-channel.js';

const mail = new ScriptedChannel();
const site = await sharedGateway({}, { channels: { zcatp2p: CHANNELS.zcatp2p, email: mail.start } });

const EMAIL = 'sol@example.com';
const [OWN, SOL] = ['A00000026', 'B00000018'];

async function withMailPeer() {
  const company = await site.company({ name: 'Bruno SA', taxId: OWN });
  const body = { channel: 'email', email: EMAIL, name: 'Sol', taxId: SOL, paused: true };
  const { id } = await company.api.post(`/v1/companies/${company.id}/peers`, body);
  const peer = mail.adopt(id, (await company.api.get('/v1/tenant')).id, company);

  peer.answer = () => ({ outcome: 'delivered', proof: { kind: 'mail_server', answer: Buffer.from('250 Ok') } });
  await company.api.patch(peer.path, { paused: false });

  return { company, api: company.api, peer };
}

async function valija({ url, token }, ...args) {
  const env = { VALIJA_URL: url, VALIJA_API_KEY: token };

  return (await promisify(execFile)(process.execPath, [MAIN, ...args], { env })).stdout;
}

test('the CSV, the ZIP and a request for evidence', async () => {
  const { company, api, peer } = await withMailPeer();
  const mailed = await becomes(company, await peer.send('x', { filename: 'out.txt' }), 'delivered');
  const unproved = await fileUnprovedMail(site, company, facturae(), { from: EMAIL, peerId: peer.id });
  const sale = await company.upload(facturae({ sellerTaxId: OWN, buyerTaxId: SOL }), 'filename=sale.xml');
  const [photo, junk] = [
    await company.upload('photo', 'filename=a.jpg'),
    await company.upload('junk', 'filename=b.jpg'),
  ];

  for (const { id } of [photo, junk])
    await api.attempt('PUT', `/v1/documents/${id}/typed-invoice`, { ...TYPED, number: id });
  await api.post(`/v1/documents/${photo.id}/invoice-status`, { status: 'accepted' });
  await api.put(`/v1/documents/${junk.id}/discard`);

  const files = await unzip((await api.request('GET', '/v1/exports/originals?order=asc')).bytes);
  const rows = parse<Record<string, string>>(files['documents.csv'], { bom: true, columns: true });

  expect(rows.map((row) => row['In this ZIP'].split('/')[0])).toEqual([
    'sent',
    'received',
    'issued',
    'received',
    'discarded',
  ]);
  expect(Object.keys(files).slice(1)).toEqual(rows.map((row) => row['In this ZIP']));
  expect(rows).toMatchObject([
    {
      Status: 'handed to the mail server',
      Channel: 'e-mail',
      'Delivered (UTC)': '',
      'Handed to the mail server (UTC)': expect.stringMatching(/\d/),
      'Peer address': EMAIL,
      'What was proved': 'a mail server took it; nothing proves that it arrived',
    },
    { 'What was proved': 'nothing proves who sent it', 'Peer address': EMAIL, Facts: 'read from the file' },
    { Direction: 'issued', Status: 'filed', Channel: 'upload', 'Sent by': '', 'Uploaded by': sale.sentBy.name },
    { Facts: 'typed', Net: '1000.00', 'Status source': 'recorded here, not reported' },
    { Status: 'discarded', Net: '', Total: '' },
  ]);

  const { headers } = await api.request('GET', `/v1/exports/documents?status=filed&companyId=${company.id}`);
  expect(headers.get('content-disposition')).toContain('Bruno SA documents issued.csv');

  for (const [{ id }, words] of [
    [mailed, 'nothing proves that it arrived'],
    [unproved, 'nothing proves who sent it'],
    [sale, 'a user or an API key uploaded it'],
  ]) {
    expectProblem(await api.attempt('GET', `/v1/documents/${id}/evidence`), 404, 'receipt_unavailable', words);
  }
});

test('the command line', async () => {
  const { company, api, peer } = await withMailPeer();
  const unproved = await fileUnprovedMail(site, company, 'x', { from: EMAIL, peerId: peer.id });
  const upload = await company.upload('junk');

  const sent = await valija(api, 'send', import.meta.filename, '--to', 'SOL@example.com', '--wait');
  expect(sent).toContain('  handed to the mail server  ');
  expect(sent).not.toMatch(/ delivered /);

  const [ofPeer, uploads, status, discarded] = await Promise.all([
    valija(api, 'documents', '--peer', 'Sol'),
    valija(api, 'documents', '--channel', 'upload', '--json'),
    valija(api, 'status', unproved.id),
    valija(api, 'documents', 'discard', upload.id),
  ]);

  expect(ofPeer.trim().split('\n').slice(1)).toEqual([
    expect.stringMatching(/handed to the mail server +email +Sol /),
    expect.stringMatching(/received +email +sol@example.com \(not proved\)/),
  ]);
  expect(JSON.parse(uploads).data).toMatchObject([{ id: upload.id }]);
  expect(status).toMatch(/Proof +nothing proves who sent it\nFrom +sol@example.com/);
  expect(discarded).toBe(`${upload.id} is discarded.\n`);

  const { deviceId } = await site.company();
  const [changed] = await Promise.all([
    valija(api, 'peers', 'change', EMAIL, '--device-id', deviceId),
    valija(api, 'peers', 'add', 'luna@example.com', '--language', 'es'),
  ]);

  expect(changed).toContain(`add your Device ID too: ${company.deviceId}`);
  expect(await api.all(`/v1/companies/${company.id}/peers`)).toMatchObject([
    { id: peer.id, channel: 'zcatp2p', deviceId },
    { channel: 'email', language: 'es' },
  ]);
  expect(await valija(api, 'peers')).toMatch(/email +luna@example.com +active/);
});

test('the folder mails what is dropped, and gets no sale and nothing that was discarded', async () => {
  const { company, api, peer } = await withMailPeer();
  const folder = new Folder(company);
  const junk = await company.upload('junk');
  await api.put(`/v1/documents/${junk.id}/discard`);
  await company.upload('sale', 'direction=outbound');
  const upload = await company.upload('upload');
  await fileUnprovedMail(site, company, 'mailed', { from: EMAIL, peerId: peer.id });

  folder.drop('Sol/1.txt', 'by name');
  folder.drop(`${EMAIL}/2.txt`, 'by address');
  folder.start();

  await expect.poll(() => peer.texts).toEqual(['by name', 'by address']);
  await expect.poll(() => folder.output).toContain(`has come from an unproved sender (${EMAIL})`);
  expect(folder.take().sort()).toEqual(['mailed', 'upload']);

  await api.put(`/v1/documents/${upload.id}/discard`);
  await expect.poll(() => folder.texts('failed')).toEqual([expect.stringContaining('has since discarded it')]);

  for (const { id } of [upload, junk]) await api.delete(`/v1/documents/${id}/discard`);
  await expect.poll(() => folder.texts('inbox')).toEqual(['junk']);
});
