import { execFileSync } from 'node:child_process';
import { chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { chooseAccount, type Account } from '../../src/store/embedded/account.js';

/** A directory of certificates and configuration for Postgres and PgBouncer, neither of which runs as root. */
export class ServerFiles {
  private constructor(
    readonly directory: string,
    readonly account: Account | undefined,
  ) {}

  static async create(): Promise<ServerFiles> {
    const directory = mkdtempSync(path.join(tmpdir(), 'valija-files-'));
    const files = new ServerFiles(directory, await chooseAccount(directory));
    files.handOver();

    return files;
  }

  pathOf(name: string): string {
    return path.join(this.directory, name);
  }

  write(name: string, text: string): string {
    writeFileSync(this.pathOf(name), text);
    this.handOver();

    return this.pathOf(name);
  }

  /** Writes `NAME.crt` and `NAME.key`. Without an issuer, the certificate is an authority's. */
  certificate(
    name: string,
    { issuer = '', address = '127.0.0.1', host = '', password = '' } = {},
  ): { cert: string; key: string } {
    const command = [
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=${name} -keyout ${name}.key -out ${name}.crt`,
      password ? `-passout pass:${password}` : '-nodes',
      issuer &&
        `-CA ${issuer}.crt -CAkey ${issuer}.key -addext subjectAltName=${host ? `DNS:${host}` : `IP:${address}`}`,
    ];
    execFileSync('openssl', command.join(' ').trim().split(' '), { cwd: this.directory, stdio: 'pipe' });
    this.handOver();

    return { cert: this.pathOf(`${name}.crt`), key: this.pathOf(`${name}.key`) };
  }

  remove(): void {
    rmSync(this.directory, { recursive: true });
  }

  private handOver(): void {
    if (!this.account) return;

    for (const name of ['.', ...readdirSync(this.directory)])
      chownSync(this.pathOf(name), this.account.uid, this.account.gid);
  }
}
