import { parseArgs } from 'node:util';
import { obstacleTo, PARTS, type Part } from './parts.js';
import { kindsFor, type FaultKind } from './schedule.js';
import { BACKENDS, type Backend } from './side.js';

const DEFAULTS = { documents: 5000, faults: 20, backend: 'redis' };

/** With fewer, a fault has no burst to strike in the middle of. */
const MIN_DOCUMENTS_PER_FAULT = 20;

/** Each receipt takes a request to each side, so a longer run compares a sample. */
const MOST_RECEIPTS = 30_000;

export const HELP = `Usage: npm run chaos -- --seed N [options]

Sends documents both ways between two deployments, over every channel, while their network, processes and databases
fail and each is restored from a backup. Then checks that nothing was lost, stored twice, reordered or changed, and that
the ledgers agree.

  --seed N         Decides the documents and the schedule of faults
  --documents N    How many to send; at least ${MIN_DOCUMENTS_PER_FAULT} for each fault (default ${DEFAULTS.documents})
  --faults N       How many to inflict (default ${DEFAULTS.faults})
  --backend NAME   Where BullMQ keeps its jobs: ${BACKENDS.join(' or ')} (default ${DEFAULTS.backend})
  --with PARTS     Some of ${PARTS.join(',')}, or none (default: all that this machine can run)
  --only KINDS     Inflict only these kinds of fault, comma separated
  --logs DIRECTORY Keep the log of each process there
  --json           Print the report as JSON. Progress goes to standard error either way
  --help           Show this

Each kind of fault occurs once before any occurs again; those of Redis or of a part only in a run that has it:
  ${kindsFor('redis', PARTS).join(', ')}

Exit code: 0 passed, 1 failed, 2 bad usage, 130 interrupted.
`;

export class UsageError extends Error {}

export interface Flags {
  seed: number;
  documents: number;
  faults: number;
  backend: Backend;
  parts: Part[];
  /** Why each part that was not asked for by name is missing. */
  leftOut: string[];
  kinds: FaultKind[];
  receiptsEvery: number;
  logDirectory: string | undefined;
  json: boolean;
}

export function readFlags(parameters: string[], obstacleOf = obstacleTo): Flags | 'help' {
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

  const { parts, leftOut } = chooseParts(values.with, obstacleOf);
  const possible = kindsFor(backend, parts);
  const kinds = values.only === undefined ? possible : someOf('only', values.only, possible);
  const receiptsEvery = Math.ceil(documents / MOST_RECEIPTS);

  return {
    seed,
    documents,
    faults,
    backend,
    parts,
    leftOut,
    kinds,
    receiptsEvery,
    logDirectory: values.logs,
    json: values.json,
  };
}

function chooseParts(text: string | undefined, obstacleOf: typeof obstacleTo): Pick<Flags, 'parts' | 'leftOut'> {
  const chosen: Pick<Flags, 'parts' | 'leftOut'> = { parts: [], leftOut: [] };
  if (text === 'none') return chosen;

  for (const part of text === undefined ? PARTS : someOf('with', text, PARTS)) {
    const obstacle = obstacleOf(part);

    if (obstacle === undefined) chosen.parts.push(part);
    else if (text === undefined) chosen.leftOut.push(`Running without ${part}: ${obstacle}.`);
    else throw new UsageError(`--with ${part} cannot run here: ${obstacle}.`);
  }

  return chosen;
}

function someOf<Name extends string>(flag: string, text: string, names: readonly Name[]): Name[] {
  const given = text.split(',');
  const unknown = given.find((each) => !names.some((name) => name === each));
  if (unknown !== undefined) throw new UsageError(`--${flag} takes ${names.join(', ')} in this run, not "${unknown}".`);

  return names.filter((name) => given.includes(name));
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
        with: { type: 'string' },
        only: { type: 'string' },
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
