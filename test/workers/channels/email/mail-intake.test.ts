import { randomBytes } from 'node:crypto';
import { afterAll, describe, expect, test } from 'vitest';
import { LIMITS } from '../../../../src/base/limits.js';
import { eraseExpiredBodies } from '../../../../src/lifecycle/retention.js';
import { expectProblem, sharedGateway } from '../../../support/fixtures.js';
import { facturae } from '../../../support/invoices.js';
import { MailServers, requiresMailServers } from '../../../support/mail-servers.js';
import { mailWith, SENDER, TestMailbox } from '../../../support/mailboxes.js';
import { expectDescribed } from '../../../support/openapi.js';
import { part, rawMail } from '../../../support/raw-mail.js';
import { keyOf } from '../../../support/users.js';

const [SELLER, BRUNO, CARLA] = ['B00000018', 'A00000026', 'B00000034'];
const PROVED = { 'Authentication-Results': 'mx.firm.test; dmarc=pass header.from=seller.test' };

const isRunnable = requiresMailServers('taking mail in');
const servers = isRunnable ? await MailServers.start() : undefined;
const site = await sharedGateway({ VALIJA_MAX_DOCUMENT_BYTES: '1000000' });

afterAll(() => servers?.stop());

const mails = (api, query = '') => api.all(`/v1/mails?${query}`);
const names = async (company) =>
  (await company.api.all(`/v1/documents?companyId=${company.id}`)).map((each) => each.filename).sort();
const eventTypes = async (api) => (await api.all('/v1/events')).map(({ type }) => type);
const decide = (company, decision, address = SENDER) =>
  company.api.post(`/v1/companies/${company.id}/mail-senders`, { address, decision });
const addPeer = (company, taxId) =>
  company.api.post(`/v1/companies/${company.id}/peers`, { channel: 'email', email: SENDER, taxId, paused: true });

async function ownMailbox() {
  const company = await site.company({ name: 'Bruno SA', taxId: BRUNO });
  const box = await new TestMailbox(servers, company.api).connect({
    companyId: company.id,
    authservId: 'mx.firm.test',
  });

  return { company, api: company.api, box };
}

async function firm() {
  const api = await site.tenant();
  const bruno = await site.company({ taxId: BRUNO, mailAliases: ['bruno@firm.test', 'both@firm.test'] }, api);
  const carla = await site.company({ taxId: CARLA, mailAliases: ['carla@firm.test', 'both@firm.test'] }, api);

  return { api, bruno, carla, box: await new TestMailbox(servers, api).connect() };
}

describe.runIf(isRunnable)("a stranger's mail", () => {
  test('waits as no document until it is approved, and then keeps its bytes and its text', async () => {
    const { company, api, box } = await ownMailbox();
    const scan = randomBytes(600_000);
    await box.take(site, mailWith({ 'a.xml': facturae(), 'scan.pdf': scan }, {}, 'Pay <b>soon</b>'));

    const [mail] = await mails(api, 'state=waiting');
    const content = `/v1/mails/${mail.id}/files/${mail.files[1].id}/content`;
    expect(mail.files).toMatchObject([{ state: 'waiting', invoice: { sellerTaxId: SELLER } }, { state: 'waiting' }]);
    expect((await api.request('GET', content)).bytes.equals(scan)).toBe(true);
    expect(await eventTypes(api)).toEqual(['mail.waiting']);
    expectDescribed(await api.all('/v1/events'));
    expect(await api.get('/v1/overview')).toMatchObject({ documents: { received: 0 }, mail: { waiting: 1, tray: 0 } });

    const approve = () => api.attempt('POST', `/v1/mails/${mail.id}/approve`, { companyId: company.id });
    for (const { status } of await Promise.all([approve(), approve()])) expect(status).toBeOneOf([200, 409]);

    const documents = await company.received();
    expect(documents).toMatchObject([{ channel: 'email', proof: 'none', peerAddress: SENDER, mailId: mail.id }, {}]);
    expect((await api.content(documents[1].id)).equals(scan)).toBe(true);
    expect((await api.get(`/v1/mails/${mail.id}`)).text).toBe('Pay <b>soon</b>');
    expectProblem(await api.attempt('GET', content), 410, 'content_erased');
    await expect
      .poll(() => site.sql('select distinct document_id from body_chunks except select id from documents'))
      .toEqual([]);
    expect(servers.flags(box.address)).toEqual(['']);

    await box.take(site, mailWith({ 'same.xml': facturae() }), mailWith({ 'next.txt': 'next' }));
    expect(await mails(api, 'state=waiting')).toMatchObject([{ files: [{ filename: 'next.txt' }] }]);
  });

  test('that was discarded stays so, twice delivered or under a new UIDVALIDITY, until it is asked for', async () => {
    const { company, api, box } = await ownMailbox();
    const junk = mailWith({ 'junk.txt': 'junk' });
    await box.take(site, junk, mailWith({ 'good.txt': 'good' }));

    const [good, discarded] = await mails(api);
    await api.post(`/v1/mails/${discarded.id}/discard`, { companyId: company.id });
    expect(await api.post(`/v1/mails/${good.id}/approve`, { companyId: company.id, always: true })).toEqual({
      files: 1,
    });

    await servers.changeUidValidity(box.address);
    await box.take(site, junk, mailWith({ 'later.txt': 'later' }));
    expect(await names(company)).toEqual(['good.txt', 'later.txt']);
    expect(await mails(api)).toHaveLength(3);

    await api.post(`/v1/mails/${discarded.id}/fetch`, {});
    await expect.poll(() => names(company)).toEqual(['good.txt', 'junk.txt', 'later.txt']);
  });

  test('is approved or blocked for one company alone', async () => {
    const { api, bruno, carla, box } = await firm();
    const toBoth = (name) => mailWith({ [name]: name }, { To: 'bruno@firm.test, carla@firm.test' });
    await box.take(site, toBoth('1.txt'));

    await decide(bruno, 'approved');
    expect(await mails(api, 'state=waiting')).toHaveLength(1);
    const block = await decide(carla, 'blocked');
    await box.take(site, toBoth('2.txt'));
    expect([await names(bruno), await names(carla), await mails(api, 'state=waiting')]).toEqual([
      ['1.txt', '2.txt'],
      [],
      [],
    ]);

    await api.delete(`/v1/companies/${carla.id}/mail-senders/${block.id}`);
    await box.take(site, toBoth('3.txt'));
    expect(await mails(api, `state=waiting&companyId=${carla.id}`)).toHaveLength(1);
  });

  test('stays in the mailbox beyond the cap, shuts no known sender out, and is fetched when there is room', async ({
    onTestFinished,
  }) => {
    const usual = { ...LIMITS.waitingMail };
    Object.assign(LIMITS.waitingMail, { files: 1 });
    onTestFinished(() => void Object.assign(LIMITS.waitingMail, usual));

    const { company, api, box } = await ownMailbox();
    const from = (name) => mailWith({ [`${name}.txt`]: name }, { From: `${name}@other.test` });
    await decide(company, 'approved');
    await box.take(site, from('a'), from('b'), from('c'), mailWith({ 'known.txt': 'known' }));

    const [c, b, a] = await mails(api, 'state=waiting');
    expect([a, b, c].map(({ files }) => files[0].cause)).toEqual([null, 'no_room', 'no_room']);

    await decide(company, 'approved', c.from);
    await expect.poll(() => names(company)).toEqual(['c.txt', 'known.txt']);

    await api.post(`/v1/mails/${a.id}/discard`, { companyId: company.id });
    await box.take(site);
    await expect.poll(() => mails(api, 'state=waiting')).toMatchObject([{ id: b.id, files: [{ state: 'waiting' }] }]);
  });

  test("can make its sender a peer, but never a second one for a seller's tax id", async () => {
    const { company, api, box } = await ownMailbox();
    await box.take(
      site,
      mailWith({ 'a.xml': facturae() }, PROVED),
      mailWith({ 'b.xml': facturae({ number: '2' }) }, { From: 'eve@other.test' }),
    );

    const [forged, real] = await mails(api);
    const body = { companyId: company.id, peer: { name: 'Muñoz', taxId: SELLER } };
    await api.post(`/v1/mails/${real.id}/approve`, body);

    expectProblem(await api.attempt('POST', `/v1/mails/${forged.id}/approve`, body), 409, 'peer_exists');
    expect(await company.received()).toMatchObject([
      { proof: 'dmarc', peerId: expect.stringMatching(/^peer_/), invoices: [{ warnings: [] }] },
    ]);
  });
});

describe.runIf(isRunnable)('a From', () => {
  const proofs = async (company) => (await company.received()).map(({ proof }) => proof);

  test('is proved by the own server alone, not for a forwarded file, and no longer once two sellers use it', async () => {
    const { company, api, box } = await ownMailbox();
    const invoice = (number, headers, fields) => mailWith({ 'a.xml': facturae({ number, ...fields }) }, headers);
    const inner = invoice('3', {}, { sellerTaxId: CARLA }).toString();
    await addPeer(company, SELLER);

    await box.take(
      site,
      invoice('1', {}),
      invoice('2', { 'Authentication-Results': 'mx.other.test; dmarc=pass header.from=seller.test' }),
      rawMail({ headers: PROVED, parts: [part({ 'Content-Type': 'message/rfc822' }, inner)] }),
      invoice('4', PROVED),
      invoice('5', PROVED, { sellerTaxId: CARLA }),
      invoice('6', PROVED),
    );

    expect(await proofs(company)).toEqual(['none', 'none', 'none', 'dmarc', 'none', 'none']);
    expect(await api.post(`${box.path}/test`)).toEqual({ ok: true, error: null, seenAuthservId: 'mx.firm.test' });
  });

  test('that peers of two tax ids share proves nothing, and names no peer', async () => {
    const { company, box } = await ownMailbox();
    for (const taxId of [SELLER, CARLA]) await addPeer(company, taxId);
    await box.take(site, mailWith({ 'a.xml': facturae() }, PROVED));

    expect(await company.received()).toMatchObject([{ proof: 'none', peerId: '' }]);
  });
});

describe.runIf(isRunnable)("the firm's mailbox", () => {
  test('sorts by the address, then by tax ids, and leaves the rest in the tray', async () => {
    const { api, bruno, carla, box } = await firm();
    const invoice = (number, buyerTaxId, sellerTaxId = SELLER) => facturae({ number, buyerTaxId, sellerTaxId });
    for (const company of [bruno, carla]) await decide(company, 'approved');

    await box.take(
      site,
      mailWith({ 'alias.xml': invoice('1', BRUNO) }, { To: 'Carla@firm.test' }),
      mailWith({ 'buyer.xml': invoice('2', BRUNO), 'follows.pdf': 'p2' }, { To: 'both@firm.test' }),
      mailWith({ 'sale.xml': invoice('3', SELLER, CARLA), 'sale.pdf': 'p3' }),
      mailWith({ 'between.xml': invoice('4', BRUNO, CARLA) }),
      mailWith({ 'b.xml': invoice('5', BRUNO), 'c.xml': invoice('6', CARLA), 'whose.pdf': 'p5' }),
      mailWith({ 'nobody.xml': invoice('7', SELLER) }),
    );

    expect(await names(bruno)).toEqual(['b.xml', 'between.xml', 'buyer.xml', 'follows.pdf']);
    expect(await names(carla)).toEqual(['alias.xml', 'between.xml', 'c.xml', 'sale.pdf', 'sale.xml']);
    expect(await api.all('/v1/documents?status=filed')).toHaveLength(3);

    const [nobody, split] = await mails(api, 'state=tray');
    await api.post(`/v1/mails/${split.id}/assign`, { companyId: carla.id });
    expect(await names(carla)).toContain('whose.pdf');
    expect(await mails(api, 'state=tray')).toEqual([nobody]);
  });

  test('brings a mail that comes again for another alias to that company too, and out of the tray', async () => {
    const { api, bruno, carla, box } = await firm();
    const mail = mailWith({ 'scan.pdf': 'scan' });
    const deliveredTo = (alias) => `X-Original-To: ${alias}@firm.test\r\n${mail}`;
    await decide(bruno, 'approved');

    await box.take(site, mail, deliveredTo('bruno'), deliveredTo('carla'), deliveredTo('bruno'), mail);

    expect((await mails(api)).map(({ files }) => files.map(({ companyId, state }) => [companyId, state]))).toEqual([
      [
        [bruno.id, 'filed'],
        [carla.id, 'waiting'],
      ],
    ]);
  });

  test("shows a limited caller its own files, and neither the tray nor a split mail's words", async () => {
    const { api, bruno, box } = await firm();
    const key = await keyOf(api, { companyId: bruno.id });
    await box.take(
      site,
      mailWith({ 'tray.pdf': 'tray' }),
      mailWith({ 'b.xml': facturae(), 'c.xml': facturae({ buyerTaxId: CARLA }) }, { Subject: 'Secret' }, 'Secret'),
      mailWith({ 'own.pdf': 'own' }, { To: 'bruno@firm.test' }, 'Open'),
    );
    const [own, split, tray] = await mails(api);

    expect(await key.get(`/v1/mails/${own.id}`)).toMatchObject({ isRestricted: false, text: 'Open' });
    expect(await key.get(`/v1/mails/${split.id}`)).toMatchObject({
      ...{ isRestricted: true, subject: null, text: null, recipients: [] },
      ...{ companyIds: [bruno.id], files: [{ filename: 'b.xml' }] },
    });
    for (const query of ['state=tray', 'q=secret', 'q=c.xml']) {
      expect([(await mails(key, query)).length, (await mails(api, query)).length], query).toEqual([0, 1]);
    }
    for (const path of [`/v1/mails/${tray.id}`, `/v1/mails/${split.id}/files/${split.files[1].id}/content`, box.path]) {
      expectProblem(await key.attempt('GET', path), 404, 'not_found');
    }

    const refused = [
      ['POST', '/v1/mailboxes', box.fields],
      ['POST', `/v1/mails/${split.id}/discard`, { companyId: null, allFromSender: true }],
      ['PATCH', `/v1/companies/${bruno.id}`, { mailAliases: ['carla@firm.test'] }],
      ['PATCH', `/v1/companies/${bruno.id}`, { taxId: SELLER }],
    ];
    for (const request of refused) expectProblem(await key.attempt(...request), 403, 'forbidden');

    const change = (fields) => key.patch(`/v1/companies/${bruno.id}`, fields);
    expect(await change({ name: 'Renamed', taxId: BRUNO })).toMatchObject({ name: 'Renamed', taxId: BRUNO });

    await api.delete(box.path);
    expect(await change({ taxId: SELLER })).toMatchObject({ taxId: SELLER });
  });
});

describe.runIf(isRunnable)('a mail from which nothing can be taken', () => {
  test('is shown, and blocks no other', async () => {
    const { company, api, box } = await ownMailbox();
    const status = part({ 'Content-Type': 'message/delivery-status' }, 'Action: failed\r\nStatus: 5.1.1\r\n');
    const bounce = { From: 'mailer-daemon@other.test', 'Content-Type': 'multipart/report; boundary=b' };
    await decide(company, 'approved');

    await box.take(
      site,
      'no mail at all',
      rawMail({ headers: { Subject: 'Huge' }, text: `${'x'.repeat(998)}\r\n`.repeat(38_000) }),
      rawMail({ text: 'See https://portal.example/1' }),
      rawMail({ headers: bounce, body: `\r\n--b\r\n${status}\r\n--b--\r\n` }),
      mailWith({ 'big.bin': Buffer.alloc(1_000_001), 'good.txt': 'good' }),
    );

    const problems = await mails(api, 'state=problem');
    expect(problems).toMatchObject([
      { from: SENDER, subject: 'Huge', problem: { code: 'too_large' } },
      { from: null, problem: { code: 'malformed' } },
    ]);
    expect((await mails(api, 'state=no_files')).map(({ problem }) => problem.code)).toEqual([
      'unmatched_bounce',
      'no_attachment',
    ]);
    expect(await mails(api, 'state=waiting')).toMatchObject([
      { files: [{ state: 'left', cause: 'too_large' }, { state: 'filed' }] },
    ]);

    await api.put(`/v1/mails/${problems[0].id}/dismissal`);
    await servers.expunge(box.address, 1);
    await api.post(`/v1/mails/${problems[1].id}/fetch`, {});
    await expect.poll(() => mails(api, 'state=problem')).toMatchObject([{ problem: { code: 'gone' } }]);
  });
});

describe.runIf(isRunnable)('the end of a mail', () => {
  test('retention erases its text and its waiting files, unless a document of it is held', async () => {
    const { company, api, box } = await ownMailbox();
    await decide(company, 'approved');
    await box.take(
      site,
      mailWith({ held: '1' }),
      mailWith({ old: '2' }),
      mailWith({ waits: '3' }, { From: 'eve@other.test' }),
    );

    const [held] = await company.received();
    const { id } = await api.patch('/v1/tenant', { retentionDays: 1 });
    const texts = async () =>
      Promise.all((await mails(api)).map(async (mail) => (await api.get(`/v1/mails/${mail.id}`)).text));
    const erase = () => eraseExpiredBodies(site.main.queue, new AbortController().signal);
    await api.put(`/v1/documents/${held.id}/legal-hold`);
    await erase();
    expect(await texts()).toEqual(['Hello', 'Hello', 'Hello']);

    for (const [table, column] of [
      ['documents', 'created_at'],
      ['mails', 'created_at'],
      ['mail_attachments', 'held_at'],
    ]) {
      await site.sql(`update ${table} set ${column} = ${column} - interval '2 days' where tenant_id = '${id}'`);
    }
    await erase();

    expect(await texts()).toEqual([null, null, 'Hello']);
    expect((await mails(api))[0].files).toMatchObject([{ state: 'discarded', cause: 'retention' }]);
    expect(await site.sql(`select document_id from body_chunks where tenant_id = '${id}'`)).toEqual([
      { document_id: held.id },
    ]);
  });

  test("retiring a company removes its mailbox and moves what waits to the tray; a deleted tenant's goes at once", async () => {
    const { company, api, box } = await ownMailbox();
    const firms = await new TestMailbox(servers, api).connect();
    const { id } = await api.get('/v1/tenant');
    const remaining = () =>
      site.sql(`select id from mailboxes full join lanes using (id, tenant_id) where tenant_id = '${id}'`);
    await box.take(site, mailWith({ 'a.txt': 'a' }));

    await api.delete(`/v1/companies/${company.id}`);
    expect(await mails(api, 'state=tray')).toMatchObject([{ files: [{ state: 'tray', companyId: null }] }]);
    expect(await remaining()).toEqual([{ id: firms.id }]);

    await site.operator.delete(`/v1/tenants/${id}`);
    expect(await remaining()).toEqual([]);
  });
});
