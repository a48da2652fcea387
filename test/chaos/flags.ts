import { parseArgs } from 'node:util';
import { kindsFor } from './faults.js';
import { BACKENDS, type Backend } from './side.js';

const DEFAULTS = { documents: 5000, faults: 20, backend: 'redis' };

/** With fewer, a fault has no burst to strike in the middle of. */
const MIN_DOCUMENTS_PER_FAULT = 20;

export const HELP = `Usage: npm run chaos -- --seed N [options]

Sends documents both ways between two deployments, by zcatp2p and AS2, while their network, processes and databases
fail and each is restored from a backup. Then checks that nothing was lost, stored twice, reordered or changed, and that
the ledgers agree.

  --seed N         Decides the documents and the schedule of faults
  --documents N    How many to send; at least ${MIN_DOCUMENTS_PER_FAULT} for each fault (default ${DEFAULTS.documents})
  --faults N       How many to inflict (default ${DEFAULTS.faults})
  --backend NAME   Where BullMQ keeps its jobs: ${BACKENDS.join(' or ')} (default ${DEFAULTS.backend})
  --logs DIRECTORY Keep the log of each process there
  --json           Print the report as JSON. Progress goes to standard error either way
  --help           Show this

Each kind of fault occurs once before any occurs again; those of Redis only with that back end:
  ${kindsFor('redis').join(', ')}

Exit code: 0 passed, 1 failed, 2 bad usage, 130 interrupted.
`;

export class UsageError extends Error {}

export interface Flags {
  seed: number;
  documents: number;
  faults: number;
  backend: Backend;
  logDirectory: string | undefined;
  json: boolean;
}

export function readFlags(parameters: string[]): Flags | 'help' {
  const values = parse(parameters);
  if (values.help) return 'help';
  if (values.seed === undefined) throw new UsageError('--seed is required, for example --seed 1.');

  const seed = wholeNumber('seed', values.seed, 0);
  const documents = wholeNumber('documents', values.documents, 1);
  const faults = wholeNumber('faults', values.faults, 0);

  const needed = faults * MIN_DOCUMENTS_PER_FAULT;
  if (documents < needed) {
    throw new UsageError(`${faults} faults need at least ${needed} documents: raise --documents or lower --faults.`);
  }

  const backend = BACKENDS.find((name) => name === values.backend);
  if (!backend) throw new UsageError(`--backend must be ${BACKENDS.join(' or ')}, not "${values.backend}".`);

  return { seed, documents, faults, backend, logDirectory: values.logs, json: values.json };
}

function parse(parameters: string[]) {
  try {
    return parseArgs({
      args: parameters,
      options: {
        seed: { type: 'string' },
        documents: { type: 'string', default: String(DEFAULTS.documents) },
        faults: { type: 'string', default: String(DEFAULTS.faults) },
        backend: { type: 'string', default: DEFAULTS.backend },
        logs: { type: 'string' },
        json: { type: 'boolean', default: false },
        help: { type: 'boolean', short: 'h' },
      },
    }).values;
  } catch (cause) {
    throw new UsageError((cause as Error).message, { cause });
  }
}

function wholeNumber(flag: string, text: string, least: number): number {
  const value = Number(text);
  if (/^\d+$/.test(text) && Number.isSafeInteger(value) && value >= least) return value;

  throw new UsageError(`--${flag} must be a whole number, ${least} or more, not "${text}".`);
}
