import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFailed, onTestFinished, test } from 'vitest';
import { Folder } from '../folder/folder-process.js';
import { gateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { codeBlocks } from '../support/manual.js';
import { MAIN } from '../support/valija-process.js';
import { Lab, requiresLab } from './lab.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const [STARTING, AT_THE_FIRM, AT_THE_CLIENT] = codeBlocks('docs/firm-folders.md', 'sh');

/** Returns when the scan has ended. */
const SCAN_NOW = `curl -fsS -X POST -H "X-API-Key: $(syncthing cli config gui apikey get)" 127.0.0.1:8384/rest/db/scan`;

/** Syncthing with its defaults, on a host of the lab, from which none of its public servers can be reached. */
async function startSyncthing(lab: Lab, name: string) {
  const { namespace, ip } = lab.addHost();
  const home = join(lab.directory, name);
  fs.mkdirSync(home);

  // STHASHING skips the benchmark of hash functions at the start.
  const asUser = ['env', `HOME=${home}`, 'STHASHING=standard'];
  const program = namespace.start([...asUser, 'syncthing', 'serve', '--no-browser', '--no-default-folder']);
  onTestFailed(() => console.error(program.output.slice(-4000)));
  await namespace.untilListening(program, '127.0.0.1:8384');

  const run = (script: string, ...variables: string[]) =>
    namespace.run([...asUser, ...variables, 'bash', '-ec', script]);

  return { ip, home, run, id: run('syncthing --device-id').trim() };
}

/** Runs the page's first commands until the folder has sent their invoice. */
async function runFirstCommands(folder: Folder, { url, token }) {
  const script = STARTING.replace('https://valija.example', url)
    .replace('vk_…', token)
    .replaceAll('/srv/valija-folders', folder.root);
  const valija = `valija() { exec "${process.execPath}" "${MAIN}" "$@" --settle 0.05; }`;

  // The shell ends the folder when its input closes.
  const shell = spawn('bash', ['-ec', `${valija}\n${script}\nread || kill $!; wait`], { cwd: ROOT });
  const closed = once(shell, 'close');

  try {
    await expect.poll(() => folder.files('sent')).toEqual(['F-2026-001.facturae.xml']);
  } finally {
    shell.stdin.end();
    await closed;
  }
}

describe.runIf(requiresLab('folders kept in step by Syncthing'))("a firm's folder", () => {
  test("follows the page's recipe, and Syncthing makes it send nothing twice", async () => {
    const lab = new Lab();
    const site = await gateway();
    const bruno = await site.company({ name: 'Bruno SA', taxId: 'B00000018' });
    const buyer = await site.company();
    await buyer.trust(bruno);
    await bruno.trust(buyer, { taxId: 'A00000026', addresses: [site.main.address] });

    const folder = new Folder(bruno);
    onTestFinished(() => lab.close());
    const [firm, client] = await Promise.all([
      startSyncthing(lab, 'firm'),
      startSyncthing(lab, 'client'),
      runFirstCommands(folder, bruno.api),
    ]);

    const subfolder = folder.subfolderOf(bruno);
    const atClient = (name: string) => join(client.home, 'Invoices', name);
    const listAtClient = (name: string) => fs.readdirSync(atClient(name)).sort();

    const namesSeen = new Set<string>();
    const watcher = fs.watch(folder.path(`${subfolder}/outbox`), (_event, name) => namesSeen.add(name));
    onTestFinished(() => watcher.close());

    // Each side has its own version of F-2.xml.
    fs.mkdirSync(atClient('outbox'), { recursive: true });
    fs.writeFileSync(atClient('outbox/F-1.xml'), facturae({ number: '1' }));
    fs.writeFileSync(atClient('outbox/F-2.xml'), facturae({ number: '2' }));
    folder.drop('F-2.xml', facturae({ number: '2', total: '99.00' }), `${subfolder}/outbox`);

    // Beyond the recipe: scan every second, and dial soon and without discovery.
    const config = 'syncthing cli config';
    const hurry = `${config} folders valija-bruno rescan-intervals set 1; ${config} options reconnect-intervals set 5`;
    const link = (verb: string) => client.run(`${config} devices ${firm.id} ${verb}`);

    firm.run(AT_THE_FIRM.replace('/srv/valija-folders', folder.root) + hurry, `CLIENT_ID=${client.id}`);
    client.run(AT_THE_CLIENT + hurry, `FIRM_ID=${firm.id}`);
    link(`addresses 0 set tcp://${firm.ip}:22000`);

    const conflictCopy = expect.stringMatching(/^F-2\.sync-conflict-/);
    await expect.poll(() => folder.files(`${subfolder}/outbox`)).toEqual(['F-1.xml', conflictCopy, 'F-2.xml']);
    await expect.poll(() => listAtClient('outbox')).toEqual(['F-1.xml', conflictCopy, 'F-2.xml']);

    // While the client is away, the firm moves F-1.xml and the client saves it again. Syncthing then brings it back.
    link('paused set true');
    folder.start(['--firm']);
    await expect.poll(() => folder.files(`${subfolder}/sent`)).toEqual(['F-1.xml', 'F-2.xml']);
    fs.writeFileSync(atClient('outbox/F-1.xml'), facturae({ number: '1' }));
    fs.writeFileSync(atClient('outbox/F-3.xml'), facturae({ number: '3' }));
    await buyer.send(bruno, 'A purchase', { filename: 'P-1.txt' });
    for (const side of [firm, client]) side.run(SCAN_NOW);
    link('paused set false');

    await expect.poll(() => listAtClient('sent')).toHaveLength(5);
    await expect.poll(() => listAtClient('outbox')).toEqual([]);
    await expect.poll(() => listAtClient('failed')).toEqual([conflictCopy, conflictCopy]);
    await expect.poll(() => listAtClient('inbox')).toEqual([expect.stringMatching(/^P-1_\w+\.txt$/)]);

    const sent = await bruno.api.all('/v1/documents?direction=outbound');
    expect(sent.map(({ filename }) => filename).sort()).toEqual([
      'F-1.xml',
      'F-2.xml',
      'F-2026-001.facturae.xml',
      'F-3.xml',
    ]);
    expect(folder.output).toMatch(/sent\/F-1_\S+ was not sent again/);
    expect(fs.readFileSync(atClient(`inbox/${listAtClient('inbox')[0]}`), 'utf8')).toBe('A purchase');
    expect(namesSeen).toContain('.syncthing.F-3.xml.tmp');
    expect(listAtClient('.')).toEqual(['.stfolder', 'failed', 'filed', 'inbox', 'outbox', 'sent', 'status', 'upload']);
    expect(fs.existsSync(folder.path(`${subfolder}/.stfolder`))).toBe(true);
  });
});
