import type { Command } from '../invocation.js';
import { AS_COMPANY } from './flags.js';

export const AS2_COMMANDS: Command[] = [
  {
    name: 'as2',
    about: "Show the company's AS2 id, URL and certificates, to give to a partner",
    flags: AS_COMPANY,
    load: async () => (await import('../commands/as2/identity.js')).showSheet,
  },
  {
    name: 'as2 on',
    operands: 'AS2_ID',
    about: 'Switch AS2 on, which makes a URL and a certificate. If it is on, change the id',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/as2/identity.js')).switchOn,
  },
  {
    name: 'as2 off',
    operands: 'AS2_ID',
    about: 'Switch AS2 off, and destroy the URL and the keys. The id confirms it',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/as2/identity.js')).switchOff,
  },
  {
    name: 'as2 new-url',
    about: 'Make a new AS2 URL. The old one stops working at once',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/as2/identity.js')).makeNewUrl,
  },
  {
    name: 'as2 certificates',
    about: "List the company's AS2 certificates",
    flags: AS_COMPANY,
    load: async () => (await import('../commands/as2/certificates.js')).listCertificates,
  },
  {
    name: 'as2 certificate',
    operands: '[CERTIFICATE]',
    about: 'Print a certificate as PEM. Default: the one that signs',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/as2/certificates.js')).printCertificate,
  },
  {
    name: 'as2 make-certificate',
    about: 'Make a second certificate, which decrypts and does not sign yet',
    flags: {
      'key-bits': { value: 'BITS', about: '2048, 3072 or 4096. Default: 2048' },
      'valid-days': { value: 'DAYS', about: 'Default: five years' },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/as2/certificates.js')).makeCertificate,
  },
  {
    name: 'as2 import-certificate',
    operands: 'FILE…',
    about: 'Import a second certificate with its key: one PKCS#12 file, or PEM files',
    flags: {
      'password-file': { value: 'FILE', about: 'Holds the password. /dev/stdin reads it from a pipe' },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/as2/certificates.js')).importCertificate,
  },
  {
    name: 'as2 sign-with',
    operands: 'CERTIFICATE',
    about: 'Sign messages and MDNs with this certificate',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/as2/certificates.js')).signWith,
  },
  {
    name: 'as2 delete-certificate',
    operands: 'CERTIFICATE',
    about: 'Destroy the certificate that does not sign, and its key',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/as2/certificates.js')).deleteCertificate,
  },
];
