import PostalMime from 'postal-mime';
import { query } from '../support/database.js';
import type { Company } from '../support/deployment.js';
import { MAIL_PASSWORD, MailServers } from '../support/mail-servers.js';
import { TcpProxy } from '../support/tcp-proxy.js';
import { sha256Of } from './documents.js';
import type { Mail } from './observations.js';
import type { Side } from './side.js';

interface Mailbox {
  side: Side;
  address: string;
  /** The lane that ends in it. */
  lane: string;
}

/** One Postfix and one Dovecot for both sides, which reach them through proxies. */
export class PostOffice {
  servers!: MailServers;
  smtpProxy!: TcpProxy;
  imapProxy!: TcpProxy;

  private readonly mailboxes: Mailbox[] = [];

  get proxies(): TcpProxy[] {
    return [this.smtpProxy, this.imapProxy];
  }

  async start(): Promise<void> {
    this.servers = await MailServers.start();
    this.smtpProxy = await TcpProxy.start(this.servers.ports.smtp);
    this.imapProxy = await TcpProxy.start(this.servers.ports.imap);
  }

  /** Also after a start that failed half way. */
  async stop(): Promise<void> {
    for (const proxy of this.proxies) proxy?.close();
    await this.servers?.stop();
  }

  /** Gives a company an address that it sends from and reads. */
  async connect(side: Side, { api, id: companyId }: Company, lane: string): Promise<string> {
    const address = this.servers.newAddress(side.name);
    const login = { host: '127.0.0.1', security: 'none', username: address, password: MAIL_PASSWORD };

    await api.put(`/v1/companies/${companyId}/mail-server`, {
      ...login,
      port: this.smtpProxy.port,
      fromAddress: address,
    });
    await api.post('/v1/mailboxes', { ...login, port: this.imapProxy.port, address, companyId });
    this.mailboxes.push({ side, address, lane });

    return address;
  }

  /** Whether every mail that Postfix took has been read, repeats included. The API does not show a mailbox's cursor. */
  async isAtRest(): Promise<boolean> {
    if (this.servers.hasQueuedMail()) return false;

    for (const { side, address } of this.mailboxes) {
      const lastUid = await this.servers.lastUid(address);
      const [cursor] = await query(side.databaseUrl, `select last_uid from mailboxes where address = '${address}'`);

      if (Number(cursor!.last_uid) < lastUid) return false;
    }

    return true;
  }

  /** What is in the mailboxes, read from Dovecot's files. */
  async readMails(): Promise<Mail[]> {
    const mails: Mail[] = [];

    for (const { address, lane } of this.mailboxes) {
      for (const raw of this.servers.read(address)) {
        const { messageId, attachments } = await PostalMime.parse(raw);
        const files = attachments.map(({ filename, content }) => ({
          filename: filename ?? '',
          sha256: sha256Of(Buffer.from(content as ArrayBuffer)),
        }));

        mails.push({ lane, messageId: messageId ?? null, files });
      }
    }

    return mails;
  }
}
