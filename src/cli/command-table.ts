import type { Command, Flag } from './invocation.js';

type Flags = Record<string, Flag>;

const JSON_OUTPUT: Flags = { json: { about: 'Print JSON' } };
const GATEWAY_URL: Flags = {
  url: { value: 'URL', about: 'The gateway, or VALIJA_URL. Default: where "valija serve" would listen' },
};

const AS_TENANT: Flags = {
  ...GATEWAY_URL,
  'api-key': { value: 'KEY', about: 'Or VALIJA_API_KEY, which other users of the machine cannot see' },
  'api-key-file': { value: 'FILE', about: 'Or VALIJA_API_KEY_FILE' },
  ...JSON_OUTPUT,
};

const AS_COMPANY: Flags = {
  company: {
    value: 'COMPANY',
    about: 'A name, tax id, id or Device ID, if the key reaches several. Or VALIJA_COMPANY',
  },
  ...AS_TENANT,
};

const AS_OPERATOR: Flags = {
  ...GATEWAY_URL,
  'admin-token': { value: 'TOKEN', about: 'Or VALIJA_ADMIN_TOKEN. Default: the one in the data directory' },
  'admin-token-file': { value: 'FILE', about: 'Or VALIJA_ADMIN_TOKEN_FILE' },
  'data-dir': { value: 'DIR', about: 'Or VALIJA_DATA_DIR' },
  ...JSON_OUTPUT,
};

const PEER_FIELDS: Flags = {
  name: { value: 'NAME', about: 'What you call it' },
  'tax-id': { value: 'TAX_ID', about: 'Invoices with this buyer are routed to it' },
  address: { value: 'ADDRESS', repeats: true, about: 'Such as tcp://host:22000. May be repeated' },
  email: { value: 'EMAIL', about: 'On any channel, mail from this address needs no approval' },
  language: { value: 'LANGUAGE', about: 'Of the mails that it is sent: en or es' },
};

const LINK_DAYS: Flags = { days: { value: 'DAYS', about: 'How long it works. Default: 90' } };

const ON_DATABASE: Flags = {
  'data-dir': { value: 'DIR', about: 'Or VALIJA_DATA_DIR' },
  'postgres-prefix': { value: 'DIR', about: 'Or VALIJA_POSTGRES_PREFIX' },
  'database-url': { value: 'URL', about: 'Or DATABASE_URL. Default: the embedded database in the data directory' },
  'database-url-file': { value: 'FILE', about: 'Or DATABASE_URL_FILE' },
  ...JSON_OUTPUT,
};

/** Every command, in the order of the help. */
export const COMMANDS: Command[] = [
  {
    name: 'serve',
    about: 'Run the gateway',
    takesSettings: true,
    load: async () => (await import('./commands/serve.js')).serveCommand,
  },
  {
    name: 'doctor',
    about: "Check the network, with the gateway's settings",
    flags: {
      peer: { value: 'ID', about: 'Also try to reach this peer, by its id, Device ID or e-mail address' },
      ...JSON_OUTPUT,
    },
    takesSettings: true,
    load: async () => (await import('./commands/doctor.js')).doctor,
  },
  {
    name: 'send',
    operands: 'FILE…',
    about: 'Send files, in this order',
    flags: {
      to: { value: 'PEER', about: "A name, tax id, id, Device ID or e-mail address. Default: the invoice's buyer" },
      'dry-run': { about: 'Send nothing. Show what was read, who would get it, and the warnings' },
      strict: { about: 'Refuse a file that has a warning' },
      wait: { about: 'Wait until they are delivered or, by e-mail, handed to the mail server' },
      timeout: { value: 'SECONDS', about: 'Wait, but no longer than this' },
      'content-type': { value: 'TYPE', about: "Default: by the file's extension" },
      'reply-to': { value: 'DOCUMENT', about: 'Send them as replies to this document' },
      ttl: { value: 'SECONDS', about: 'How long the gateway tries to deliver them' },
      'idempotency-key': { value: 'KEY', about: 'Makes it safe to repeat the command. For one file' },
      ...AS_COMPANY,
    },
    load: async () => (await import('./commands/send.js')).send,
  },
  {
    name: 'upload',
    operands: 'FILE|FOLDER|ZIP…',
    about: "File invoices that came or went another way. With no --company, each file's tax ids decide",
    flags: {
      sale: { about: "Take a file as a sale if no tax id in it is the company's. Default: a purchase" },
      'keep-zip': { about: 'File a ZIP whole, as one document' },
      force: { about: "File in the company even a file whose tax ids are another company's" },
      ...AS_COMPANY,
    },
    load: async () => (await import('./commands/upload.js')).upload,
  },
  {
    name: 'folder',
    operands: 'DIR',
    about: 'Send what is dropped into DIR/outbox, and put what is received into DIR/inbox',
    flags: {
      settle: { value: 'SECONDS', about: 'How long a file must stay unchanged before it is sent. Default: 2' },
      since: { value: 'DATE', about: 'Leave out what was received before, such as 2026-01-31. It is remembered' },
      ...AS_COMPANY,
    },
    load: async () => (await import('./commands/folder.js')).folder,
  },
  {
    name: 'status',
    operands: '[DOCUMENT]',
    about: 'Show what waits and what has failed, or what has happened to one document',
    flags: AS_COMPANY,
    load: async () => (await import('./commands/status.js')).status,
  },
  {
    name: 'documents',
    about: 'List documents, newest first',
    flags: {
      direction: { value: 'DIRECTION', about: 'inbound or outbound' },
      status: { value: 'STATUS', about: 'queued, delivered, failed, cancelled, filed or received' },
      channel: { value: 'CHANNEL', about: 'zcatp2p, email, as2 or upload' },
      peer: { value: 'PEER', about: 'Only those to or from this peer, on any channel' },
      search: { value: 'TEXT', about: 'Only those that match' },
      limit: { value: 'COUNT', about: 'Default: 20' },
      ...AS_COMPANY,
    },
    load: async () => (await import('./commands/documents.js')).listDocuments,
  },
  {
    name: 'documents retry',
    operands: 'DOCUMENT',
    about: 'Queue a failed document again, or try a queued one now',
    flags: AS_TENANT,
    load: async () => (await import('./commands/documents.js')).retryDocument,
  },
  {
    name: 'documents cancel',
    operands: 'DOCUMENT',
    about: 'Cancel a document that cannot have reached its peer',
    flags: AS_TENANT,
    load: async () => (await import('./commands/documents.js')).cancelDocument,
  },
  {
    name: 'documents dismiss',
    operands: 'DOCUMENT',
    about: 'Say that a failed document needs no more attention',
    flags: { undo: { about: 'Say that it needs attention again' }, ...AS_TENANT },
    load: async () => (await import('./commands/documents.js')).dismissDocument,
  },
  {
    name: 'documents discard',
    operands: 'DOCUMENT',
    about: 'Make an upload or a mailed file count for nothing',
    flags: { undo: { about: 'Restore it' }, ...AS_TENANT },
    load: async () => (await import('./commands/documents.js')).discardDocument,
  },
  {
    name: 'documents read',
    operands: 'DOCUMENT',
    about: 'Try again to read the invoices of a document from which none could be read',
    flags: AS_TENANT,
    load: async () => (await import('./commands/documents.js')).readDocumentAgain,
  },
  {
    name: 'inspect',
    operands: 'FILE',
    about: 'Show the invoices in a file, and what is wrong with them, with no gateway',
    flags: {
      locale: { value: 'LOCALE', about: 'en or es, alone or with a region such as es-MX. Default: en' },
      index: { value: 'NUMBER', about: 'Only this invoice of a batch. The first is 0' },
      pdf: { value: 'FILE', about: 'Write a copy for reading to this new file' },
      ...JSON_OUTPUT,
    },
    load: async () => (await import('./commands/inspect.js')).inspect,
  },
  {
    name: 'verify',
    operands: 'FILE',
    about: "Check a document's evidence ZIP, with no gateway",
    flags: JSON_OUTPUT,
    load: async () => (await import('./commands/verify.js')).verify,
  },
  {
    name: 'id',
    about: "Show the company's Device ID, and its QR code",
    flags: { plain: { about: 'Print only the Device ID' }, ...AS_COMPANY },
    load: async () => (await import('./commands/id.js')).showId,
  },
  {
    name: 'peers',
    about: 'List peers, and callers that wait to be accepted',
    flags: AS_COMPANY,
    load: async () => (await import('./commands/peers.js')).listPeers,
  },
  {
    name: 'peers add',
    operands: 'DEVICE_ID',
    about: 'Trust a Device ID. With an e-mail address in its place, add a partner who gets documents by mail',
    flags: { ...PEER_FIELDS, ...AS_COMPANY },
    load: async () => (await import('./commands/peers.js')).addPeer,
  },
  {
    name: 'peers change',
    operands: 'PEER',
    about: 'Change a peer, or its channel. It keeps its history',
    flags: {
      channel: { value: 'CHANNEL', about: 'zcatp2p or email' },
      'device-id': {
        value: 'DEVICE_ID',
        about: 'For a partner that has installed Valija. The channel becomes zcatp2p',
      },
      ...PEER_FIELDS,
      ...AS_COMPANY,
    },
    load: async () => (await import('./commands/peers.js')).changePeer,
  },
  {
    name: 'peers remove',
    operands: 'PEER',
    about: 'Stop trusting a peer. Documents queued for it fail',
    flags: AS_COMPANY,
    load: async () => (await import('./commands/peers.js')).removePeer,
  },
  {
    name: 'peers resend',
    operands: 'PEER',
    about: 'Send again what was delivered, to a peer that was restored from an old backup',
    flags: {
      since: { value: 'TIME', about: 'Required. Such as 2026-01-31 (in UTC) or 2026-01-31T09:00:00Z' },
      until: { value: 'TIME', about: 'Default: now' },
      ...AS_COMPANY,
    },
    load: async () => (await import('./commands/peers.js')).resendToPeer,
  },
  {
    name: 'mail',
    about: 'List the mail that waits for approval, is in the tray, or could not be read',
    flags: AS_COMPANY,
    load: async () => (await import('./commands/mail.js')).listMail,
  },
  {
    name: 'mail approve',
    operands: 'MAIL',
    about: 'File what waits of a mail',
    flags: { always: { about: 'Approve its address, and all that waits from it' }, ...AS_COMPANY },
    load: async () => (await import('./commands/mail.js')).approveMail,
  },
  {
    name: 'mail discard',
    operands: 'MAIL',
    about: 'Discard what waits of a mail. It stays in the mailbox',
    flags: { block: { about: 'Block its address, and discard all that waits from it' }, ...AS_COMPANY },
    load: async () => (await import('./commands/mail.js')).discardMail,
  },
  {
    name: 'mail assign',
    operands: 'MAIL',
    about: 'Give a company what a mail has in the tray',
    flags: { approve: { about: 'File it even if the company does not know the sender' }, ...AS_COMPANY },
    load: async () => (await import('./commands/mail.js')).assignMail,
  },
  {
    name: 'mail fetch',
    operands: 'MAIL',
    about: 'Fetch a mail from its mailbox again',
    flags: AS_TENANT,
    load: async () => (await import('./commands/mail.js')).fetchMail,
  },
  {
    name: 'mailboxes',
    about: 'List mailboxes, and what is wrong with them',
    flags: AS_COMPANY,
    load: async () => (await import('./commands/mail.js')).listMailboxes,
  },
  {
    name: 'mailboxes test',
    operands: 'MAILBOX',
    about: 'Sign in to a mailbox, and name the step that fails',
    flags: AS_TENANT,
    load: async () => (await import('./commands/mail.js')).testMailbox,
  },
  {
    name: 'companies',
    about: 'List companies',
    flags: AS_TENANT,
    load: async () => (await import('./commands/companies.js')).listCompanies,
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
    load: async () => (await import('./commands/companies.js')).addCompany,
  },
  {
    name: 'links',
    about: "List a company's upload links, or a document's guest links",
    flags: { document: { value: 'DOCUMENT', about: "This document's links" }, ...AS_COMPANY },
    load: async () => (await import('./commands/links.js')).listLinks,
  },
  {
    name: 'links share',
    operands: 'DOCUMENT',
    about: 'Make a link with which a customer reads and answers a document',
    flags: { name: { value: 'NAME', about: 'Whom it is for' }, ...LINK_DAYS, ...AS_TENANT },
    load: async () => (await import('./commands/links.js')).shareDocument,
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
    load: async () => (await import('./commands/links.js')).addUploadLink,
  },
  {
    name: 'links revoke',
    operands: 'LINK_ID',
    about: 'Revoke a link, at once',
    flags: AS_TENANT,
    load: async () => (await import('./commands/links.js')).revokeLink,
  },
  {
    name: 'mail-server',
    about: "Show which mail server sends the company's documents",
    flags: AS_COMPANY,
    load: async () => (await import('./commands/mail-server.js')).showMailServer,
  },
  {
    name: 'mail-server set',
    operands: 'FROM',
    about: 'Give the company a mail server of its own, which sends from this address',
    flags: {
      'smtp-url-file': { value: 'FILE', about: 'Required. It holds smtp://user:password@host:587, or smtps://…' },
      ...AS_COMPANY,
    },
    load: async () => (await import('./commands/mail-server.js')).setMailServer,
  },
  {
    name: 'mail-server test',
    operands: 'TO',
    about: 'Send a test mail to this address',
    flags: { language: { value: 'LANGUAGE', about: 'en or es. Default: en' }, ...AS_COMPANY },
    load: async () => (await import('./commands/mail-server.js')).testMailServer,
  },
  {
    name: 'mail-server remove',
    about: "Remove the company's own mail server",
    flags: AS_COMPANY,
    load: async () => (await import('./commands/mail-server.js')).removeMailServer,
  },
  {
    name: 'keys',
    about: "List the tenant's API keys",
    flags: AS_TENANT,
    load: async () => (await import('./commands/keys.js')).listKeys,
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
    load: async () => (await import('./commands/keys.js')).addKey,
  },
  {
    name: 'keys revoke',
    operands: 'KEY_ID',
    about: 'Revoke an API key, at once',
    flags: AS_TENANT,
    load: async () => (await import('./commands/keys.js')).revokeKey,
  },
  {
    name: 'keys issue',
    operands: '[TENANT]',
    about: 'Operator: give a tenant that has lost its keys a new one',
    flags: { name: { value: 'NAME', about: "The key's name" }, ...AS_OPERATOR },
    load: async () => (await import('./commands/tenants.js')).issueKey,
  },
  {
    name: 'tenants',
    about: 'Operator: list tenants',
    flags: AS_OPERATOR,
    load: async () => (await import('./commands/tenants.js')).listTenants,
  },
  {
    name: 'tenants add',
    operands: 'NAME',
    about: 'Operator: create a tenant, with an API key and a link for its owner',
    flags: AS_OPERATOR,
    load: async () => (await import('./commands/tenants.js')).addTenant,
  },
  {
    name: 'tenants suspend',
    operands: 'TENANT',
    about: "Operator: refuse a tenant's requests and stop its sessions",
    flags: AS_OPERATOR,
    load: async () => (await import('./commands/tenants.js')).suspendTenant,
  },
  {
    name: 'tenants resume',
    operands: 'TENANT',
    about: 'Operator: end a suspension',
    flags: AS_OPERATOR,
    load: async () => (await import('./commands/tenants.js')).resumeTenant,
  },
  {
    name: 'tenants limit',
    operands: 'TENANT',
    about: 'Operator: set how many mails a tenant may send',
    flags: { 'mails-per-hour': { value: 'COUNT', about: 'Required. A number, or "default"' }, ...AS_OPERATOR },
    load: async () => (await import('./commands/tenants.js')).limitTenant,
  },
  {
    name: 'reset-password',
    operands: '[TENANT]',
    about: "Operator: make a link that sets an owner's password",
    flags: { 'new-owner': { about: 'Make a link that adds an owner instead' }, ...AS_OPERATOR },
    load: async () => (await import('./commands/tenants.js')).resetPassword,
  },
  {
    name: 'backup',
    operands: 'FILE',
    about: 'Operator: copy the database to a new file, while the gateway works or not',
    flags: ON_DATABASE,
    load: async () => (await import('./commands/backup.js')).backUpCommand,
  },
  {
    name: 'restore',
    operands: 'FILE',
    about: 'Operator: fill an empty database from a backup. Sending is then paused',
    flags: {
      'master-key': { value: 'KEY', about: 'Or VALIJA_MASTER_KEY. Default: the one in the data directory' },
      'master-key-file': { value: 'FILE', about: 'Or VALIJA_MASTER_KEY_FILE' },
      ...ON_DATABASE,
    },
    load: async () => (await import('./commands/backup.js')).restoreCommand,
  },
  {
    name: 'pause',
    about: 'Operator: send no more documents, for any tenant. Their time to live keeps running',
    flags: AS_OPERATOR,
    load: async () => (await import('./commands/pause-resume.js')).pauseSending,
  },
  {
    name: 'resume',
    about: 'Operator: send again, after a pause or a restore',
    flags: AS_OPERATOR,
    load: async () => (await import('./commands/pause-resume.js')).resumeSending,
  },
];
