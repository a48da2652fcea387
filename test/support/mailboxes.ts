import { expect } from 'vitest';
import type { Api } from './api.js';
import type { Deployment } from './deployment.js';
import { MAIL_PASSWORD, type MailServers } from './mail-servers.js';
import { filePart, rawMail } from './raw-mail.js';

export const SENDER = 'ana@seller.test';

/** A mail with a file for each entry. */
export function mailWith(files: Record<string, Buffer | string>, headers = {}, text?: string): Buffer {
  return rawMail({ headers, text, parts: Object.entries(files).map(([name, content]) => filePart(name, content)) });
}

/** A mailbox on Dovecot that Valija reads. */
export class TestMailbox {
  id!: string;

  constructor(
    readonly servers: MailServers,
    readonly api: Api,
    readonly address = servers.newAddress(),
  ) {}

  get path(): string {
    return `/v1/mailboxes/${this.id}`;
  }

  get fields(): object {
    const { address, servers } = this;

    return { address, host: '127.0.0.1', port: servers.ports.imap, security: 'none', password: MAIL_PASSWORD };
  }

  async connect(fields: object = {}): Promise<this> {
    this.id = (await this.api.post('/v1/mailboxes', { ...this.fields, since: '2026-01-01T00:00:00Z', ...fields })).id;

    return this;
  }

  append(...mails: (Buffer | string)[]): this {
    this.servers.append(this.address, mails);

    return this;
  }

  /** Appends mails, and has the mailbox connect again, which spares the half second that Dovecot takes to tell of them. */
  async take(site: Deployment, ...mails: (Buffer | string)[]): Promise<void> {
    await this.append(...mails).api.patch(this.path, {});
    await this.caughtUp(site);
  }

  async caughtUp(site: Deployment): Promise<void> {
    const cursor = async () =>
      Number((await site.sql(`select last_uid from mailboxes where id = '${this.id}'`))[0].last_uid);

    await expect.poll(cursor).toBe(this.servers.read(this.address).length);
  }

  async becomes(fields: object): Promise<void> {
    await expect.poll(() => this.api.get(this.path)).toMatchObject(fields);
  }
}

/** A firm with a mail in every state, written straight into the database, for the tests that walk every route. */
export async function seedMail(site: Deployment, api: Api, companyId: string) {
  const fields = {
    address: 'in@firm.test',
    host: '127.0.0.1',
    port: site.main.peerPort,
    security: 'none',
    password: 'x',
  };
  const mailbox = await api.post('/v1/mailboxes', { ...fields, companyId, paused: true });
  const { id: tenantId } = await api.get('/v1/tenant');

  /** With a state it has one file, and otherwise a problem. */
  async function addMail(state?: string) {
    const [{ mail_id: id, file_id: fileId }] = await site.sql(`
      with ids as materialized (select new_id('mail') as mail_id, new_id('file') as file_id, new_id('doc') as body_id),
      mail as (
        insert into mails (
          id, tenant_id, mailbox_id, uid_validity, uid, owner_id, company_ids, fingerprint, from_address, is_from_proved,
          recipients, problem
        )
        select mail_id, '${tenantId}', '${mailbox.id}', 1, 1, '${companyId}', '{${state ? '' : companyId}}', mail_id,
          '${SENDER}', false, '{}', ${state ? 'null' : `'{"code": "withheld", "message": "No."}'`}
        from ids
      ),
      file as (
        insert into mail_attachments (
          id, tenant_id, mail_id, index, company_id, state, body_id, filename, content_type, size, is_forwarded, is_sale
        )
        select file_id, '${tenantId}', mail_id, 0, ${state === 'tray' ? 'null' : `'${companyId}'`}, '${state}', body_id,
          'scan.txt', 'text/plain', length(mail_id), false, false
        from ids where ${state !== undefined}
      ),
      body as (insert into body_chunks select body_id, 0, '${tenantId}', false, mail_id::bytea from ids)
      select * from ids`);

    return { id, fileId, path: `/v1/mails/${id}` };
  }

  return { fields, mailbox, addMail };
}
