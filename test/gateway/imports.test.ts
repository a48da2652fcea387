import { randomBytes } from 'node:crypto';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { formatDeviceId } from '../../src/p2p/identity/device-id.js';
import { Api } from '../support/api.js';
import { createTestDatabase } from '../support/database.js';
import { emptyDeployment, expectProblem, sharedGateway } from '../support/fixtures.js';
import { holding } from '../support/locks.js';
import { keyOf } from '../support/users.js';
import { workbook } from '../support/workbook.js';

// No worker runs, so no address of a peer is ever dialled.
const site = await sharedGateway({ VALIJA_ROLE: 'gateway' });

const newDevice = () => formatDeviceId(randomBytes(32));
const attempt = (api, path, body) => api.request('POST', `/v1/imports/${path}`, { body });
const upload = async (api, path, body) => (await attempt(api, path, body)).json;
const stored = async (api) => (await api.all('/v1/companies')).map(({ name, taxId }) => `${name};${taxId ?? ''}`);

/** Each row as its outcome or the reason for its error, then its warnings and changes. */
const results = ({ rows }) =>
  rows.map(({ outcome, error, warnings, changes }) =>
    [
      error?.reason ?? error?.field ?? outcome,
      ...warnings.map(({ code }) => code),
      ...changes.map(({ from, to }) => `${from}→${to}`),
    ].join(' '),
  );

async function firmWith(...companies) {
  const api = await site.tenant();

  for (const [name, taxId] of companies.map((line) => line.split(';')))
    await api.post('/v1/companies', { name, taxId: taxId || null });

  return api;
}

describe('companies', () => {
  test('a wrong tax id is imported with a warning, and a row of symbols is reported', async () => {
    const file =
      'Name;NIF\nA;B4100927\nB;B00000019\nC;12345678A\nD;tel. 600 123 456\nE;B00000018\nF;500100144\n🙂;\n---;---';

    expect(results(await upload(await firmWith(), 'companies', file))).toEqual([
      ...Array(4).fill('new invalid_tax_id'),
      ...['new', 'new', 'no_text'],
    ]);
  });

  test.each([
    {
      what: 'a mended tax id',
      before: ['Sol;B00000019', 'Luna;'],
      rows: ['Sol;B00000018', 'Luna;A00000026'],
      plain: ['exists B00000019→B00000018', 'exists null→A00000026'],
      updating: ['updated B00000019→B00000018', 'updated null→A00000026'],
      after: ['Sol;B00000018', 'Luna;A00000026'],
    },
    {
      what: 'a new name, and an empty cell',
      before: ['Sol;B00000018', 'Luna;A00000026'],
      rows: ['Astro;B00000018', 'Luna;'],
      plain: ['exists Sol→Astro', 'exists'],
      updating: ['updated Sol→Astro', 'exists'],
      after: ['Astro;B00000018', 'Luna;A00000026'],
    },
    {
      what: 'two new names with one tax id',
      before: [],
      rows: ['Sol;B00000018', 'Luna;B00000018'],
      plain: ['new duplicate_tax_id', 'exists duplicate_tax_id'],
      updating: ['new duplicate_tax_id', 'exists duplicate_tax_id'],
      after: ['Sol;B00000018'],
    },
    {
      what: 'two names for a stored tax id',
      before: ['Sol;B00000018'],
      rows: ['Luna;B00000018', 'Sol;B00000018'],
      plain: ['exists duplicate_tax_id Sol→Luna', 'exists duplicate_tax_id'],
      updating: ['rows_disagree duplicate_tax_id', 'exists duplicate_tax_id'],
      after: ['Sol;B00000018'],
    },
    {
      what: "a tax id mended into another company's",
      before: ['Sol;B00000019', 'Luna;B00000018'],
      rows: ['Sol;B00000018'],
      plain: ['exists duplicate_tax_id Luna→Sol'],
      updating: ['several_companies duplicate_tax_id'],
      after: ['Sol;B00000019', 'Luna;B00000018'],
    },
    {
      what: "a company that was stored with another's tax id",
      before: ['Sol;B00000018'],
      rows: ['Luna;B00000018', 'Sol;A00000026'],
      plain: ['new duplicate_tax_id', 'exists B00000018→A00000026'],
      updating: ['new', 'updated B00000018→A00000026'],
      after: ['Sol;A00000026', 'Luna;B00000018'],
    },
    {
      what: "another's tax id that is mended by leaving it out",
      before: ['Sol;B00000018'],
      rows: ['Sol;', 'Luna;B00000018'],
      plain: ['exists', 'new duplicate_tax_id'],
      updating: ['exists', 'new duplicate_tax_id'],
      after: ['Sol;B00000018', 'Luna;B00000018'],
    },
    {
      what: 'two tax ids that were swapped',
      before: ['Sol;B00000018', 'Luna;A00000026'],
      rows: ['Sol;A00000026', 'Luna;B00000018'],
      plain: ['exists duplicate_tax_id B00000018→A00000026', 'exists duplicate_tax_id A00000026→B00000018'],
      updating: ['updated B00000018→A00000026', 'updated A00000026→B00000018'],
      after: ['Sol;A00000026', 'Luna;B00000018'],
    },
    {
      what: 'a new name for one of two namesakes',
      before: ['Sol;B00000018', 'Sol;A00000026'],
      rows: ['Astro;B00000018', 'Sol;A00000026'],
      plain: ['exists Sol→Astro', 'exists'],
      updating: ['updated Sol→Astro', 'exists'],
      after: ['Astro;B00000018', 'Sol;A00000026'],
    },
    {
      what: 'a name with another valid tax id',
      before: ['Juan Gil;12345678Z'],
      rows: ['Juan Gil;X1234567L'],
      plain: ['new duplicate_name'],
      updating: ['namesake'],
      after: ['Juan Gil;12345678Z'],
    },
    {
      what: 'two people of one name',
      before: ['Juan Gil;12345678A'],
      rows: ['Juan Gil;X1234567L', 'Juan Gil;12345678A'],
      plain: ['new duplicate_name', 'exists invalid_tax_id'],
      updating: ['new duplicate_name', 'exists invalid_tax_id'],
      after: ['Juan Gil;12345678A', 'Juan Gil;X1234567L'],
    },
  ])('$what', async ({ before, rows, plain, updating, after }) => {
    const api = await firmWith(...before);
    const file = ['Name;NIF', ...rows].join('\n');

    expect(results(await upload(api, 'companies?dryRun=true', file))).toEqual(plain);
    expect(results(await upload(api, 'companies?dryRun=true&update=true', file))).toEqual(updating);
    expect(await stored(api)).toEqual(before);

    expect(results(await upload(api, 'companies?update=true', file))).toEqual(updating);
    expect((await upload(api, 'companies?update=true', file)).counts).toMatchObject({ new: 0, updated: 0 });
    expect(await stored(api)).toEqual(after);
  });

  test('a mended file leaves a company its Device ID, also if it is first imported without updating', async () => {
    const api = await firmWith();
    await upload(api, 'companies', 'Name;NIF\nSol;B00000018\nLuna;B00000018');
    const [{ id, deviceId }] = await api.all('/v1/companies');
    const mended = 'Name;NIF\nSol;A00000026\nLuna;B00000018';

    expect((await upload(api, 'companies', mended)).counts).toMatchObject({ new: 1 });
    expect((await upload(api, 'companies', mended)).counts).toMatchObject({ new: 0 });
    await upload(api, 'companies?update=true', mended);

    expect(await stored(api)).toEqual(['Sol;A00000026', 'Luna;B00000018']);
    expect(await api.get(`/v1/companies/${id}`)).toMatchObject({ name: 'Sol', deviceId });
  });

  test('only an updating import changes a company, which is then found by its new tax id', async () => {
    const api = await firmWith('Sol;B00000019');
    const file = 'Name;NIF\nSol;B00000018';

    expect((await upload(api, 'companies', file)).counts).toEqual({ new: 0, exists: 1, error: 0 });
    expect(await stored(api)).toEqual(['Sol;B00000019']);

    const { rows } = await upload(api, 'companies?update=true', file);
    expect(await api.all('/v1/companies?q=B00000018')).toMatchObject([{ id: rows[0].id }]);
  });
});

test('imports that overlap in two processes create each company and peer once, and both say which', async () => {
  const both = await emptyDeployment({}, { databaseUrl: await createTestDatabase() });
  const gateways = [await both.add('gateway'), await both.add('gateway')];
  const { apiKey } = await both.operator.post('/v1/tenants', { name: 'Gestoría' });
  const apis = gateways.map(({ url }) => new Api(url, apiKey));
  const names = ['Sol', 'Luna', 'Mar'];

  for (const [table, file] of [
    ['companies', `Name\n${names.join('\n')}`],
    ['peers', `Company;Device ID\n${names.map((name) => `${name};${newDevice()}`).join('\n')}`],
  ]) {
    // Both have read what is stored, and neither has written, by the time that two connections wait.
    const writes = await holding(both, `lock table ${table} in share mode`);
    const running = Promise.all(apis.map((api) => upload(api, table, file)));
    const waiting = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
    await expect.poll(() => both.sql(waiting), { interval: 20 }).toHaveLength(2);
    await writes.commit();

    const [one, other] = await running;
    const ids = (await both.sql(`select id from ${table}`)).map(({ id }) => id).sort();

    expect([one.counts.new + other.counts.new, one.counts.exists + other.counts.exists]).toEqual([3, 3]);
    for (const { rows } of [one, other]) expect(rows.map(({ id }) => id).sort()).toEqual(ids);
  }
});

describe('peers', () => {
  test('an update changes what the file has, and restarts only a peer whose addresses change', async () => {
    const company = await site.company();
    const devices = [newDevice(), newDevice(), newDevice()];
    const fields = { name: 'Sol', taxId: 'B00000019', addresses: ['tcp://127.0.0.1:1'], paused: true };
    const mended = await company.trust({ deviceId: devices[0] }, fields);
    const moved = await company.trust({ deviceId: devices[1] }, { name: 'Luna', taxId: 'A00000026' });
    const file = [
      'Device ID;Name;NIF;Addresses',
      `${devices[0]};;B00000018;127.0.0.1:1`,
      `${devices[1]};Luna;;[::1]:2 127.0.0.1`,
      `${devices[2]};Mar;A00000026;`,
      `${devices[2]};Mar;A00000026;localhost:3`,
      `${newDevice()};Río;;Calle Mayor 5`,
    ].join('\n');

    const changes = ['B00000019→B00000018', 'dynamic→tcp://[::1]:2, tcp://127.0.0.1'];
    const others = ['new duplicate_tax_id', 'exists duplicate_tax_id', 'addresses'];

    expect(results(await upload(company.api, 'peers?dryRun=true', file))).toEqual([
      ...changes.map((change) => `exists ${change}`),
      ...others,
    ]);
    expect(results(await upload(company.api, 'peers?update=true', file))).toEqual([
      ...changes.map((change) => `updated ${change}`),
      ...others,
    ]);

    expect(await company.api.get(mended)).toMatchObject({ ...fields, taxId: 'B00000018' });
    expect(await company.api.get(moved)).toMatchObject({ addresses: ['tcp://[::1]:2', 'tcp://127.0.0.1'] });
    expect(await site.sql(`select name, revision from peers where company_id = '${company.id}' order by id`)).toEqual([
      { name: 'Sol', revision: 0 },
      { name: 'Luna', revision: 1 },
      { name: 'Mar', revision: 0 },
    ]);
  });

  test("a peer that was stored with another's Device ID is not renamed into that other", async () => {
    const { api, id } = await site.company();
    const [sol, luna] = [newDevice(), newDevice()];
    const { rows } = await upload(api, 'peers', `Device ID;Name\n${luna};Sol\n${luna};Luna`);
    const mended = `Device ID;Name\n${sol};Sol\n${luna};Luna`;

    expect(results(await upload(api, 'peers?update=true', mended))).toEqual(['name_moved', 'name_moved']);
    expect(await api.all(`/v1/companies/${id}/peers`)).toMatchObject([{ name: 'Sol', deviceId: luna }]);

    await api.delete(`/v1/companies/${id}/peers/${rows[0].id}`);
    expect(results(await upload(api, 'peers?update=true', mended))).toEqual(['new', 'new']);
  });

  test('a tax id that the update takes from one peer is no duplicate in another', async () => {
    const { api } = await site.company();
    const [sol, luna] = [newDevice(), newDevice()];
    const file = (taxId) => `Device ID;Name;NIF\n${sol};Sol;${taxId}\n${luna};Luna;B00000018`;
    await upload(api, 'peers', file('B00000018'));

    expect(results(await upload(api, 'peers?update=true', file('A00000026')))).toEqual([
      'updated B00000018→A00000026',
      'exists',
    ]);
  });

  test('of two rows for one peer that disagree, the first is added with a warning, and neither updates', async () => {
    const { api } = await site.company();
    const device = newDevice();
    const file = `Device ID;Name\n${device};Sol\n${device};Luna`;

    expect(results(await upload(api, 'peers', file))).toEqual(['new', 'exists repeated_row']);
    expect(results(await upload(api, 'peers?update=true', file))).toEqual(['exists', 'rows_disagree repeated_row']);
  });
});

describe('columns', () => {
  const device = newDevice();

  test.each([
    [
      'peers',
      `Empresa;ID de dispositivo;Dirección\nSol SL;${device};Calle Mayor 5, Madrid`,
      ['name', 'deviceId', null],
    ],
    [
      'peers',
      `Empresa;ID de dispositivo;Dirección\nAna SL;${device};127.0.0.1:1`,
      ['company', 'deviceId', 'addresses'],
    ],
    ['peers', `Empresa;Nombre;Código;Web\nAna SL;Sol;${device};sol.example`, ['company', 'name', 'deviceId', null]],
    ['companies', 'Cliente;Razón social;NIF\n4300001;Sol SL;B00000018', [null, 'name', 'taxId']],
    ['companies', 'Cliente;Razón social\nBar Sol;Sol SL', [null, 'name']],
    ['companies', 'Listado\nTel.;Tercero;Doc.\n600123456;Sol, S.L.;B-00000018', [null, 'name', 'taxId']],
    ['companies', 'Sol, S.L.;B00000018', ['name', 'taxId']],
  ])('of %s in %j are suggested, and the file imports with them', async (of, file, suggestions) => {
    const api = await firmWith('Ana SL;');
    const { columns, headerRow } = await upload(api, `columns?of=${of}`, file);
    const mapping = columns.map(({ number, suggestion }) => `${number}:${suggestion ?? 'ignore'}`);

    expect(columns.map(({ suggestion }) => suggestion)).toEqual(suggestions);
    expect(await api.all('/v1/audit-log')).toHaveLength(2);
    expect(results(await upload(api, `${of}?headerRow=${headerRow}&columns=${mapping}`, file))).toEqual(['new']);
  });

  test('that are not mapped keep the meaning of their headings', async () => {
    const api = await firmWith('Ana SL;');
    const file = `Empresa;ID de dispositivo;Dirección\nSol SL;${device};Calle Mayor 5`;

    expect(results(await upload(api, 'peers', file))).toEqual(['company']);
    expect(results(await upload(api, 'peers?columns=1:name', file))).toEqual(['addresses']);
    expectProblem(
      await attempt(api, 'companies', 'Cliente;Razón social\n1;Sol'),
      422,
      'invalid_spreadsheet',
      '"columns"',
    );

    for (const mapping of ['1:nombre', '0:name', 'name', '1:name,1:taxId'])
      expectProblem(await attempt(api, `peers?columns=${mapping}`, file), 422, 'invalid_request', '1:name,3:ignore');
  });

  test('of a workbook are read from the sheet that the answer names', async () => {
    const file = await workbook({
      Notas: [['Leer']],
      Clientes: [
        ['Nombre', 'NIF'],
        ['Muñoz', 'B00000018'],
      ],
    });
    const api = await firmWith();

    expect(await upload(api, 'companies', file)).toMatchObject({ sheets: ['Notas', 'Clientes'], sheet: 2 });
    expect(await stored(api)).toEqual(['Muñoz;B00000018']);
  });
});

describe('e-mail', () => {
  const peersOf = (company) => company.api.all(`/v1/companies/${company.id}/peers`);
  const importInto = async ({ api }, lines, query = '') =>
    results(await upload(api, `peers?${query}`, lines.join('\n')));

  test('a list of customers becomes mail peers, once', async () => {
    const company = await site.company();
    const file = [
      'Cliente;NIF;Dirección;Correo electrónico;Idioma',
      'Sol;B00000018;C/ Mayor 1;Gestor@Example.com;Español',
      'Luna;A00000026;;gestor@example.com;en-GB',
      'Mar;;;mar@example.com;Català',
      'Mar;;;MAR@example.com;',
      'Dos;;;a@example.com, b@example.com;',
      'Nadie;;;;',
    ];
    const faults = ['invalid_email', 'empty_cell'];

    expect(await importInto(company, file)).toEqual(['new', 'new', 'new unknown_language', 'exists', ...faults]);
    expect(await importInto(company, file, 'update=true')).toEqual([
      'exists',
      'exists',
      'exists unknown_language',
      'exists',
      ...faults,
    ]);
    expect(await peersOf(company)).toMatchObject([
      { channel: 'email', name: 'Sol', email: 'gestor@example.com', language: 'es' },
      { channel: 'email', name: 'Luna', email: 'gestor@example.com', language: 'en' },
      { channel: 'email', name: 'Mar', email: 'mar@example.com', language: null },
    ]);
    expect(await importInto(company, ['E-mail', 'gestor@example.com'])).toEqual(['several_peers']);
  });

  test("a row with a stored peer's tax id or address makes no second peer, and changes no channel", async () => {
    const company = await site.company();
    await company.trust({ deviceId: newDevice() }, { name: 'Sol', taxId: 'B00000018' });
    await importInto(company, ['Name;NIF;Email', 'Luna;A00000026;old@example.com', 'Mar;;mar@example.com']);
    const file = [
      'Name;NIF;Email',
      'Sol;B00000018;sol@example.com',
      'Luna;A00000026;new@example.com',
      'Mar;12345678Z;mar@example.com',
    ];

    expect(await importInto(company, file, 'update=true')).toEqual([
      'updated null→sol@example.com',
      'updated old@example.com→new@example.com',
      'updated null→12345678Z',
    ]);
    expect((await peersOf(company)).map(({ channel }) => channel)).toEqual(['zcatp2p', 'email', 'email']);
  });

  test('columns of addresses never spoil a sheet of Device IDs, and a mistyped Device ID is not mailed', async () => {
    const company = await site.company();
    const [first, second] = [newDevice(), newDevice()];
    const header = ['Device ID', 'Email', 'Correo', 'Language'];
    const rows = [
      [first, '#N/A', 'x@example.com', 'Klingon'],
      [second, 'a@example.com'],
      [second, 'b@example.com'],
      ['ABC', 'c@example.com'],
    ];
    const file = await workbook({
      Cover: [['E-mail', 'me@example.com']],
      Peers: [['Email', 'Language'], ...[header, ...rows]],
    });

    expect(results(await upload(company.api, 'peers?update=true', file))).toEqual([
      'new invalid_email unknown_language',
      'new',
      'exists repeated_row',
      'deviceId',
    ]);
    expect(await peersOf(company)).toMatchObject([
      { deviceId: first, email: null },
      { deviceId: second, email: 'a@example.com' },
    ]);
  });

  test('an export carries addresses and languages over, and an import leaves AS2 peers alone', async () => {
    const [api, other] = [await firmWith(), await firmWith()];
    await upload(api, 'companies', 'Nombre;Correo\nAna;old@example.com');
    await upload(api, 'companies?update=true', 'Nombre;Correo\nAna;ana@example.com');
    const [{ id }] = await api.all('/v1/companies');
    const peers = [
      { channel: 'email', email: 'sol@example.com', language: 'es' },
      { channel: 'zcatp2p', deviceId: newDevice(), email: 'sol@example.com' },
    ];
    for (const peer of [...peers, { channel: 'email', email: 'edi@example.com' }])
      await api.post(`/v1/companies/${id}/peers`, peer);
    await site.sql(`update peers set channel = 'as2', as2_id = 'EDI-1' where email = 'edi@example.com'`);
    const exported = async (kind) => String((await api.request('GET', `/v1/exports/${kind}`)).bytes);
    const file = (await exported('peers')).replace('edi@', 'changed@');

    await upload(other, 'companies', await exported('companies'));
    const [copy] = await other.all('/v1/companies');

    expect(copy.email).toBe('ana@example.com');
    expect(results(await upload(api, 'peers?update=true', file))).toEqual(['exists', 'exists', 'exists']);
    expect(results(await upload(other, 'peers', file))).toEqual(['new', 'new', 'as2_peer']);
    expect(await other.all(`/v1/companies/${copy.id}/peers`)).toMatchObject(peers);
  });
});

describe('exports', () => {
  const NAMES = ['=SUM(A1)', `'+1; "x", y`, '00123', '1E+11', '#N/A', 'Total', '🙂', 'Muñoz 𠮷'];
  const exported = async (api, path) => (await api.request('GET', `/v1/exports/${path}`)).bytes;

  const contents = async (api) => {
    const all = [];

    for (const { id, name, taxId } of await api.all('/v1/companies')) {
      const peers = await api.all(`/v1/companies/${id}/peers`);
      all.push([name, taxId, peers.map((peer) => [peer.name, peer.taxId, peer.deviceId, peer.addresses])]);
    }

    return all;
  };

  test.each([
    ['es', ';'],
    ['en', ','],
  ])('in %s import into another tenant as they were, and change nothing in their own', async (locale, delimiter) => {
    const [api, other] = [await firmWith('Gil;12345678Z', 'Gil;X1234567L'), await firmWith()];
    for (const name of NAMES) await api.post('/v1/companies', { name, taxId: name === '00123' ? '094259216' : null });

    for (const [index, { id }] of (await api.all('/v1/companies')).entries()) {
      const addresses = index % 2 === 0 ? ['dynamic'] : ['tcp://127.0.0.1:1', 'tcp://[::1]:2'];
      await api.post(`/v1/companies/${id}/peers`, { deviceId: newDevice(), name: NAMES[index] ?? null, addresses });
    }

    for (const kind of ['companies', 'peers']) {
      const file = await exported(api, `${kind}?locale=${locale}`);
      const cells = parse(file, { bom: true, delimiter }).flat();

      expect(cells.filter((cell) => /^[=+#\d]/.test(cell) && !/^12345678Z$|^\w{7}-/.test(cell))).toEqual([]);
      expect((await upload(api, `${kind}?update=true`, file)).counts).toEqual({
        new: 0,
        exists: 10,
        error: 0,
        updated: 0,
      });
      expect((await upload(other, kind, file)).counts).toEqual({ new: 10, exists: 0, error: 0 });
    }

    expect(await contents(other)).toEqual(await contents(api));
  });

  test('tell twins apart, so that an edited export changes exactly its own row', async () => {
    const api = await firmWith('Sol;B00000018', 'Sol;B00000018');
    const [, twin] = await api.all('/v1/companies');
    await api.post(`/v1/companies/${twin.id}/peers`, { deviceId: newDevice() });

    expect(results(await upload(api, 'peers', await exported(api, 'peers')))).toEqual(['exists']);

    const edited = String(await exported(api, 'companies')).replace(
      `Sol,B00000018,${twin.deviceId}`,
      'Luna,A00000026,',
    );
    await upload(api, 'companies?update=true', edited);
    expect(await stored(api)).toEqual(['Sol;B00000018', 'Luna;A00000026']);
  });

  test('and the check of a tax id show a limited key only its own company', async () => {
    const ana = await site.company({ name: 'Ana', taxId: 'B00000018' });
    const eva = await site.company({ name: 'Eva', taxId: 'ESB00000018' }, ana.api);
    await ana.trust({ deviceId: newDevice() }, { name: 'Sol', taxId: 'B00000019' });
    await eva.trust({ deviceId: newDevice() }, { name: 'Luna' });
    const key = await keyOf(ana.api, { companyId: ana.id, scopes: ['read'] });
    const column = async (api, path, name) =>
      parse(await exported(api, path), { bom: true, columns: true }).map((row) => row[name]);

    expect(await column(key, 'companies', 'Name')).toEqual(['Ana']);
    expect(await column(key, 'peers', 'Name')).toEqual(['Sol']);
    expect(await column(ana.api, `peers?companyId=${eva.id}`, 'Name')).toEqual(['Luna']);

    const check = '/v1/tax-id-check?taxId=';
    expect(await ana.api.get(`${check}b-00000018`)).toMatchObject({ holders: [{ name: 'Ana' }, { name: 'Eva' }] });
    expect(await key.get(`${check}b-00000018`)).toEqual({ invalid: false, holders: [{ id: ana.id, name: 'Ana' }] });
    expect(await key.get(`${check}B00000019&peersOf=${ana.id}`)).toMatchObject({
      invalid: true,
      holders: [{ name: 'Sol' }],
    });

    for (const path of [`${check}B00000018&peersOf=${eva.id}`, `/v1/exports/peers?companyId=${eva.id}`])
      expectProblem(await key.attempt('GET', path), 404, 'not_found');
  });
});
