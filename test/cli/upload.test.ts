import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { zipOf } from '../archive/zip-of.js';
import { sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { MAIN } from '../support/valija-process.js';

const site = await sharedGateway();

test('upload files a folder and its ZIPs, says what became of each file, and can be repeated', async () => {
  const { api } = await site.company({ name: 'Bruno SA', taxId: 'A00000026' });
  const cwd = mkdtempSync(join(tmpdir(), 'valija-upload-'));
  const env = { VALIJA_URL: api.url, VALIJA_API_KEY: api.token };
  onTestFinished(() => rmSync(cwd, { recursive: true }));

  const run = (line: string) =>
    new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) =>
      execFile(process.execPath, [MAIN, 'upload', ...line.split(' ')], { cwd, env }, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      ),
    );

  mkdirSync(join(cwd, 'may/sub'), { recursive: true });
  writeFileSync(join(cwd, 'may/.DS_Store'), 'litter');
  writeFileSync(join(cwd, 'may/empty.pdf'), '');
  writeFileSync(join(cwd, 'may/sub/all.zip'), await zipOf({ 'a.xml': facturae(), 'slip.jpg': 'a photo' }));

  expect(await run('may missing.xml')).toMatchObject({ code: 2, stdout: '' });

  const first = await run('may');

  expect(first.code).toBe(1);
  expect(first.stdout).toMatch(
    /^doc_\w+ {2}filed {2}may\/sub\/all.zip\/a.xml {2}\(purchase\)\n1 filed, 0 already there, 2 not filed.\n$/,
  );
  expect(first.stderr).toMatch(
    /^may\/empty.pdf: .*empty.*\nmay\/sub\/all.zip\/slip.jpg: .*Choose a company. Use --company.\n$/,
  );

  const second = await run('may/sub --company A00000026 --sale --json');

  expect(second.code).toBe(0);
  expect(JSON.parse(second.stdout).data).toMatchObject([
    { result: { outcome: 'known', documents: [{ direction: 'inbound' }] }, error: null },
    { file: 'may/sub/all.zip/slip.jpg', result: { outcome: 'filed', documents: [{ direction: 'outbound' }] } },
  ]);
});
