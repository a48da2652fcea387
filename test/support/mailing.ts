import PostalMime from 'postal-mime';
import { expect } from 'vitest';
import type { Company } from './deployment.js';
import { MAIL_PASSWORD, type MailServers } from './mail-servers.js';

/** Adds a peer that is reached by mail, and returns its path in the API. */
export async function addMailPeer({ api, id }: Company, email: string, fields: object = {}): Promise<string> {
  const peers = `/v1/companies/${id}/peers`;

  return `${peers}/${(await api.post(peers, { channel: 'email', email, ...fields })).id}`;
}

/** The body that sets the test's Postfix up as a tenant's or a company's server. */
export function serverFields({ ports }: MailServers, fromAddress: string, changes: object = {}): object {
  const login = { username: fromAddress, password: MAIL_PASSWORD };

  return { fromAddress, host: '127.0.0.1', port: ports.smtp, security: 'starttls', ...login, ...changes };
}

/** Waits until a mailbox has this many mails, and returns them parsed, oldest first. */
export async function mailsOf(servers: MailServers, address: string, count = 1) {
  await expect.poll(() => servers.read(address)).toHaveLength(count);

  return Promise.all(servers.read(address).map((raw) => PostalMime.parse(raw)));
}

export function linkIn({ text = '' }: { text?: string }): string {
  const url = /https?:\/\/\S+/.exec(text)?.[0];
  if (url === undefined) throw new Error(`The mail has no link:\n${text}`);

  return url;
}
