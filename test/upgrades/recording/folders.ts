// What `valija folder` keeps on disk, for one company and for a firm. Each is killed at its worst moment: a file in
// sending/ is stored at the gateway, and the cursor is behind what inbox/ has had. So a later version that misreads the
// state sends or receives something twice.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { basename, dirname, join, relative } from 'node:path';
import type { Company } from '../../support/deployment.js';
import { MAIN } from '../../support/valija-process.js';
import { HOST } from './portable.js';
import { delivered, until, type Studio } from './studio.js';

export async function recordFolders(studio: Studio) {
  studio.stored.folders = { company: await recordFolder(studio, []), firm: await recordFolder(studio, ['--firm']) };
}

async function recordFolder(studio: Studio, flags: string[]) {
  const [company, partner] = [await studio.site.company(), await studio.site.company()];
  const { api } = company;
  const root = join(studio.scratch, company.id);

  await partner.trust(company);
  await company.trust(partner, { name: 'Partner' });
  await company.upload('the first event', 'filename=uploaded.txt&direction=inbound');
  await delivered(partner.api, await partner.send(company, 'received', { filename: 'received.txt' }));
  await studio.drained();

  mkdirSync(root);
  const env = { VALIJA_URL: await withoutAnswersToSending(studio, company), VALIJA_API_KEY: api.token };
  const child = spawn(process.execPath, [MAIN, 'folder', root, '--settle', '0.05', ...flags], {
    cwd: root,
    env,
    stdio: 'ignore',
  });
  const closed = once(child, 'close');
  studio.onClose(() => child.kill('SIGKILL'));

  const inInbox = () => filesIn(root).filter((path) => basename(dirname(path)) === 'inbox');
  await until(() => inInbox().length === 2);

  const home = dirname(dirname(inInbox()[0]));
  for (const path of inInbox()) rmSync(join(root, path));

  mkdirSync(join(root, home, 'outbox/Partner'));
  writeFileSync(join(root, home, 'outbox/Partner/staged.txt'), 'on its way');
  await delivered(api, await until(async () => (await api.all('/v1/documents?direction=outbound'))[0]));
  child.kill('SIGKILL');
  await closed;

  const replaced = { cursor: (await api.all('/v1/events'))[0].id, host: HOST };
  const files = filesIn(root)
    .filter((path) => !path.endsWith('.pid'))
    .map((path) => [path, replaced[basename(path)] ?? readFileSync(join(root, path), 'utf8')]);

  return { flags, apiKey: api.token, companyId: company.id, home, files: Object.fromEntries(files) };
}

function filesIn(root: string): string[] {
  return readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)));
}

/** The URL of a proxy to the gateway, which passes on every answer but that to a stored document. */
async function withoutAnswersToSending(studio: Studio, { api }: Company): Promise<string> {
  const server = createServer((request, response) => {
    const { method, url, headers } = request;
    const isSending = method === 'POST' && !url.includes('dryRun=true');

    const onward = forward(api.url + url, { method, headers, agent: false }, (answer) => {
      if (!isSending) answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    });

    onward.on('error', () => response.destroy());
    response.on('close', () => onward.destroy());
    request.pipe(onward);
  });

  await once(server.listen(0, '127.0.0.1'), 'listening');
  studio.onClose(() => server.close().closeAllConnections());

  return `http://127.0.0.1:${server.address().port}`;
}
