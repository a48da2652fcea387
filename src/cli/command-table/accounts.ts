import type { Command } from '../invocation.js';
import { AS_COMPANY, AS_TENANT, type Flags } from './flags.js';

const LINK_DAYS: Flags = { days: { value: 'DAYS', about: 'How long it works. Default: 90' } };

export const ACCOUNT_COMMANDS: Command[] = [
  {
    name: 'companies',
    about: 'List companies',
    flags: AS_TENANT,
    load: async () => (await import('../commands/companies.js')).listCompanies,
  },
  {
    name: 'companies add',
    operands: 'NAME',
    about: 'Create a company, with a Device ID of its own',
    flags: {
      'tax-id': { value: 'TAX_ID', about: 'Its tax id' },
      email: { value: 'EMAIL', about: 'Where replies to its mails go' },
      ...AS_TENANT,
    },
    load: async () => (await import('../commands/companies.js')).addCompany,
  },
  {
    name: 'companies change',
    about: "Change a company's name, tax id or e-mail address",
    flags: {
      name: { value: 'NAME', about: 'Its name' },
      'tax-id': { value: 'TAX_ID', about: 'Its tax id' },
      email: { value: 'EMAIL', about: 'Where replies to its mails go' },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/companies.js')).changeCompany,
  },
  {
    name: 'links',
    about: "List a company's upload links, or a document's guest links",
    flags: { document: { value: 'DOCUMENT', about: "This document's links" }, ...AS_COMPANY },
    load: async () => (await import('../commands/links.js')).listLinks,
  },
  {
    name: 'links share',
    operands: 'DOCUMENT',
    about: 'Make a link with which a customer reads and answers a document',
    flags: { name: { value: 'NAME', about: 'Whom it is for' }, ...LINK_DAYS, ...AS_TENANT },
    load: async () => (await import('../commands/links.js')).shareDocument,
  },
  {
    name: 'links add',
    operands: 'NAME',
    about: 'Make a link through which someone uploads files to a company',
    flags: {
      audience: { value: 'WHO', about: 'supplier, the default; or client, who can send sales too' },
      ...LINK_DAYS,
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/links.js')).addUploadLink,
  },
  {
    name: 'links revoke',
    operands: 'LINK_ID',
    about: 'Revoke a link, at once',
    flags: AS_TENANT,
    load: async () => (await import('../commands/links.js')).revokeLink,
  },
  {
    name: 'mail-server',
    about: "Show which mail server sends the company's documents",
    flags: AS_COMPANY,
    load: async () => (await import('../commands/mail-server.js')).showMailServer,
  },
  {
    name: 'mail-server set',
    operands: 'FROM',
    about: 'Give the company a mail server of its own, which sends from this address',
    flags: {
      'smtp-url-file': { value: 'FILE', about: 'Required. It holds smtp://user:password@host:587, or smtps://…' },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/mail-server.js')).setMailServer,
  },
  {
    name: 'mail-server test',
    operands: 'TO',
    about: 'Send a test mail to this address',
    flags: { language: { value: 'LANGUAGE', about: 'en or es. Default: en' }, ...AS_COMPANY },
    load: async () => (await import('../commands/mail-server.js')).testMailServer,
  },
  {
    name: 'mail-server remove',
    about: "Remove the company's own mail server",
    flags: AS_COMPANY,
    load: async () => (await import('../commands/mail-server.js')).removeMailServer,
  },
  {
    name: 'keys',
    about: "List the tenant's API keys",
    flags: AS_TENANT,
    load: async () => (await import('../commands/keys.js')).listKeys,
  },
  {
    name: 'keys add',
    operands: 'NAME',
    about: 'Create an API key',
    flags: {
      scope: { value: 'SCOPE', repeats: true, about: "read, send or manage. May be repeated. Default: its maker's" },
      'only-company': { value: 'COMPANY', about: 'Limit it to this company' },
      ...AS_TENANT,
    },
    load: async () => (await import('../commands/keys.js')).addKey,
  },
  {
    name: 'keys revoke',
    operands: 'KEY_ID',
    about: 'Revoke an API key, at once',
    flags: AS_TENANT,
    load: async () => (await import('../commands/keys.js')).revokeKey,
  },
];
