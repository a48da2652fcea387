import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { codeBlocks } from '../support/manual.js';
import { MAIN } from '../support/valija-process.js';

const site = await sharedGateway();

test("the manual's commands exchange invoices with a test partner, whose invoice is then booked once", async () => {
  const { api } = await site.company({ name: 'Ana SL', taxId: 'B00000018' });
  const cwd = mkdtempSync(join(tmpdir(), 'valija-test-partner-'));
  const env = { VALIJA_URL: api.url, VALIJA_API_KEY: api.token, NODE: process.execPath, MAIN };
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, 'invoice.xml'), facturae());

  /** The exit code, and then all that was printed. */
  const run = (script: string) =>
    new Promise<string>((resolve) =>
      execFile('/bin/sh', ['-ec', `valija() { "$NODE" "$MAIN" "$@"; }\n${script}`], { cwd, env }, (error, ...printed) =>
        resolve(`${error?.code ?? 0} ${printed.join('')}`),
      ),
    );

  const [manual] = codeBlocks('docs/integrating.md', 'sh');
  expect(await run(manual)).toMatch(
    /^0 The test partner of Ana SL accepts each invoice[^]*delivered \(test\) {2}invoice.xml\nThe invoice TEST-\w+ is on its way/,
  );

  await expect.poll(() => api.all('/v1/documents?booked=false')).toHaveLength(1);
  const [{ id }] = await api.all('/v1/documents?booked=false');
  const book = `valija documents mark-booked ${id}`;

  expect(
    await run(`${book} --reference E-1; valija documents --booked --reference E-1; ${book} --reference E-2`),
  ).toMatch(
    /^1 doc_\w+ \(test\) was booked as "E-1".*\n.*REFERENCE\n.*booked \(test\).*E-1\nvalija: This document was booked as "E-1"/,
  );
  expect(await run(`${book} --undo; valija documents --unbooked`)).toMatch(
    /^0 .* is not booked.\n.*FILE\n.*received \(test\).*\n$/,
  );

  expect(await run('valija test-partner --offline --on-invoice reject')).toMatch(
    /^0 .* rejects .* offline[^]*--online/,
  );
  const waiting = await api.send('a note', { to: 'B00073577' });
  await expect.poll(async () => (await api.document(waiting.id)).lastError?.code).toBe('paused_by_peer');
  expect(await run('valija peers')).toMatch(/Test partner \(test\).*"valija test-partner --online" brings it back/);

  expect(await run('valija test-partner remove; valija test-partner invoice')).toMatch(
    /^1 Removed [^]*Ana SL has no test partner. "valija test-partner" adds one/,
  );

  const [sent] = await api.all('/v1/documents?reference=ORDER-16');
  const { url } = await api.post(`/v1/documents/${sent.id}/guest-links`, {});
  expect(await (await fetch(url, { headers: { 'accept-language': 'en' } })).text()).toContain('This is a test.');
});
