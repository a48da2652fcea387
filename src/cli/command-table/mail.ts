import type { Command } from '../invocation.js';
import { AS_COMPANY, AS_TENANT } from './flags.js';

export const MAIL_COMMANDS: Command[] = [
  {
    name: 'mail',
    about: 'List the mail that waits for approval, is in the tray, or could not be read',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/mail.js')).listMail,
  },
  {
    name: 'mail approve',
    operands: 'MAIL',
    about: 'File what waits of a mail',
    flags: { always: { about: 'Approve its address, and all that waits from it' }, ...AS_COMPANY },
    load: async () => (await import('../commands/mail.js')).approveMail,
  },
  {
    name: 'mail discard',
    operands: 'MAIL',
    about: 'Discard what waits of a mail. It stays in the mailbox',
    flags: { block: { about: 'Block its address, and discard all that waits from it' }, ...AS_COMPANY },
    load: async () => (await import('../commands/mail.js')).discardMail,
  },
  {
    name: 'mail assign',
    operands: 'MAIL',
    about: 'Give a company what a mail has in the tray',
    flags: { approve: { about: 'File it even if the company does not know the sender' }, ...AS_COMPANY },
    load: async () => (await import('../commands/mail.js')).assignMail,
  },
  {
    name: 'mail fetch',
    operands: 'MAIL',
    about: 'Fetch a mail from its mailbox again',
    flags: AS_TENANT,
    load: async () => (await import('../commands/mail.js')).fetchMail,
  },
  {
    name: 'mailboxes',
    about: 'List mailboxes, and what is wrong with them',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/mail.js')).listMailboxes,
  },
  {
    name: 'mailboxes test',
    operands: 'MAILBOX',
    about: 'Sign in to a mailbox, and name the step that fails',
    flags: AS_TENANT,
    load: async () => (await import('../commands/mail.js')).testMailbox,
  },
];
