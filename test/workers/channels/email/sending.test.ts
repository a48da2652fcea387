import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { hashOfToken } from '../../../../src/accounts/tokens.js';
import { MAIL_LIMITS, readMail } from '../../../../src/mail/index.js';
import { takeBounce } from '../../../../src/workers/channels/email/bounces.js';
import { languageOf } from '../../../../src/peers/mail/language.js';
import { mailTextOf } from '../../../../src/workers/channels/email/mail-text.js';
import { scriptedServer } from '../../../mail/scripted-server.js';
import { becomes, expectProblem, gateway, sharedGateway } from '../../../support/fixtures.js';
import { facturae } from '../../../support/invoices.js';
import { MailServers, requiresMailServers } from '../../../support/mail-servers.js';
import { addMailPeer, linkIn, mailsOf, serverFields } from '../../../support/mailing.js';
import { ownerOf } from '../../../support/users.js';

const FROM = 'gateway@valija.test';
const PUBLIC_URL = 'https://valija.example';
const MAX_MAIL_BYTES = 600_000;

test.each([
  [{ language: 'en', taxId: 'A00000026' }, null, 'en'],
  [{ taxId: 'A-0000002.6' }, null, 'es'],
  [{ taxId: 'DE123456789' }, 'B00000018', 'en'],
  [{}, 'ESB00000018', 'es'],
  [{}, null, 'en'],
])('the peer %j of a company with the tax id %s is written to in %s', (peer, taxId, language) => {
  expect(languageOf({ peer, company: { taxId } })).toBe(language);
});

test.each([
  [{ kind: 'invoice', mark: null }, 'accept it, reject it'],
  [{ kind: 'invoice', mark: 'proforma' }, 'Download it here'],
  [{ kind: 'cancellation', mark: null }, 'Download it here'],
])('the mail of %j offers only what its link can do', (fields, offer) => {
  const invoice = { series: null, number: '1', issueDate: null, dueDate: null, total: null, ...fields };
  const link = { url: 'https://valija.example/guest/x', expiresAt: new Date() };
  const contents = { sender: 'Ana SL', invoices: [invoice], filename: 'a.xml', isAttached: true, copies: 0, link };

  expect(mailTextOf('en', contents).text).toContain(offer);
});

const hasServers = requiresMailServers('sending by mail');

describe.runIf(hasServers)('against Postfix', async () => {
  // Vitest runs a skipped suite's body too.
  if (!hasServers) return;

  const servers = await MailServers.start({ maxMailBytes: MAX_MAIL_BYTES });
  afterAll(() => servers.stop());

  const trusting = { VALIJA_WEBHOOK_CA: readFileSync(servers.authorityFile, 'utf8') };
  const withServer = { VALIJA_SMTP_URL: servers.smtpUrl, VALIJA_MAIL_FROM: FROM };
  const site = await sharedGateway({ ...trusting, ...withServer, VALIJA_PUBLIC_URL: PUBLIC_URL });

  async function sender(where = site, { to = servers.newAddress('customer'), peer = {}, ...fields } = {}) {
    const company = await where.company({ name: 'Ana SL', ...fields });
    const path = await addMailPeer(company, to, peer);
    const tenantId = (await company.api.get('/v1/tenant')).id;
    const server = `/v1/companies/${company.id}/mail-server`;

    return {
      ...{ company, api: company.api, to, path, tenantId, server },
      send: (body, options = {}) => company.api.send(body, { to, ...options }),
      mailOf: async ({ id }) => (await company.api.get(`/v1/documents/${id}/timeline`)).mail,
      setServer: async (body) => expect((await company.api.attempt('PUT', server, body)).status).toBe(200),
      addMailbox: (address) =>
        where.sql(`
          insert into mailboxes (id, tenant_id, company_id, address, connection, folder)
          values ('mbx_${randomBytes(16).toString('hex')}', '${tenantId}', '${company.id}', '${address}', '{}', 'INBOX')`),
    };
  }

  const waitsFor = (code) => ({ status: 'queued', lastError: { code } });
  const headerOf = (mail, name) => mail.headers.find(({ key }) => key === name)?.value;
  const linksOf = ({ id }) => site.sql(`select hash from guest_links where document_id = '${id}'`);
  const envelopeOf = async ({ id }) =>
    (await site.sql(`select facts from envelopes where document_id = '${id}'`))[0].facts;

  test("an invoice goes unchanged, with a PDF, a text in the peer's language and a link", async () => {
    const { company, to, send, mailOf } = await sender(site, {
      email: 'ana@example.com',
      peer: { taxId: 'A00000026' },
    });
    const invoice = facturae();
    const document = await send(invoice, { to: undefined, filename: 'año 114.xml' });
    await becomes(company, document, { status: 'delivered', proof: 'mail_server' });
    const [mail] = await mailsOf(servers, to);

    expect(mail).toMatchObject({ from: { address: FROM, name: 'Ana SL' }, replyTo: [{ address: 'ana@example.com' }] });
    expect(mail.subject).toMatch(/^Factura F.2026-114 de Ana SL$/);
    expect(mail.text).toMatch(/le envía:[^]*1\.210,00 EUR[^]*año 114\.xml/);
    expect(mail.attachments.map(({ mimeType }) => mimeType).at(1)).toBe('application/pdf');
    expect(Buffer.from(mail.attachments[0].content).toString()).toBe(invoice);
    expect(Buffer.from(mail.attachments[1].content).toString('latin1', 0, 5)).toBe('%PDF-');

    const [, token] = linkIn(mail).split(`${PUBLIC_URL}/guest/`);
    expect(await linksOf(document)).toEqual([{ hash: hashOfToken(token) }]);
    expect(await envelopeOf(document)).not.toHaveProperty('sealedLink');
    expect(await mailOf(document)).toEqual({
      messageId: `${document.id}.…@valija.test`,
      ...{ recipient: to, fromAddress: FROM, replyTo: 'ana@example.com', server: 'deployment' },
      ...{ bouncesSeen: false, attached: true, readingCopies: 1, guestLinkId: expect.any(String) },
      serverWords: expect.stringMatching(/^250 .*queued as/),
    });

    await send(Buffer.from(mail.attachments[1].content));
    await send(facturae({}, ...Array.from({ length: 11 }, (_, number) => ({ number }))));
    const [, pdf, batch] = await mailsOf(servers, to, 3);

    expect(pdf.attachments.map(({ filename }) => filename)).toEqual([expect.stringMatching(/^doc_\w+\.pdf$/)]);
    expect(batch.attachments).toHaveLength(11);
    expect(batch.text).toMatch(/y 2 más[^]*10 de las 12 facturas/);
  });

  test('a mail goes even if its PDF cannot be made', async () => {
    const { company, to, send } = await sender();
    const print = vi.spyOn(site.main.queue.reader, 'print').mockRejectedValue(new Error('No process'));

    await becomes(company, await send(facturae()), 'delivered').finally(() => print.mockRestore());

    expect((await mailsOf(servers, to))[0].attachments).toHaveLength(1);
  });

  test('a 4xx is retried with the same Message-ID and link, and a 5xx fails with its words', async () => {
    const { company, api, to, send, server } = await sender();
    servers.refuse(to, '450 4.2.0 Greylisted');
    const document = await send('x');

    const { lastError } = await becomes(company, document, waitsFor('mail_deferred'));
    const [{ messageId }, links] = [await envelopeOf(document), await linksOf(document)];
    expect(lastError.message).toMatch(/^450 .*Greylisted/);

    servers.refuse(to, '550 5.1.1 Nobody here');
    await becomes(company, document, {
      status: 'failed',
      lastError: { message: expect.stringMatching(/^550 .*Nobody here/) },
    });

    servers.accept(to);
    await api.post(`/v1/documents/${document.id}/retry`);
    await becomes(company, document, 'delivered');
    const [mail] = await mailsOf(servers, to);

    expect(mail.messageId).toBe(`<${messageId}>`);
    expect(await linksOf(document)).toEqual(links);
    expect(links).toEqual([{ hash: hashOfToken(linkIn(mail).split('/').at(-1)) }]);
    expect((await api.get(server)).rate.sent).toBe(2);
  });

  test("a real bounce fails its document, and neither a forged one nor another tenant's mailbox can", async () => {
    const { company, api, tenantId, send, setServer, addMailbox, mailOf } = await sender(site, {
      to: 'gone@example.com',
    });
    const [from, mailbox] = [servers.newAddress('billing'), servers.newAddress('inbox')];
    await setServer(serverFields(servers, from));
    await addMailbox(mailbox);

    const document = await becomes(company, await send('x'), 'delivered');
    expect(await mailOf(document)).toMatchObject({ server: 'company', replyTo: mailbox, bouncesSeen: true });

    await mailsOf(servers, mailbox);
    const raw = servers.read(mailbox)[0].toString();
    const forged = raw.replaceAll(new RegExp(`(?<=${document.id}\\.)\\w{32}`, 'g'), '0'.repeat(32));
    const take = async (text, owner = tenantId) =>
      takeBounce(site.main.queue, { tenantId: owner, companyId: null }, await readMail(Buffer.from(text)));

    expect([await take(forged), await take(raw, (await sender()).tenantId)]).toEqual([false, false]);
    expect((await api.document(document.id)).status).toBe('delivered');

    expect([await take(raw), await take(raw)]).toEqual([true, false]);
    expect(await api.document(document.id)).toMatchObject({
      status: 'failed',
      lastError: { code: 'bounced', message: expect.stringContaining('No such user') },
    });
  });

  test("bounces go to a mailbox only in the server's domain, if the server allows it, and never on the gateway's", async () => {
    const { company, to, send, setServer, addMailbox, mailOf } = await sender();
    const [from, mailbox] = [servers.newAddress('billing'), servers.newAddress('inbox')];
    let count = 0;

    const returnPath = async () => {
      const document = await becomes(company, await send('x'), 'delivered');

      return [
        headerOf((await mailsOf(servers, to, ++count)).at(-1), 'return-path'),
        (await mailOf(document)).bouncesSeen,
      ];
    };

    await addMailbox(mailbox);
    expect(await returnPath()).toEqual([`<${FROM}>`, false]);

    await setServer(serverFields(servers, 'billing@elsewhere.example'));
    expect(await returnPath()).toEqual(['<billing@elsewhere.example>', false]);

    await setServer({ fromAddress: from });
    expect(await returnPath()).toEqual([`<${mailbox}>`, true]);

    servers.refuse(mailbox, '553 5.7.1 Not owned by user');
    expect(await returnPath()).toEqual([`<${from}>`, false]);
  });

  test('no name, number or file name adds a header', async () => {
    const { company, to, send } = await sender(site, { name: 'Ana" <boss@bank.example>, "' });
    await send(facturae({ number: '1&#13;&#10;Bcc: spy@valija.test' }), { filename: 'a"; x="b.xml' });
    await site.sql(`update companies set name = name || E'\\r\\nX-Spy: 1' where id = '${company.id}'`);
    await send('x');

    for (const mail of await mailsOf(servers, to, 2)) {
      expect(mail.headers.map(({ key }) => key).filter((key) => /bcc|spy/.test(key))).toEqual([]);
      expect(mail.from.address).toBe(FROM);
    }

    expect(servers.read('spy@valija.test')).toEqual([]);
  });

  test("a file goes whole up to the server's size, and beyond it as a link", async () => {
    const { company, to, send, mailOf } = await sender();
    const fitting = randomBytes(400_000);
    await send(fitting);
    const large = await becomes(
      company,
      await send(randomBytes(MAX_MAIL_BYTES), { filename: 'scan.tif' }),
      'delivered',
    );
    const [whole, linked] = await mailsOf(servers, to, 2);

    expect(Buffer.from(whole.attachments[0].content).equals(fitting)).toBe(true);
    expect(linked).toMatchObject({ attachments: [], text: expect.stringContaining('scan.tif, is too large') });
    expect(linkIn(linked)).toContain(PUBLIC_URL);
    expect(await mailOf(large)).toMatchObject({ attached: false });
  });

  test("a file that a server refuses with 552, or that is over Valija's limit, goes as a link", async () => {
    const { company, send, setServer, mailOf } = await sender();
    const sizes = [];
    let size;

    const { port } = await scriptedServer('220 Hi', (line) => {
      if (size === undefined) return line === 'DATA' ? ((size = 0), '354 Go on') : '250 Ok';
      if (line !== '.') return void (size += line.length);

      sizes.push(size);
      size = undefined;

      return sizes.at(-1) > 5000 ? '552 Too big' : '250 Taken';
    });
    await setServer({ fromAddress: FROM, host: '127.0.0.1', port, security: 'none' });

    for (const bytes of [5000, MAIL_LIMITS.sentBytes * 0.75]) {
      const document = await becomes(company, await send(Buffer.alloc(bytes)), 'delivered');

      expect(await mailOf(document)).toMatchObject({ attached: false });
    }

    expect(sizes.map((sent) => sent > 5000)).toEqual([true, false, false]);
  });

  test('a fault of the set-up keeps documents queued and shows on the overview, and mending it sends them', async () => {
    const { company, api, to, path, send, setServer } = await sender();
    const from = servers.newAddress('billing');
    const failedStep = async () => {
      await site.sql('delete from connection_tests');
      const { ok, steps } = await api.post(`${path}/test`);

      return ok ? undefined : [steps.at(-1).kind, steps.at(-1).code];
    };

    await setServer(serverFields(servers, from, { password: 'wrong' }));
    const document = await becomes(company, await send('x'), waitsFor('mail_server_login'));
    expect(await failedStep()).toEqual(['session', 'mail_server_login']);
    expect((await api.get('/v1/overview')).unreachablePeers.count).toBe(1);

    const cancelled = await send('y');
    await api.post(`/v1/documents/${cancelled.id}/cancel`);

    await setServer(serverFields(servers, from, { security: 'tls' }));
    await becomes(company, document, waitsFor('mail_server_tls'));
    expect(await failedStep()).toEqual(['dial', 'mail_server_tls']);

    servers.refuse(from, '553 5.7.1 Not owned by user');
    await setServer(serverFields(servers, from));
    await becomes(company, document, waitsFor('mail_sender_refused'));
    expect(await failedStep()).toBeUndefined();
    expect(servers.read(to)).toEqual([]);

    await setServer({ fromAddress: servers.newAddress() });
    await becomes(company, document, 'delivered');
    await mailsOf(servers, to);
  });

  test('a rotated refresh token is stored, so that another process can sign in with it', async () => {
    const { company, api, to, send, server, setServer } = await sender();
    const { kind: _, ...oauth } = servers.tokens.credentials();
    servers.tokens.rotates = true;
    await setServer(serverFields(servers, servers.newAddress(), { password: undefined, ...oauth }));

    await becomes(company, await send('x'), 'delivered');
    expect(await api.post(`${server}/test`, { email: to })).toEqual({ mailed: true, mailError: null });
    expect(new Set(servers.tokens.requests.map((form) => form.refresh_token)).size).toBe(2);
  });

  test("a tenant's rate holds across its peers and its tests, and its documents go when it is raised", async () => {
    const { company, api, to, tenantId, send, server } = await sender();
    const others = [servers.newAddress(), servers.newAddress(), servers.newAddress()];
    for (const address of others) await addMailPeer(company, address);
    await site.operator.patch(`/v1/tenants/${tenantId}`, { maxMailsPerHour: 3 });

    expect((await api.post(`${server}/test`, { email: to, language: 'es' })).mailed).toBe(true);
    await Promise.all([to, ...others].map((address) => send('x', { to: address })));

    const states = async () =>
      (await api.all('/v1/documents')).map((each) => each.lastError?.code ?? each.status).sort();
    await expect.poll(states).toEqual(['delivered', 'delivered', 'mail_rate_limited', 'mail_rate_limited']);
    expect((await api.post(`${server}/test`, { email: to })).mailError.code).toBe('mail_rate_limited');

    await site.operator.patch(`/v1/tenants/${tenantId}`, { maxMailsPerHour: 4 });
    await expect.poll(states).toEqual(['delivered', 'delivered', 'delivered', 'mail_rate_limited']);

    await site.sql(`update mail_rates set resets_at = now() where tenant_id = '${tenantId}'`);
    await expect.poll(states).toEqual(Array(4).fill('delivered'));
    expect((await api.get(server)).rate).toMatchObject({ limit: 4, sent: 1 });
  });

  test('a suspended tenant sends nothing', async () => {
    const { company, api, to, path, tenantId, send } = await sender(site, { peer: { paused: true } });
    const document = await send('x');
    const tenant = `/v1/tenants/${tenantId}`;
    const peerId = path.split('/').at(-1);

    await site.operator.patch(tenant, { suspended: true });
    await site.sql(`update lanes set paused = false where id = '${peerId}'`);
    await expect
      .poll(() => site.sql(`select last_error ->> 'code' as code from lanes where id = '${peerId}'`))
      .toEqual([{ code: 'tenant_suspended' }]);
    expect(servers.read(to)).toEqual([]);

    await site.operator.patch(tenant, { suspended: false });
    await api.patch(path, { paused: false });
    await becomes(company, document, 'delivered');
  });

  test('a stalling server gets few connections, slows no other lane, and fails all its lanes at once', async () => {
    const { company, api, send, setServer } = await sender();
    const held = [];
    const { port } = await scriptedServer('220 Hi', (_, socket) => void held.push(socket));
    await setServer({ fromAddress: FROM, host: '127.0.0.1', port, security: 'none' });

    const addresses = Array.from({ length: 20 }, () => servers.newAddress());
    await Promise.all(addresses.map((to) => addMailPeer(company, to).then(() => send('x', { to }))));
    const running = `select count(*)::int from lanes join outbox on lane_id = id where owner is not null`;
    await expect.poll(() => site.sql(running)).toEqual([{ count: 20 }]);

    const other = await sender();
    await becomes(other.company, await other.send('x'), 'delivered');
    expect(held).toHaveLength(MAIL_LIMITS.smtpConnections.perOwner);

    for (const socket of held) socket.destroy();
    await expect.poll(async () => (await api.get('/v1/overview')).unreachablePeers.count).toBe(20);

    await api.delete(`/v1/companies/${company.id}/mail-server`);
    await expect.poll(async () => (await api.get('/v1/overview')).documents.delivered).toBe(20);
  });

  test('a change to a peer whose mail is on its way does not send that mail twice', async () => {
    const { company, api, path, send, setServer } = await sender();
    const ends = [];
    let isInMail = false;

    const { port } = await scriptedServer('220 Hi', (line, socket) => {
      const isCommand = !isInMail;
      isInMail = isCommand ? line === 'DATA' : line !== '.';
      if (isCommand) return isInMail ? '354 Go on' : '250 Ok';

      // The first mail's end is left unanswered.
      return !isInMail && ends.push(socket) > 1 ? '250 Taken' : undefined;
    });
    await setServer({ fromAddress: FROM, host: '127.0.0.1', port, security: 'none' });

    const first = await send('first');
    await expect.poll(() => ends).toHaveLength(1);
    for (const paused of [true, false]) await api.patch(path, { paused });
    const second = await send('second');
    await expect
      .poll(() => site.sql(`select from lanes where id = '${first.peerId}' and owner is not null`))
      .toHaveLength(1);

    ends[0].write('250 Taken\r\n');
    await becomes(company, second, 'delivered');
    expect(ends).toHaveLength(2);
  });

  test('with no server documents wait, with no public URL a large one fails by name, and the guard holds', async () => {
    const bare = await gateway(trusting, { timings: { firstRetryMs: 60_000 } });
    const { company, api, to, send, server } = await sender(bare);
    const large = await send(randomBytes(MAX_MAIL_BYTES), { filename: 'scan.tif' });
    const small = await becomes(company, await send('x'), waitsFor('no_mail_server'));

    const owner = await ownerOf(bare, api);
    const from = servers.newAddress('firm');
    await owner.attempt('PUT', '/v1/mail-server', serverFields(servers, from));
    await becomes(company, small, 'delivered');

    const { lastError } = await api.document(large.id);
    expect(lastError).toMatchObject({ code: 'mail_too_large', message: expect.stringContaining('scan.tif') });
    expect((await mailsOf(servers, to))[0]).toMatchObject({
      from: { address: from },
      text: expect.not.stringContaining('http'),
    });

    // The operator closes loopback to tenants, and names a server of their own there.
    await bare.main.stop();
    const restarted = await bare.add('all', { ...withServer, VALIJA_WEBHOOK_ALLOW: '' });
    for (const caller of [api, owner]) caller.url = restarted.url;

    const refused = await api.attempt('PUT', server, serverFields(servers, from));
    expectProblem(refused, 422, 'invalid_request', 'not a public address');
    expect(refused.json).toMatchObject({ field: 'host', rule: 'not_allowed' });
    const waiting = await becomes(company, await send('y'), waitsFor('mail_server_not_allowed'));

    await owner.delete('/v1/mail-server');
    await becomes(company, waiting, 'delivered');
  });
});
