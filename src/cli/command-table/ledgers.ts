import type { Command } from '../invocation.js';
import { AS_COMPANY } from './flags.js';

export const LEDGER_COMMANDS: Command[] = [
  {
    name: 'ledger',
    operands: 'PEER',
    about: 'Show whether a peer has exactly what was exchanged with it, and what differs',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/ledger/ledger.js')).showLedger,
  },
  {
    name: 'ledger compare',
    operands: 'PEER',
    about: 'Compare and heal now, and wait. Exits with 0 only if the two ledgers agree',
    flags: { timeout: { value: 'SECONDS', about: 'How long to wait. Default: 60' }, ...AS_COMPANY },
    load: async () => (await import('../commands/ledger/ledger.js')).compareLedger,
  },
  {
    name: 'ledger resume',
    operands: 'PEER',
    about: 'After an alarm: say that only one gateway runs on each side, and heal',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/ledger/ledger.js')).resumeHealing,
  },
  {
    name: 'ledger approve',
    operands: 'PEER',
    about: 'Let a peer have lost documents of any age, for some days',
    flags: { undo: { about: 'Withdraw the approval' }, ...AS_COMPANY },
    load: async () => (await import('../commands/ledger/ledger.js')).approveHealing,
  },
  {
    name: 'ledger dismiss',
    operands: 'PEER',
    about: 'Say that the present differences need no more attention',
    flags: { undo: { about: 'Say that they need attention again' }, ...AS_COMPANY },
    load: async () => (await import('../commands/ledger/ledger.js')).dismissDifferences,
  },
];
