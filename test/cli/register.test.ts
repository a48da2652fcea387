import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
import { sharedGateway } from '../support/fixtures.js';
import { ANA, BRUNO, CARLA } from '../support/pairing.js';
import { balanceOf, ubl } from '../support/register.js';
import { MAIN } from '../support/valija-process.js';

const site = await sharedGateway();
const cwd = mkdtempSync(join(tmpdir(), 'valija-register-'));
afterAll(() => rmSync(cwd, { recursive: true }));

/** The exit code, standard output and then standard error. */
function run({ url, token }: { url: string; token?: string }, line: string): Promise<string> {
  const env = { VALIJA_URL: url, VALIJA_API_KEY: token };

  return new Promise((resolve) =>
    execFile(process.execPath, [MAIN, ...line.split(' ')], { cwd, env }, (error, stdout, stderr) =>
      resolve(`${error?.code ?? 0} ${stdout}${stderr}`),
    ),
  );
}

test('a reminder is shown before it is sent, and one that did not go is a failure', async () => {
  const company = await site.company(ANA);
  const { id } = await company.upload(ubl({ number: 'F-7' }), 'direction=outbound');
  const line = `invoices remind ${id}.0 --to bruno@example.com --language en --note Thanks`;

  expect(await Promise.all([run(company.api, `${line} --dry-run`), run(company.api, line)])).toEqual([
    expect.stringMatching(/^1 To.*bruno@example.com.*Outstanding: 121.00 EUR.*\nThanks\n.*No mail server is set up/s),
    expect.stringMatching(/^1 The reminder to bruno@example.com was not sent.*No mail server/s),
  ]);
});

test('invoices are listed with their sums, paid in part and in bulk, and taken back', async () => {
  const ana = await site.company(ANA);
  const { api } = ana;
  const purchase = await ana.upload(ubl({ number: 'P1', due: '2026-04-01', seller: BRUNO, buyer: ANA }));
  const misaddressed = await ana.upload(ubl({ number: 'P2', seller: BRUNO, buyer: CARLA }), 'direction=inbound');
  const sale = await ana.upload(ubl({ number: 'S1' }));
  await ana.upload(ubl({ number: 'S2', type: '325' }));
  const [paid, warned, sold] = [purchase, misaddressed, sale].map(({ id }) => `${id}.0`);

  expect(
    await Promise.all([
      run(api, `invoices pay ${paid} --amount 21,5 --date 2026-03-20 --idempotency-key first`),
      run(api, `invoices pay ${paid} --amount 1.000`),
      run(api, `invoices pay ${warned} --amount 1`),
      run(api, `invoices collect ${sold} --amount 100 --json`),
    ]),
  ).toEqual([
    expect.stringMatching(/^0 [^]*Outstanding +99.50 EUR[^]*payment +first +2026-03-20 +21.50\n$/),
    expect.stringMatching(/^2 .*no mark between thousands/),
    expect.stringMatching(/^1 .*has a warning/),
    expect.stringMatching(/^0 [^]*"outstanding": "21.00"/),
  ]);

  expect(await Promise.all([run(api, 'worklist'), run(api, 'invoices --limit 1 --quarter 2026-1T')])).toEqual([
    expect.stringMatching(/^0 [^]*overdue +1 +99.50 EUR +invoices --line pay_overdue/),
    expect.stringMatching(/^0 [^]*EUR +3 +300.00 +63.00 +363.00 +241.50\n\n1 of 3 are shown.*\nIn no sum: 1 proforma/),
  ]);

  expect(await run(api, `invoices pay ${paid} ${warned} doc_0.0`)).toMatch(
    /^1 .* paid\n.*not paid: it has a warning.*\n.*no such invoice\n1 paid, 0 already so, 2 not paid.\n$/,
  );

  const [collection] = (await balanceOf(ana, sale)).collections;

  expect(
    await Promise.all([
      run(api, `invoices pay ${paid} --take-back rest`),
      run(api, `invoices collect ${sold} --take-back ${collection.id}`),
    ]),
  ).toEqual([
    expect.stringMatching(/^0 [^]*Status +accepted[^]*Outstanding +99.50/),
    expect.stringMatching(/^0 [^]*Outstanding +121.00/),
  ]);
});

test('the books are checked, closed and saved, and a download replaces no file and names what is wrong', async () => {
  const ana = await site.company({ ...ANA, name: 'Ana' });
  const { api } = ana;
  await site.company({ name: 'Silent' }, api);
  for (const number of ['1', '4']) await ana.upload(ubl({ number }));

  const [check, clients] = await Promise.all([
    run(api, 'books 2026-Q1 --company Ana'),
    run(api, 'worklist --silent --quarter 2026-Q1'),
  ]);
  expect(check).toMatch(/^0 [^]*Q1 +issued +21\S* +2 +200.00 +42.00[^]*Missing from the book:\n +2 +gap.* 2 to 3\n/);
  expect(clients).toMatch(/^0 CLIENT.*\nSilent .*open, sent nothing\n\n/);
  expect(await run(api, /valija (books close.*)/.exec(check)?.[1] ?? '')).toMatch(/^0 Q1 2026 of Ana is closed/);

  const { agencyBytes } = LIMITS.book;
  Object.assign(LIMITS.book, { agencyBytes: 1 });
  onTestFinished(() => void Object.assign(LIMITS.book, { agencyBytes }));

  expect(
    await Promise.all([
      run(api, 'books download 2026-Q1 --company Ana'),
      run(api, 'books download 2026-Q1 --all --locale es'),
    ]),
  ).toEqual([
    expect.stringMatching(/^0 Saved 2026B00000018CAna.xlsx[^]*Missing from the book[^]*over 4 MB/),
    expect.stringMatching(/^0 Saved .* Clients: 2. Books: 2.\n\nAna +over the 4 MB.*; missing: 2; doubts: 1\n/),
  ]);

  expect(
    await Promise.all([
      run(api, 'books download 2026-Q1 --company Ana'),
      run(api, 'books reopen 2026-Q1 --company Ana'),
    ]),
  ).toEqual([expect.stringMatching(/^1 .*exists already/), '0 Q1 2026 of Ana is open.\n']);
  expect(readdirSync(cwd).sort()).toEqual(['2026B00000018CAna.xlsx', 'Gestoría libros de IVA 2026 1T.zip']);
});

test('a gateway that lacks a route or a field is called too old, and a wrong URL is not', async () => {
  const old = createServer(({ method, url = '' }, response) => {
    const [path] = url.split('?');
    const answers = {
      '/v1/companies': [200, { data: [{ id: 'com_1' }], nextCursor: null }],
      '/v1/documents': [
        422,
        { code: 'invalid_request', detail: '"untyped" is not a field of this request. /docs lists the fields.' },
      ],
    };
    const missing = { code: 'not_found', detail: `There is no route ${method} ${path}. /docs lists the routes.` };
    const [status, body] = answers[path] ?? [404, missing];

    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  await once(old.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void old.close());

  const url = `http://127.0.0.1:${(old.address() as AddressInfo).port}`;
  const lines = ['books 2026-Q1', 'invite --json', 'documents --untyped'];

  expect(
    await Promise.all([
      ...lines.map((line) => run({ url, token: 'key' }, line)),
      run({ url: `${url}/x`, token: 'key' }, 'worklist'),
    ]),
  ).toEqual([
    expect.stringMatching(/^1 valija: The gateway is too old for this: it has no route GET .*book\. Upgrade/),
    expect.stringMatching(/^1 {"code":"gateway_too_old"/),
    expect.stringMatching(/^1 .*too old for this: it does not know the field "untyped"/),
    expect.stringMatching(/^1 valija: There is no route GET \/x\//),
  ]);
});
