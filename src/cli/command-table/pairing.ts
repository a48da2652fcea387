import { LIMITS } from '../../base/limits.js';
import type { Command } from '../invocation.js';
import { AS_COMPANY, AS_TENANT, INTRODUCER, REPLACE, VISIBILITY, VOUCH, type Flags } from './flags.js';

const TIMEOUT: Flags = { timeout: { value: 'SECONDS', about: 'Wait, but no longer than this' } };

export const PAIRING_COMMANDS: Command[] = [
  {
    name: 'invite',
    about: 'Make a code, with its link and QR code, with which one partner pairs',
    flags: {
      name: { value: 'NAME', about: 'Whom it is for. The partner does not see it' },
      'tax-id': { value: 'TAX_ID', about: 'Only a company that declares this tax id can use it' },
      ...REPLACE,
      days: { value: 'DAYS', about: `How long it works. Default: ${LIMITS.invitations.defaultDays}` },
      address: {
        value: 'ADDRESS',
        repeats: true,
        about: 'Where the partner reaches you, such as tcp://host:22000. Default: what the gateway knows',
      },
      ...VOUCH,
      mail: { value: 'EMAIL', about: 'Also mail it to this address' },
      language: { value: 'LANGUAGE', about: 'Of that mail: en or es. Default: en' },
      wait: { about: 'Wait until it is used' },
      ...TIMEOUT,
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/pairing/invite.js')).invite,
  },
  {
    name: 'invite list',
    about: "List the company's invitations, newest first",
    flags: { state: { value: 'STATE', about: 'open, used, revoked or expired' }, ...AS_COMPANY },
    load: async () => (await import('../commands/pairing/invite.js')).listInvitations,
  },
  {
    name: 'invite revoke',
    operands: 'INVITATION_ID',
    about: 'Revoke an invitation that has not been used',
    flags: AS_TENANT,
    load: async () => (await import('../commands/pairing/invite.js')).revokeInvitation,
  },
  {
    name: 'join',
    operands: 'CODE',
    about: 'Pair by a partner\'s code or link. "-" reads it from standard input',
    flags: {
      yes: { about: 'Do not ask first, on a terminal' },
      'confirm-tax-id': { about: "Say that the code's tax id has been checked. Otherwise it is a claim" },
      ...REPLACE,
      ...INTRODUCER,
      ...VISIBILITY,
      wait: { about: 'Wait until an inviter that is offline answers' },
      ...TIMEOUT,
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/pairing/join.js')).join,
  },
  {
    name: 'join list',
    about: 'List the codes accepted here whose inviters have not answered, or have refused them',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/pairing/accepted.js')).listAccepted,
  },
  {
    name: 'join dismiss',
    operands: 'ID',
    about: 'Take a refused code off that list, or give up one that waits',
    flags: AS_TENANT,
    load: async () => (await import('../commands/pairing/accepted.js')).dismissRefused,
  },
];
