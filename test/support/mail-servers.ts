import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';
import { createTransport } from 'nodemailer';
import type { MailServer } from '../../src/mail/index.js';
import { Outbound } from '../../src/outbound/outbound.js';
import { isPortFree } from '../../src/store/embedded/port.js';
import { freePort } from './free-port.js';
import { MAIL_DOMAIN, MAIL_PASSWORD, mailConfiguration, type MailSetup } from './mail-configuration.js';
import { signal } from './processes.js';
import { hasCommand, requires } from './requires.js';
import { ServerFiles } from './server-files.js';
import { TokenServer } from './token-server.js';

export { MAIL_DOMAIN, MAIL_PASSWORD };

const MASTER = '/usr/lib/postfix/sbin/master';
const PROGRAMS = [MASTER, '/usr/sbin/dovecot', '/usr/lib/dovecot/imap', '/usr/lib/dovecot/lmtp'];
const QUEUES = 'active bounce corrupt defer deferred flush hold incoming private public saved trace'.split(' ');
const NOBODY = 65_534;

/** Postfix sets this bit of a queue file's mode once it has the whole mail. */
const COMPLETE = fs.constants.S_IXUSR;

const run = promisify(execFile);

/** For `describe.runIf`. */
export function requiresMailServers(name: string): boolean {
  const obstacle = whyNoMailServers();

  return requires(name, obstacle === undefined, obstacle ?? '');
}

/** Nothing if they can run here. */
export function whyNoMailServers(): string | undefined {
  const isAvailable = process.getuid?.() === 0 && hasCommand('openssl') && PROGRAMS.every(fs.existsSync);

  return isAvailable ? undefined : "it needs root, openssl, and Debian's postfix, dovecot-imapd and dovecot-lmtpd";
}

/**
 * Postfix and Dovecot on loopback. Every address at valija.test has a mailbox, with the password `MAIL_PASSWORD`, and
 * `name+anything@` reaches `name@`. Mail to any other domain is taken, and then bounces. Postfix also takes mail
 * without a login or TLS.
 */
export class MailServers {
  ports!: MailSetup['ports'];
  tokens!: TokenServer;
  /** The authority of both servers' certificate, which is for 127.0.0.1: as PEM texts, and as a file. */
  authorities!: string[];
  /** Trusts the servers' authority. */
  outbound!: Outbound;
  authorityFile!: string;

  readonly #directory = fs.mkdtempSync(path.join(tmpdir(), 'valija-mail-'));
  readonly #refusals = new Map<string, string>();
  readonly #policy = createServer((socket) => this.#answerPolicy(socket));
  readonly #groups: number[] = [];
  readonly #kill = (): void => this.#groups.splice(0).forEach((pid) => signal(-pid, 'SIGKILL'));
  #certificates: ServerFiles | undefined;
  #dovecotLog = '';
  #appended = 0;

  static async start({ maxMailBytes = 40_000_000, hasIdle = true } = {}): Promise<MailServers> {
    const servers = new MailServers();
    process.on('exit', servers.#kill);

    try {
      await servers.#configure(maxMailBytes, hasIdle);
      await servers.#startPostfix();
      await servers.#startDovecot();
    } catch (error) {
      const log = servers.log();
      await servers.stop();

      throw new Error(`The mail servers did not start:\n${log}`, { cause: error });
    }

    return servers;
  }

  /** An address that no other test uses. */
  newAddress(name = 'box'): string {
    return `${name}-${randomBytes(4).toString('hex')}@${MAIL_DOMAIN}`;
  }

  /** For VALIJA_SMTP_URL. It needs no authority, since the server is on loopback. */
  get smtpUrl(): string {
    return `smtp://valija%40${MAIL_DOMAIN}:${MAIL_PASSWORD}@127.0.0.1:${this.ports.smtp}`;
  }

  smtp(changes: Partial<MailServer> = {}): MailServer {
    return serverAt(changes.security === 'tls' ? this.ports.smtps : this.ports.smtp, `valija@${MAIL_DOMAIN}`, changes);
  }

  imap(address: string, changes: Partial<MailServer> = {}): MailServer {
    return serverAt(changes.security === 'tls' ? this.ports.imaps : this.ports.imap, address, changes);
  }

  /** Postfix answers MAIL FROM or RCPT TO for this address with `answer`, such as "450 4.2.0 Try later", until `accept`. */
  refuse(address: string, answer: string): void {
    this.#refusals.set(address, answer);
  }

  accept(address: string): void {
    this.#refusals.delete(address);
  }

  /** Sends through Postfix, which adds its headers. The mail reaches the mailbox a moment after this resolves. */
  async deliver(to: string, raw: Buffer | string, from = `sender@${MAIL_DOMAIN}`): Promise<void> {
    const transport = createTransport({ host: '127.0.0.1', port: this.ports.smtp, ignoreTLS: true });

    await transport.sendMail({ envelope: { from, to }, raw });
  }

  /** Puts mails straight into a mailbox, unchanged and in order. */
  append(address: string, mails: Buffer | string | (Buffer | string)[], { receivedAt = new Date() } = {}): void {
    const maildir = this.#maildir(address);

    for (const mail of [mails].flat()) {
      const name = `${Math.floor(Date.now() / 1000)}.M${++this.#appended}P0.test`;
      const draft = path.join(maildir, 'tmp', name);

      fs.writeFileSync(draft, mail);
      fs.chownSync(draft, NOBODY, NOBODY);
      fs.utimesSync(draft, receivedAt, receivedAt);
      fs.renameSync(draft, path.join(maildir, 'new', name));
    }
  }

  /** A mailbox's mails, oldest first. Wait for one with `expect.poll`. */
  read(address: string): Buffer[] {
    try {
      return this.#filesOf(address).map((file) => fs.readFileSync(file));
    } catch (error) {
      // Dovecot has just moved a file from `new` to `cur`.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return this.read(address);
      throw error;
    }
  }

  /** Each mail's flags, as Maildir's letters: S for seen, T for deleted. */
  flags(address: string): string[] {
    return this.#filesOf(address).map((file) => file.split(':2,')[1] ?? '');
  }

  /** Deletes a mail, as its owner might. */
  async expunge(address: string, uid: number): Promise<void> {
    await this.#doveadm('expunge', '-u', address, 'mailbox', 'INBOX', 'uid', String(uid));
  }

  /** Gives the inbox a new UIDVALIDITY, and numbers its mails again from 1. Open connections to it are cut. */
  async changeUidValidity(address: string): Promise<void> {
    const maildir = this.#maildir(address);
    await this.disconnect(address);

    for (const name of fs.readdirSync(maildir)) {
      if (/^dovecot(-uidlist|.*\.index)/.test(name)) fs.rmSync(path.join(maildir, name), { force: true });
    }
  }

  /** Cuts a mailbox's IMAP connections. */
  async disconnect(address: string): Promise<void> {
    const { stdout } = await this.#doveadm('-f', 'tab', 'who', '-1', address);

    for (const [, pid] of stdout.matchAll(/\timap\t(\d+)/g)) signal(Number(pid), 'SIGKILL');
  }

  /** Limits a mailbox, from its next connection on. Mail that does not fit bounces. IMAP reports whole KiB. */
  setQuota(address: string, limitBytes: number): void {
    const sizes = this.read(address).map((mail) => mail.length);
    const file = path.join(this.#maildir(address), 'maildirsize');

    fs.writeFileSync(file, `${limitBytes}S\n${sizes.reduce((sum, size) => sum + size, 0)} ${sizes.length}\n`);
    fs.chownSync(file, NOBODY, NOBODY);
  }

  /** The highest UID that the inbox has given. */
  async lastUid(address: string): Promise<number> {
    const { stdout } = await this.#doveadm('mailbox', 'status', '-u', address, 'uidnext', 'INBOX');

    return Number(stdout.split('=')[1]) - 1;
  }

  /** Whether Postfix has a mail that is not yet in its mailbox. */
  hasQueuedMail(): boolean {
    return ['incoming', 'active', 'deferred'].some((name) =>
      fs
        .readdirSync(this.#pathOf(`queue/${name}`), { recursive: true, withFileTypes: true })
        .some(
          (entry) =>
            entry.isFile() &&
            (fs.statSync(path.join(entry.parentPath, entry.name), { throwIfNoEntry: false })?.mode ?? 0) & COMPLETE,
        ),
    );
  }

  /** SIGKILL for every process of both servers. The queue and the mailboxes stay. */
  async kill(): Promise<void> {
    this.#kill();

    for (const port of Object.values(this.ports)) {
      while (!(await isPortFree(port, '127.0.0.1'))) await delay(10);
    }
  }

  /** After `kill`, on the same ports. */
  async restart(): Promise<void> {
    fs.rmSync(this.#pathOf('run/master.pid'), { force: true });

    await this.#startDovecot();
    await this.#startPostfix();
  }

  /** What both servers have logged. */
  log(): string {
    const file = this.#pathOf('postfix.log');

    return `${fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : ''}${this.#dovecotLog}`;
  }

  async stop(): Promise<void> {
    this.#kill();
    process.off('exit', this.#kill);

    this.#policy.close();
    this.tokens?.stop();
    this.#certificates?.remove();
    await fs.promises.rm(this.#directory, { recursive: true, force: true, maxRetries: 5 });
  }

  async #configure(maxMailBytes: number, hasIdle: boolean): Promise<void> {
    this.#certificates = await ServerFiles.create();
    this.authorityFile = this.#certificates.certificate('authority').cert;
    this.authorities = [fs.readFileSync(this.authorityFile, 'utf8')];
    this.outbound = new Outbound({ authorities: this.authorities });

    this.ports = { smtp: await freePort(), smtps: await freePort(), imap: await freePort(), imaps: await freePort() };
    this.tokens = await TokenServer.start();
    await once(this.#policy.listen(0, '127.0.0.1'), 'listening');

    const postfixOwns = ['data', ...QUEUES.map((name) => `queue/${name}`)].map((name) => this.#pathOf(name));
    const others = ['postfix', 'queue/pid', 'home'].map((name) => this.#pathOf(name));

    for (const folder of [...postfixOwns, ...others]) fs.mkdirSync(folder, { recursive: true });
    fs.chmodSync(this.#directory, 0o755);
    fs.chownSync(this.#pathOf('home'), NOBODY, NOBODY);
    await run('chown', ['postfix', ...postfixOwns]);

    const files = mailConfiguration({
      ...this.#certificates.certificate('mail', { issuer: 'authority' }),
      directory: this.#directory,
      ports: this.ports,
      policyPort: (this.#policy.address() as AddressInfo).port,
      tokenOrigin: this.tokens.origin,
      maxMailBytes,
      hasIdle,
    });

    for (const [name, text] of Object.entries(files)) {
      fs.writeFileSync(this.#pathOf(name), text);

      // Postfix waits until its configuration is a few seconds old, in case somebody is still editing it.
      fs.utimesSync(this.#pathOf(name), 0, 0);
    }
  }

  /** `postfix start` spends seconds on checks. `master -w` returns once it listens, and fails if it cannot. */
  async #startPostfix(): Promise<void> {
    const [code] = await once(spawn(MASTER, ['-c', this.#pathOf('postfix'), '-w'], { stdio: 'ignore' }), 'exit');
    if (code !== 0) throw new Error(`Postfix ended with ${code}`);

    const pid = Number(fs.readFileSync(this.#pathOf('queue/pid/master.pid'), 'utf8'));
    if (!(pid > 1)) throw new Error('Postfix wrote no process id');

    this.#groups.push(pid);
  }

  async #startDovecot(): Promise<void> {
    const dovecot = spawn('/usr/sbin/dovecot', ['-F', '-c', this.#pathOf('dovecot.conf')], {
      detached: true,
      env: { ...process.env, DOVECOT_HOSTDOMAIN: 'mail.test' },
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    if (dovecot.pid !== undefined) this.#groups.push(dovecot.pid);

    await new Promise<void>((resolve, reject) => {
      createInterface({ input: dovecot.stderr }).on('line', (line) => {
        this.#dovecotLog += `${line}\n`;
        if (line.includes('starting up')) resolve();
      });
      dovecot.once('error', reject);
      dovecot.once('close', () => reject(new Error('Dovecot ended')));
    });
  }

  /** Postfix's policy protocol: lines of name=value, and an empty line that asks for the answer. */
  #answerPolicy(socket: Socket): void {
    const fields = new Map<string, string>();

    createInterface({ input: socket })
      .on('error', () => socket.destroy())
      .on('line', (line) => {
        const [name = '', ...value] = line.split('=');
        if (line !== '') return void fields.set(name, value.join('='));

        const address = fields.get(fields.get('protocol_state') === 'MAIL' ? 'sender' : 'recipient');
        socket.write(`action=${this.#refusals.get(address ?? '') ?? 'DUNNO'}\n\n`);
      });
  }

  #doveadm(...parameters: string[]): Promise<{ stdout: string }> {
    return run('doveadm', ['-c', this.#pathOf('dovecot.conf'), ...parameters], {
      env: { ...process.env, DOVECOT_HOSTDOMAIN: 'mail.test' },
    });
  }

  #maildir(address: string): string {
    const maildir = this.#pathOf(`home/${address}`);

    for (const folder of ['', 'tmp', 'new', 'cur'].map((name) => path.join(maildir, name))) {
      fs.mkdirSync(folder, { recursive: true });
      fs.chownSync(folder, NOBODY, NOBODY);
    }

    return maildir;
  }

  #filesOf(address: string): string[] {
    const folders = ['new', 'cur'].map((name) => this.#pathOf(`home/${address}/${name}`)).filter(fs.existsSync);
    const files = folders.flatMap((folder) => fs.readdirSync(folder).map((name) => path.join(folder, name)));
    const { compare } = new Intl.Collator('en', { numeric: true });

    return files.sort((first, second) => compare(path.basename(first), path.basename(second)));
  }

  #pathOf(name: string): string {
    return path.join(this.#directory, name);
  }
}

function serverAt(port: number, username: string, changes: Partial<MailServer>): MailServer {
  const credentials = { kind: 'password', password: MAIL_PASSWORD } as const;

  return { host: '127.0.0.1', port, security: 'starttls', username, credentials, ...changes };
}
