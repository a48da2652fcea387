import { ACCOUNT_COMMANDS } from './command-table/accounts.js';
import { AS2_COMMANDS } from './command-table/as2.js';
import { DOCUMENT_COMMANDS } from './command-table/documents.js';
import { LEDGER_COMMANDS } from './command-table/ledgers.js';
import { MAIL_COMMANDS } from './command-table/mail.js';
import { OPERATOR_COMMANDS } from './command-table/operator.js';
import { PAIRING_COMMANDS } from './command-table/pairing.js';
import { PEER_COMMANDS } from './command-table/peers.js';
import { REGISTER_COMMANDS } from './command-table/register.js';
import { RUNNING_COMMANDS } from './command-table/running.js';
import type { Command } from './invocation.js';

/** Every command, in the order of the help. */
export const COMMANDS: Command[] = [
  ...RUNNING_COMMANDS,
  ...DOCUMENT_COMMANDS,
  ...REGISTER_COMMANDS,
  ...PAIRING_COMMANDS,
  ...PEER_COMMANDS,
  ...LEDGER_COMMANDS,
  ...MAIL_COMMANDS,
  ...AS2_COMMANDS,
  ...ACCOUNT_COMMANDS,
  ...OPERATOR_COMMANDS,
];
