import pg from 'pg';
import { describe, expect, test } from 'vitest';
import { becomes, carry, expectProblem, pair, sharedGateway, webhook } from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';
import { keyOf } from '../../support/users.js';

const site = await sharedGateway();
const local = () => pair(site, site, 'dynamic');
const padded = (xml) => xml.replace('<Parties>', `<!--${'padding '.repeat(100_000)}--><Parties>`);

describe('reading', () => {
  test('the 202, both documents and both events have the facts, whatever the size and the declared type', async () => {
    const { sender, receiver } = await local();
    const [senders, receivers] = [await webhook(sender.api), await webhook(receiver.api)];
    const bodies = [facturae({ number: '1' }), padded(facturae({ number: '2' }))];
    const accepted = [];
    for (const body of bodies)
      accepted.push(await sender.send(receiver, body, { headers: { 'content-type': 'image/png' } }));
    await expect.poll(() => [senders.calls.length, receivers.calls.length]).toEqual([2, 2]);

    const facts = ['1', '2'].map((number) => ({
      noInvoiceReason: null,
      invoices: [
        {
          format: 'facturae',
          number,
          total: '1210.00',
          sellerName: 'Construcciones Muñoz SL',
          status: 'pending',
        },
      ],
    }));
    const inOrder = ({ calls }) => calls.map(({ data }) => data).sort((a, b) => a.size - b.size);

    for (const documents of [accepted, await receiver.received(), inOrder(senders), inOrder(receivers)]) {
      expect(documents).toMatchObject(facts);
    }
    expect((await sender.api.document(accepted[0].id)).invoices).toEqual(accepted[0].invoices);
    expect(await receiver.receivedTexts()).toEqual(bodies);
  });

  test.each([
    ['not_an_invoice', '{"order": 1}'],
    ['malformed', facturae().slice(0, -30)],
    ['malformed', facturae({ number: '&#0;' })],
    ['malformed', '%PDF-1.7 and nothing else'],
  ])('what cannot be read is delivered, with the reason %s', async (code, body) => {
    const { sender, receiver } = await local();
    const { sent, received } = await carry(sender, receiver, body, { filename: 'odd.xml' });
    const unread = { invoices: [], noInvoiceReason: { code, message: expect.stringMatching(/\w/) } };

    expect([sent, received]).toMatchObject([unread, unread]);
    expect(await receiver.receivedTexts()).toEqual([body]);
    expect(await receiver.api.all('/v1/documents?q=odd')).toEqual([received]);
  });

  test('values that no column can hold are shown as they were read', async () => {
    const { sender, receiver } = await local();
    const totals = ['1.210,00', '9'.repeat(40), '1e400', 'NaN', `0.${'1'.repeat(30)}`];
    const { received } = await carry(
      sender,
      receiver,
      facturae(...totals.map((total) => ({ total, date: '0001-01-01' }))),
    );

    expect(received.invoices.map(({ total }) => total)).toEqual(totals);
  });

  test('the ack does not wait for reading, and events keep their order behind a document that does', async () => {
    const { sender, receiver } = await local();
    await site.sql(`alter table invoices add constraint blocked check (company_id <> '${receiver.id}') not valid`);

    for (const body of ['a', facturae({ number: '1' }), 'b', padded(facturae({ number: '2' })), 'c']) {
      await becomes(sender, await sender.send(receiver, body), 'delivered');
    }

    expect((await receiver.received()).map(({ invoices }) => invoices)).toEqual([[], null, [], null, []]);
    await expect.poll(() => receiver.api.all('/v1/events')).toHaveLength(1);

    await site.main.discard();
    await site.sql('alter table invoices drop constraint blocked');
    await site.main.start();

    await expect.poll(() => receiver.api.all('/v1/events')).toHaveLength(5);
    const numbers = (await receiver.api.all('/v1/events')).map(({ data }) => data.invoices[0]?.number);
    expect(numbers).toEqual([undefined, '1', undefined, '2', undefined]);
  });

  test('nor does it wait for whoever is writing events', async () => {
    const { sender, receiver } = await local();
    const holder = new pg.Client(site.databaseUrl);
    await holder.connect();
    await carry(sender, receiver, 'first');
    await holder.query(
      `select pg_advisory_lock(${0x56_4c_03}, hashtext('${(await receiver.api.get('/v1/tenant')).id}'))`,
    );

    await becomes(sender, await sender.send(receiver, 'second'), 'delivered');
    expect(await receiver.api.all('/v1/events')).toHaveLength(1);

    await holder.end();
    await expect.poll(() => receiver.api.all('/v1/events')).toHaveLength(2);
  });

  test('a page ends early once it holds thousands of invoices, and the cursor loses nothing', async () => {
    const { sender, receiver, sendersPeer } = await local();
    await sender.api.patch(sendersPeer, { paused: true });
    const batch = (file) =>
      facturae(...Array.from({ length: 1000 }, (_, index) => ({ number: `${file % 2}-${index}` })));
    for (let file = 0; file < 6; file++) await sender.send(receiver, batch(file));
    await sender.api.patch(sendersPeer, { paused: false });
    await expect.poll(() => site.sql(`select from events where company_id = '${receiver.id}'`)).toHaveLength(6);

    for (const list of ['/v1/documents', '/v1/events']) {
      expect((await receiver.api.get(list)).data).toHaveLength(5);
      expect(await receiver.api.all(list)).toHaveLength(6);
    }

    const documents = await receiver.received();
    const firstCopies = documents.map(({ invoices }) => [
      ...new Set(invoices.map(({ warnings }) => warnings.find(({ code }) => code === 'duplicate_invoice')?.documentId)),
    ]);
    expect(firstCopies).toEqual([[undefined], [undefined], ...[0, 1, 0, 1].map((file) => [documents[file].id])]);
  });
});

describe('with no "to"', async () => {
  const sender = await site.company();
  const { api } = sender;
  const peers = {};
  for (const taxId of ['ES A-00000026', 'B11111111', 'FR22222222', 'PT22222222']) {
    peers[taxId] = await site.company();
    await sender.trust(peers[taxId], { taxId, paused: true });
  }

  test.each([
    ['a00000026', 'ES A-00000026'],
    ['esA 0000 0026', 'ES A-00000026'],
    ['ESB-11111111', 'B11111111'],
    ['PT22222222', 'PT22222222'],
  ])('an invoice for %s goes to the peer %s', async (buyerTaxId, peer) => {
    expect(await api.send(facturae({ buyerTaxId }))).toMatchObject({ peerDeviceId: peers[peer].deviceId });
  });

  test('a repeat with its key finds the first document, however the peers have changed since', async () => {
    const invoice = facturae({ buyerTaxId: 'C33333333' });
    const send = (body = invoice) => api.attemptSend(body, { headers: { 'idempotency-key': 'routed' } });
    const firstPeer = await sender.trust(await site.company(), { taxId: 'C33333333', paused: true });
    const first = { status: 202, json: { id: (await send()).json.id } };

    await sender.trust(await site.company(), { taxId: 'C33333333', paused: true });
    expect(await send()).toMatchObject(first);

    await api.patch(firstPeer, { taxId: null });
    expect(await send()).toMatchObject(first);
    expectProblem(await send(`${invoice} `), 422, 'idempotency_conflict');

    const { deviceId } = await api.get(firstPeer);
    const sendTo = (to) => api.attemptSend(invoice, { to, headers: { 'idempotency-key': 'routed' } });
    await api.delete(firstPeer);
    expect(await sendTo(deviceId)).toMatchObject(first);
    expectProblem(await sendTo('Z9'), 422, 'idempotency_conflict', first.json.id);
  });

  test('so does a repeat from which no buyer can be read', async () => {
    const headers = { 'idempotency-key': 'unread' };
    const { id } = await sender.send(peers.B11111111, 'a letter', { headers });

    expect(await api.send('a letter', { headers })).toMatchObject({ id });
  });

  const twoBuyers = `<RegFactuSistemaFacturacion>${['A00000026', 'B11111111']
    .map(
      (id) =>
        `<RegistroFactura><RegistroAlta><IDFactura><NumSerieFactura>1</NumSerieFactura></IDFactura><Destinatarios><IDDestinatario><NIF>${id}</NIF></IDDestinatario></Destinatarios></RegistroAlta></RegistroFactura>`,
    )
    .join('')}</RegFactuSistemaFacturacion>`;

  test.each([
    ['unknown_recipient', 'buyer, FRA00000026', facturae({ buyerTaxId: 'FRA00000026' })],
    ['unknown_recipient', 'buyer, Z1', padded(facturae({ buyerTaxId: 'Z1' }))],
    ['unknown_recipient', "invoice's buyer", facturae({ buyerTaxId: peers.B11111111.deviceId })],
    ['unknown_recipient', 'has no buyer tax id', facturae({ buyerTaxId: '' })],
    ['unknown_recipient', 'no invoice to take a buyer from', 'a letter'],
    ['ambiguous_recipient', 'Several peers have tax id 22222222', facturae({ buyerTaxId: '22222222' })],
    ['ambiguous_recipient', 'several buyers', twoBuyers],
  ])('%s says "%s", and nothing is kept', async (code, cause, body) => {
    const before = await api.all('/v1/documents');

    expectProblem(await api.attemptSend(body), 422, code, cause);
    expect(await api.all('/v1/documents')).toEqual(before);
    await expect.poll(() => site.sql('select from uploads')).toEqual([]);
  });
});

describe('the warnings of release 0.1.0', () => {
  const warningsOf = ({ invoices }) =>
    invoices.map(({ warnings }) =>
      warnings.filter(({ code }) => code === 'duplicate_invoice').map(({ code, documentId }) => [code, documentId]),
    );

  test('an invoice that the company has received before names its first copy, also within one commit', async () => {
    const { sender, receiver, sendersPeer } = await local();
    await carry(receiver, sender, facturae());
    await sender.api.patch(sendersPeer, { paused: true });

    const variations = [
      {},
      { total: '5.00', sellerTaxId: 'ES b-00000018' },
      { number: '2026-115' },
      { series: 'R' },
      { date: '2026-03-16' },
      { sellerTaxId: 'B00000026' },
    ];
    for (const fields of variations) await sender.send(receiver, facturae(fields));
    await sender.api.patch(sendersPeer, { paused: false });
    await carry(sender, receiver, facturae({ number: 'new' }, {}, { number: 'new' }));

    const documents = await receiver.received();
    const [first, last] = [documents[0], documents.at(-1)].map(({ id }) => [['duplicate_invoice', id]]);
    expect(documents.map(warningsOf)).toEqual([[[]], [first], [[]], [[]], [[]], [[]], [[], first, last]]);
    expect((await sender.api.all('/v1/documents')).flatMap(warningsOf).flat()).toEqual([]);
  });

  test('the same number in two countries is two sellers', async () => {
    const { sender, receiver } = await local();
    await carry(sender, receiver, facturae({ sellerTaxId: 'FR123456789' }));

    expect(warningsOf((await carry(sender, receiver, facturae({ sellerTaxId: 'PT123456789' }))).received)).toEqual([
      [],
    ]);
  });

  test("a seller that is not the peer's recorded tax id", async () => {
    const { sender, receiver, receiversPeer } = await local();
    await receiver.api.patch(receiversPeer, { taxId: 'ESB-00000018' });
    const from = async (sellerTaxId) =>
      (await carry(sender, receiver, facturae({ sellerTaxId }))).received.invoices[0].warnings;

    expect(await from('b00000018')).toEqual([]);
    expect(await from('B00000034')).toMatchObject([
      { code: 'seller_mismatch', message: expect.stringMatching(/B00000034.*ESB-00000018/), documentId: null },
      { code: 'seller_unverified' },
    ]);
  });
});

describe('replies', () => {
  test('each side sees its own id of the answered document, whoever sent that', async () => {
    const { sender, receiver, sendersPeer } = await local();
    const { sent, received } = await carry(sender, receiver, 'question');

    const answer = await becomes(receiver, await receiver.api.send('answer', { replyTo: received.id }), 'delivered');
    expect(answer.replyTo).toBe(received.id);
    expect(await sender.api.all(`/v1/documents?replyTo=${sent.id}`)).toMatchObject([{ senderDocumentId: answer.id }]);

    await sender.api.patch(sendersPeer, { paused: true });
    const addition = await sender.send(receiver, 'addition', { replyTo: sent.id });
    const another = await sender.send(receiver, 'and another', { replyTo: addition.id });
    await sender.api.patch(sendersPeer, { paused: false });
    await becomes(sender, another, 'delivered');

    const inbound = await receiver.received();
    expect(inbound.map(({ replyTo }) => replyTo)).toEqual([null, received.id, inbound[1].id]);
  });

  test("a reply stays between the same two, and a peer cannot attach one to another's document", async () => {
    const { sender, receiver } = await local();
    const third = await site.company();
    await sender.trust(third);
    const thirdsPeer = await third.trust(sender, { paused: true });
    const sent = await sender.send(receiver, 'x');

    expectProblem(
      await sender.api.attemptSend('y', { to: third.deviceId, replyTo: sent.id }),
      422,
      'invalid_reply',
      'another',
    );
    expectProblem(
      await third.api.attemptSend('y', { replyTo: sent.id }),
      422,
      'invalid_reply',
      'none of your documents',
    );

    const forged = await third.send(sender, 'z');
    await site.sql(`update documents set reply_to = '${sent.id}' where id = '${forged.id}'`);
    await third.api.patch(thirdsPeer, { paused: false });
    await becomes(third, forged, 'delivered');
    expect(await sender.received()).toMatchObject([{ replyTo: null }]);
  });
});

describe('search', async () => {
  const { sender, receiver } = await local();
  const files = {
    a: facturae({ number: '2026-114' }),
    b: facturae({
      number: '2026-115',
      date: '2026-04-01',
      total: '-50.5',
      seller: 'Álvarez & Hijos',
      sellerTaxId: 'FR 123-456-789',
    }),
    c: facturae(
      { number: '7', series: 'X', date: '2025-01-01', total: '9000' },
      { number: '8', series: 'X', date: '2026-06-30', total: '10' },
    ),
    d: 'a letter about Muñoz',
  };

  test('finds each document by its invoices, on both sides', async () => {
    const carried = {};
    for (const [name, body] of Object.entries(files))
      carried[name] = await carry(sender, receiver, body, { filename: `${name}.bin` });
    await receiver.api.post(`/v1/documents/${carried.c.received.id}/invoice-status`, { status: 'accepted', index: 1 });
    await becomes(sender, carried.c.sent, { invoices: [{}, { status: 'accepted' }] });
    const today = carried.a.sent.createdAt.slice(0, 10);

    const expected = {
      'q=2026-114': 'a',
      'q=F-2026-114': 'a',
      'q=F2026/114': 'a',
      'number=f/2026-115': 'b',
      'q=MUNOZ': 'ca',
      'q=álvarez ibanez': 'b',
      'q=ES B-00000018': 'ca',
      'q=123.456.789': 'b',
      'q=a e i o u n l s c r t z munoz ibanez': 'ca',
      'party=a e i o u n l s c r t z munoz alvarez': '',
      'q=d.bin': 'd',
      'q=%25': '',
      'number=x 8': 'c',
      'number=munoz': '',
      'party=alvarez': 'b',
      'party=IBÁÑEZ': 'cba',
      'taxId=123456789': 'b',
      'taxId=ES123456789': '',
      'taxId=es a00000026': 'cba',
      'taxId=0000002': '',
      'issuedFrom=2026-03-15&issuedTo=2026-04-01': 'ba',
      'minTotal=1210&maxTotal=1210.000': 'a',
      'maxTotal=-0.01': 'b',
      'minTotal=5000&issuedFrom=2026-01-01': '',
      'invoiceStatus=accepted': 'c',
      'invoiceStatus=pending&party=munoz': 'ca',
      [`createdFrom=${today}&q=bin`]: 'dcba',
      'createdTo=2020-01-01': '',
      'createdFrom=2099-01-01T00:00:00Z': '',
    };

    for (const [company, side, direction] of [
      [sender, 'sent', 'outbound'],
      [receiver, 'received', 'inbound'],
    ]) {
      const { b, c } = { b: carried.b[side], c: carried.c[side] };
      const cases = {
        ...expected,
        [`createdFrom=${b.createdAt}&createdTo=${c.createdAt}`]: 'cb',
        [`peerDeviceId=${b.peerDeviceId}&number=115`]: 'b',
      };

      for (const api of [company.api, await keyOf(company.api, { companyId: company.id })]) {
        const found = {};
        for (const query of Object.keys(cases)) {
          found[query] = (await api.all(`/v1/documents?direction=${direction}&${query}`))
            .map(({ filename }) => filename[0])
            .join('');
        }

        expect(found).toEqual(cases);
      }
    }

    const first = await sender.api.get('/v1/documents?party=ibanez&limit=1');
    expect((await sender.api.get(`/v1/documents?party=ibanez&cursor=${first.nextCursor}`)).data).toHaveLength(2);
    expect(await (await site.tenant()).all('/v1/documents?party=ibanez')).toEqual([]);
  });

  test('a word that hundreds of parties have, or that only one has among them, or whose name is very long', async () => {
    const { sender, receiver } = await local();
    const send = (seller, taxId = 'B00000018') => sender.send(receiver, facturae({ seller, sellerTaxId: taxId }));
    const many = await Promise.all(Array.from({ length: 205 }, (_, index) => send(`Taller ${index}x`)));
    const long = await send('\ufdfa'.repeat(512), '\u6f22'.repeat(512));
    const found = async (query) =>
      (await sender.api.all(`/v1/documents?direction=outbound&${query}`)).map(({ id }) => id);

    for (const field of ['q', 'party']) {
      expect((await found(`${field}=taller`)).sort()).toEqual(many.map(({ id }) => id).sort());
      expect(await found(`${field}=taller 117x`)).toEqual([many[117].id]);
      expect(await found(`${field}=\ufdfa`)).toEqual([long.id]);
    }
    expect(await found('taxId=B00000018')).toHaveLength(205);
  });

  test("Postgres's sample of the file names changes no result", async () => {
    const { sender, receiver } = await local();
    const send = (filename) => sender.send(receiver, 'a', { filename });
    for (const filename of ['albaran-1001.xml', 'albaran-1002.xml', 'pedido-1001.xml']) await send(filename);
    await site.sql('analyze document_search');
    for (const filename of ['Albarán-100177.xml', 'albaran-77100-001017.xml', '50%_1001.pdf']) await send(filename);

    for (const [query, expected] of Object.entries({
      'albaran-100177.xml': ['Albarán-100177.xml'],
      '1001.xml': ['pedido-1001.xml', 'albaran-1001.xml'],
      '%25_1001': ['50%_1001.pdf'],
      '100177.pdf': [],
    })) {
      const documents = await sender.api.all(`/v1/documents?direction=outbound&q=${query}`);

      expect(documents.map(({ filename }) => filename)).toEqual(expected);
    }
  });

  test('a period comes newest first on every page, however late or early its invoices were sent', async () => {
    const { sender, receiver } = await local();
    const inPeriod = [];

    for (let index = 0; index < 70; index++) {
      const date = `2026-0${index % 9 === 0 ? 5 : 3}-${10 + ((index * 7) % 19)}`;
      const { id } = await sender.send(receiver, facturae({ date, total: String(index) }));
      if (date < '2026-04') inPeriod.unshift({ id, total: index });
    }

    const found = async (query) => {
      const path = `/v1/documents?direction=outbound&issuedFrom=2026-03-01&issuedTo=2026-03-31&${query}`;
      const ids = [];

      for (let cursor = ''; cursor !== null;) {
        const { data, nextCursor } = await sender.api.get(`${path}&limit=2&cursor=${cursor}`);
        ids.push(...data.map(({ id }) => id));
        cursor = nextCursor;
      }

      return ids;
    };

    expect(await found('')).toEqual(inPeriod.map(({ id }) => id));
    expect(await found('maxTotal=5')).toEqual(inPeriod.filter(({ total }) => total <= 5).map(({ id }) => id));
  });

  test.each([
    ['issuedFrom=15/03/2026', '2026-01-31'],
    ['issuedTo=2026-02-30', '2026-01-31'],
    ['minTotal=1.210,00', '1210.50'],
    ['createdFrom=yesterday', 'or a time'],
  ])('%s is refused with an example', async (query, example) => {
    expectProblem(await sender.api.attempt('GET', `/v1/documents?${query}`), 422, 'invalid_request', example);
  });
});
