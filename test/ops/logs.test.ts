import { describe, expect, test } from 'vitest';
import { gateway, plainPeer } from '../support/fixtures.js';
import { hasCommand, requires } from '../support/requires.js';
import { run } from './programs.js';

test('a line about a request is JSON, with the ids of the request and its document', async () => {
  const site = await gateway({ VALIJA_LOG_LEVEL: 'debug' });
  const [company, peer] = [await site.company(), plainPeer()];

  await company.trust(peer);
  const { id } = await company.send(peer, 'an invoice');
  await company.api.content(id);

  const linesAboutIt = (): unknown[] =>
    site.main.output
      .split('\n')
      .filter((line) => line.includes(id) && line.includes('A request was answered'))
      .map((line): unknown => JSON.parse(line));
  const ids = { reqId: expect.stringMatching(/^req_/), documentId: id };

  await expect.poll(linesAboutIt).toMatchObject([
    { ...ids, route: '/v1/documents', statusCode: 202 },
    { ...ids, route: '/v1/documents/:id/content', statusCode: 200 },
  ]);
});

const hasTerminal = process.platform === 'linux' && hasCommand('script');

describe.runIf(requires('logs on a terminal', hasTerminal, "it needs util-linux's script"))('on a terminal', () => {
  test('a line is readable', async () => {
    const program = `import('./dist/server/log.js').then((module) => module.createLog('info')).then((log) => log.warn({ documentId: 'doc_1' }, 'Late'))`;
    const shown = await run(['script', '--quiet', '--return', '--command', `node -e "${program}"`, '/dev/null']);

    expect(shown).toMatch(/WARN.*Late[^]*documentId.*doc_1/);
    expect(shown).not.toContain('"level"');
  });
});
