import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { onTestFailed, onTestFinished } from 'vitest';
import type { Company } from '../support/deployment.js';
import { MAIN } from '../support/valija-process.js';
import type { Environment } from '../support/valija.js';

/** A directory, and the `valija folder` processes that are started on it. All end with the test. */
export class Folder {
  readonly root = mkdtempSync(join(tmpdir(), 'valija-folder-'));
  output = '';

  private readonly children: ChildProcess[] = [];

  constructor(private readonly company: Pick<Company, 'api'>) {
    onTestFailed(() => console.error(this.output.slice(-6000)));
    onTestFinished(async () => {
      await this.stop('SIGKILL');
      rmSync(this.root, { recursive: true, force: true });
    });
  }

  /** Resolves when it has ended, to its exit code or signal. */
  async run(flags: string[] = [], env: Environment = {}): Promise<number | string> {
    const { url, token } = this.company.api;
    const settle = flags.includes('--settle') ? [] : ['--settle', '0.05'];

    const child = spawn(process.execPath, [MAIN, 'folder', this.root, '--json', ...settle, ...flags], {
      cwd: this.root,
      env: { PATH: process.env.PATH, VALIJA_URL: url, VALIJA_API_KEY: token, ...env },
    });
    this.children.push(child);
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (this.output += chunk));

    const [code, signal] = await once(child, 'close');

    return code ?? signal;
  }

  start(flags?: string[], env?: Environment): this {
    void this.run(flags, env);

    return this;
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    const living = this.children.filter((child) => child.exitCode === null && child.signalCode === null);

    await Promise.all(living.map((child) => child.kill(signal) && once(child, 'close')));
  }

  /** Writes to the standard input of the newest process. */
  type(text: string): void {
    this.children.at(-1)?.stdin?.write(text);
  }

  path(name: string): string {
    return join(this.root, name);
  }

  /** In a firm's folder: a company's subfolder, relative to the root. */
  subfolderOf({ deviceId }: Company): string | undefined {
    const names = existsSync(this.path('companies')) ? readdirSync(this.path('companies')) : [];
    const name = names.find((each) => each.endsWith(`(${deviceId.slice(0, 15)})`));

    return name && join('companies', name);
  }

  /** Returns its path. */
  drop(name: string, content: string | Buffer, tray = 'outbox'): string {
    const path = this.path(join(tray, name));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);

    return path;
  }

  /** Everything below a directory, but for directories. */
  files(directory: string): string[] {
    const top = this.path(directory);
    if (!existsSync(top)) return [];

    return readdirSync(top, { recursive: true, withFileTypes: true })
      .filter((entry) => !entry.isDirectory())
      .map((entry) => relative(top, join(entry.parentPath, entry.name)))
      .sort();
  }

  read(name: string): string {
    return readFileSync(this.path(name), 'utf8');
  }

  texts(directory: string): string[] {
    return this.files(directory)
      .map((name) => this.read(join(directory, name)))
      .sort();
  }

  /** Empties inbox/ as an accounting program would, and returns what was in it. */
  take(): string[] {
    return this.files('inbox').map((name) => {
      const text = this.read(join('inbox', name));
      rmSync(this.path(join('inbox', name)));

      return text;
    });
  }
}
