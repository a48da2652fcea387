// What a developer does by docs/client.md, outside the checkout: installs the client's own package, or generates a client.
import { readFileSync } from 'node:fs';
import { mkdir, readdir, stat, symlink, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, run, scratchDirectory } from '../ops/programs.js';
import { becomes, sharedGateway, webhook } from '../support/fixtures.js';
import { codeBlocks } from '../support/manual.js';
import { BRUNO } from '../support/pairing.js';

const site = await sharedGateway();
const scratch = scratchDirectory();
const read = (file) => readFileSync(path.join(ROOT, file), 'utf8');

// The comment has a byte that is not UTF-8, and line ends of both kinds, which any handling as text would change.
const INVOICE = Buffer.concat([
  Buffer.from(read('examples/invoices/F-2026-001.facturae.xml')),
  Buffer.from('\r\n<!-- \xf1 -->\n', 'latin1'),
]);

const STRICT = {
  target: 'ES2022',
  module: 'NodeNext',
  strict: true,
  types: ['node'],
  typeRoots: [path.join(ROOT, 'node_modules/@types')],
};

const blockOf = (page, language, word) => codeBlocks(page, language).find((code) => code.includes(word));

async function newProject(name, program, compilerOptions = {}) {
  const cwd = path.join(scratch, name);
  const [sender, receiver] = [await site.company(), await site.company(BRUNO)];
  await receiver.trust(sender);
  await sender.trust(receiver, { addresses: [site.main.address], taxId: BRUNO.taxId });

  const files = {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions: { ...STRICT, ...compilerOptions } }),
    'main.ts': program,
    'F-2026-001.xml': INVOICE,
  };
  await mkdir(cwd);
  for (const [file, contents] of Object.entries(files)) await writeFile(path.join(cwd, file), contents);

  const { url } = site.main;
  const env = {
    VALIJA: url,
    VALIJA_URL: url,
    VALIJA_API_KEY: sender.api.token,
    VALIJA_DIR: ROOT,
    npm_config_offline: 'true',
  };

  return {
    cwd,
    sender,
    receiver,
    shell: (commands) => run(['bash', '-ec', commands], { cwd, env }),
    compile: () => run([process.execPath, path.join(ROOT, 'node_modules/typescript-7/bin/tsc')], { cwd }),
    node: async (...parameters) => (await run([process.execPath, ...parameters], { cwd, env })).trim(),
  };
}

async function expectInvoiceAt(receiver) {
  const [{ id, contentType }, ...others] = await receiver.received();

  expect({ contentType, others }).toEqual({ contentType: 'application/xml', others: [] });
  expect(await receiver.api.content(id)).toEqual(INVOICE);
}

test('valija-client is small, needs nothing, has types, sends an invoice and verifies its webhook call', async () => {
  const program = `
    import { Valija, verifyWebhook, type Document, type WebhookCall } from 'valija-client';

    const event = verifyWebhook(JSON.parse(process.argv[2] ?? '') as WebhookCall);
    const document: Document | undefined = event.type === 'document.delivered' ? event.data : undefined;
    console.log(document?.status);

    // @ts-expect-error There is no such operation.
    export const misuse = (valija: Valija) => valija.call('listUnicorns');`;
  const { cwd, sender, receiver, shell, compile, node } = await newProject('packed', program, {
    lib: ['ES2022'],
    exactOptionalPropertyTypes: true,
  });
  const hook = await webhook(sender.api, { events: ['document.delivered'] });

  await shell(blockOf('docs/client.md', 'sh', 'npm pack'));

  const installed = path.join(cwd, 'node_modules/valija-client');
  const files = await readdir(installed);
  const sizes = await Promise.all(files.map(async (file) => (await stat(path.join(installed, file))).size));
  const manifest = JSON.parse(readFileSync(path.join(installed, 'package.json'), 'utf8'));

  expect(await readdir(path.dirname(installed))).toEqual(['.package-lock.json', 'valija-client']);
  expect(Object.keys(manifest).filter((name) => /dependencies/i.test(name))).toEqual([]);
  expect(manifest.version).toBe(JSON.parse(read('package.json')).version);
  expect(files).toEqual(expect.arrayContaining(['LICENSE', 'README.md']));
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(1_000_000);

  await compile();
  expect(await node('--input-type=module', '-e', blockOf('src/client/README.md', 'js', 'send'))).toBe('delivered');
  await expectInvoiceAt(receiver);

  await expect.poll(() => hook.calls).toHaveLength(1);
  const [{ headers, raw }] = hook.calls;

  expect(await node('main.js', JSON.stringify({ secret: hook.secret, headers, body: String(raw) }))).toBe('delivered');
});

test('a client that is generated from the served description compiles strictly, and sends an invoice', async () => {
  const typesOfCalls = `
    import type { DocumentReceivedEvent } from './valija-api/index.js';
    export const numberOf = ({ data }: DocumentReceivedEvent): string | null | undefined => data.invoices?.[0]?.number;`;
  const program = blockOf('docs/client.md', 'ts', 'sendDocument') + typesOfCalls;
  const { cwd, sender, receiver, shell, compile, node } = await newProject('generated', program);

  await symlink(path.join(ROOT, 'node_modules'), path.join(cwd, 'node_modules'));
  await shell(blockOf('docs/client.md', 'sh', 'openapi-ts'));
  await compile();

  await becomes(sender, { id: await node('main.js') }, 'delivered');
  await expectInvoiceAt(receiver);
});
