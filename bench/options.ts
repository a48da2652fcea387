import path from 'node:path';
import { parseArgs } from 'node:util';
import type { Options } from './bench.js';
import { ENTRANTS } from './contenders/all.js';
import { SCENARIOS } from './scenarios/all.js';

const DEFAULT_ROUNDS = 3;
const DEFAULT_INVOICES = '../shared/invoices';

/** `history.least` is the smallest size at which a tenth of the history still has matches for every search. */
const SIZES = {
  documents: { usual: 10_000, least: 1, about: 'Documents in a round' },
  'warm-up': { usual: 3000, least: 1, about: "Documents in each contender's warm-up" },
  samples: { usual: 200, least: 1, about: 'Documents in a round of latency' },
  companies: { usual: 1000, least: 2, about: 'Companies on each side, in lanes, quarter, ledger and idle' },
  history: {
    usual: 1_000_000,
    least: 5000,
    about: 'Documents of history, with a tenth as many queued; entries in ledger',
  },
  'idle-seconds': { usual: 20, least: 2, about: 'The length of a round of idle' },
  mails: { usual: 2000, least: 10, about: 'Mails in the mailbox' },
};

export function readOptions(args: string[]): Options {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({
    args,
    options: {
      only: text,
      contenders: text,
      rounds: text,
      scale: text,
      documents: text,
      'warm-up': text,
      samples: text,
      companies: text,
      history: text,
      'idle-seconds': text,
      mails: text,
      invoices: text,
      'by-table': { type: 'boolean', default: false },
      profile: text,
      json: { type: 'boolean', default: false },
      help: { type: 'boolean', short: 'h', default: false },
    },
  });

  const scale = Number(values.scale ?? 1);
  if (!Number.isFinite(scale) || scale <= 0) throw new Error('--scale takes a number above 0, such as 0.05.');

  const size = (flag: keyof typeof SIZES): number => {
    const { usual, least } = SIZES[flag];

    return wholeNumber(flag, values[flag], least) ?? Math.max(least, Math.round(usual * scale));
  };

  const scenarioNames = SCENARIOS.map(({ name }) => name);

  return {
    scenarios: choices('only', values.only, scenarioNames),
    contenders: choices('contenders', values.contenders, Object.keys(ENTRANTS)),
    rounds: wholeNumber('rounds', values.rounds, 1) ?? DEFAULT_ROUNDS,
    documents: size('documents'),
    warmUpDocuments: size('warm-up'),
    latencySamples: size('samples'),
    companies: size('companies'),
    history: size('history'),
    idleSeconds: size('idle-seconds'),
    mails: size('mails'),
    profileDirectory: values.profile === undefined ? undefined : path.resolve(values.profile),
    invoiceDirectory: path.resolve(values.invoices ?? DEFAULT_INVOICES),
    byTable: values['by-table'],
    json: values.json,
    help: values.help,
  };
}

export function helpText(): string {
  const line = (term: string, about: string): string => `  ${term.padEnd(20)}${about}`;

  return [
    'Usage: npm run bench -- [flags]',
    '',
    'Scenarios',
    ...SCENARIOS.map(({ name, about }) => line(name, about)),
    '',
    'Flags',
    line('--only a,b', 'The scenarios to run (all)'),
    line('--contenders a,b', `Those of throughput and latency (${Object.keys(ENTRANTS).join(',')})`),
    line('--rounds N', `Rounds for each contender; their median counts (${DEFAULT_ROUNDS})`),
    ...Object.entries(SIZES).map(([flag, { about, usual }]) => line(`--${flag} N`, `${about} (${usual})`)),
    line('--scale F', 'Multiplies the sizes that are not given; 0.02 makes a quick trial (1)'),
    line('--invoices DIR', `The XML and PDF invoices of mix, in it or below (${DEFAULT_INVOICES})`),
    line('--by-table', 'Shows the disk of mix and disk for each table'),
    line('--profile DIR', 'Writes a CPU profile of each Valija process there, which slows them'),
    line('--json', 'Prints JSON instead of tables; use it with "npm run --silent"'),
    line('--help', 'Prints this'),
    '',
    'Progress goes to standard error. The exit code is 1 if a scenario fails; a missed target is no failure.',
    '',
  ].join('\n');
}

function wholeNumber(flag: string, given: string | undefined, least: number): number | undefined {
  if (given === undefined) return undefined;
  if (!/^\d+$/.test(given) || Number(given) < least) throw new Error(`--${flag} takes a whole number from ${least}.`);

  return Number(given);
}

function choices(flag: string, given: string | undefined, known: string[]): string[] {
  const chosen = given?.split(',') ?? known;
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`--${flag} does not know "${unknown}". It takes ${known.join(', ')}.`);

  return chosen;
}
