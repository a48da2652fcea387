import type { Command } from '../invocation.js';
import { AS_OPERATOR, JSON_OUTPUT, type Flags } from './flags.js';

const ON_DATABASE: Flags = {
  'data-dir': { value: 'DIR', about: 'Or VALIJA_DATA_DIR' },
  'postgres-prefix': { value: 'DIR', about: 'Or VALIJA_POSTGRES_PREFIX' },
  'database-url': { value: 'URL', about: 'Or DATABASE_URL. Default: the embedded database in the data directory' },
  'database-url-file': { value: 'FILE', about: 'Or DATABASE_URL_FILE' },
  ...JSON_OUTPUT,
};

const IDENTITY: Flags = {
  identity: { value: 'FILE', about: 'The file with the secret key that opens an encrypted backup' },
};

export const OPERATOR_COMMANDS: Command[] = [
  {
    name: 'keys issue',
    operands: '[TENANT]',
    about: 'Operator: give a tenant that has lost its keys a new one',
    flags: { name: { value: 'NAME', about: "The key's name" }, ...AS_OPERATOR },
    load: async () => (await import('../commands/tenants.js')).issueKey,
  },
  {
    name: 'tenants',
    about: 'Operator: list tenants',
    flags: AS_OPERATOR,
    load: async () => (await import('../commands/tenants.js')).listTenants,
  },
  {
    name: 'tenants add',
    operands: 'NAME',
    about: 'Operator: create a tenant, with an API key and a link for its owner',
    flags: AS_OPERATOR,
    load: async () => (await import('../commands/tenants.js')).addTenant,
  },
  {
    name: 'tenants suspend',
    operands: 'TENANT',
    about: "Operator: refuse a tenant's requests and stop its sessions",
    flags: AS_OPERATOR,
    load: async () => (await import('../commands/tenants.js')).suspendTenant,
  },
  {
    name: 'tenants resume',
    operands: 'TENANT',
    about: 'Operator: end a suspension',
    flags: AS_OPERATOR,
    load: async () => (await import('../commands/tenants.js')).resumeTenant,
  },
  {
    name: 'tenants limit',
    operands: 'TENANT',
    about: 'Operator: set how many mails a tenant may send',
    flags: { 'mails-per-hour': { value: 'COUNT', about: 'Required. A number, or "default"' }, ...AS_OPERATOR },
    load: async () => (await import('../commands/tenants.js')).limitTenant,
  },
  {
    name: 'reset-password',
    operands: '[TENANT]',
    about: "Operator: make a link that sets an owner's password",
    flags: { 'new-owner': { about: 'Make a link that adds an owner instead' }, ...AS_OPERATOR },
    load: async () => (await import('../commands/tenants.js')).resetPassword,
  },
  {
    name: 'backup',
    operands: 'FILE',
    about: 'Operator: copy the database to a new file, while the gateway works or not',
    flags: {
      'backup-recipients': { value: 'KEYS', about: 'Or VALIJA_BACKUP_RECIPIENTS. Public keys to encrypt to' },
      'backup-recipients-file': { value: 'FILE', about: 'Or VALIJA_BACKUP_RECIPIENTS_FILE' },
      'backup-min-free-bytes': {
        value: 'BYTES',
        about: 'Or VALIJA_BACKUP_MIN_FREE_BYTES. What to leave free on the disk',
      },
      ...ON_DATABASE,
    },
    load: async () => (await import('../commands/backup.js')).backUpCommand,
  },
  {
    name: 'backup-key',
    operands: 'FILE',
    about: 'Operator: make a key pair for encrypted backups. The secret key goes into a new file',
    flags: JSON_OUTPUT,
    load: async () => (await import('../commands/backup.js')).backupKeyCommand,
  },
  {
    name: 'verify-backup',
    operands: 'FILE',
    about: 'Operator: check that a backup is whole, without restoring it',
    flags: {
      ...IDENTITY,
      'master-key': { value: 'KEY', about: 'Or VALIJA_MASTER_KEY. If given, it is checked against the backup' },
      'master-key-file': { value: 'FILE', about: 'Or VALIJA_MASTER_KEY_FILE' },
      ...JSON_OUTPUT,
    },
    load: async () => (await import('../commands/backup.js')).verifyBackupCommand,
  },
  {
    name: 'restore',
    operands: 'FILE',
    about: 'Operator: fill an empty database from a backup. Sending is then paused',
    flags: {
      ...IDENTITY,
      'master-key': { value: 'KEY', about: 'Or VALIJA_MASTER_KEY. Default: the one in the data directory' },
      'master-key-file': { value: 'FILE', about: 'Or VALIJA_MASTER_KEY_FILE' },
      ...ON_DATABASE,
    },
    load: async () => (await import('../commands/backup.js')).restoreCommand,
  },
  {
    name: 'pause',
    about: 'Operator: send no more documents, for any tenant. Their time to live keeps running',
    flags: AS_OPERATOR,
    load: async () => (await import('../commands/pause-resume.js')).pauseSending,
  },
  {
    name: 'resume',
    about: 'Operator: send again, after a pause or a restore',
    flags: AS_OPERATOR,
    load: async () => (await import('../commands/pause-resume.js')).resumeSending,
  },
];
