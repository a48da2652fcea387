#!/usr/bin/env node
import { StartupError } from '../store/startup-error.js';
import { helpText } from './help.js';
import { readCommandFlags, readSettings } from './read-settings.js';
import { VERSION } from './version.js';

const USAGE_EXIT_CODE = 2;
const DOCTOR_FLAGS = { peer: { type: 'string' }, json: { type: 'boolean' } } as const;

async function main(args: string[]): Promise<number> {
  const [command, ...flags] = args;

  if (command === undefined || command === 'help' || args.includes('--help') || args.includes('-h')) {
    process.stdout.write(helpText());

    return command === undefined ? USAGE_EXIT_CODE : 0;
  }

  if (command === '--version') {
    process.stdout.write(`${VERSION}\n`);

    return 0;
  }

  // The commands are loaded late, so that --help and a bad setting are answered at once.
  if (command === 'serve') {
    const settings = readSettings(flags, process.env);

    return (await import('./serve.js')).serve(settings);
  }

  if (command === 'doctor') {
    const { peer, json } = readCommandFlags(flags, DOCTOR_FLAGS);
    const options = { peer: typeof peer === 'string' ? peer : undefined, json: json === true };
    const settings = readSettings(flags, process.env, { commandFlags: DOCTOR_FLAGS });

    return (await import('./doctor.js')).doctor(settings, options);
  }

  process.stderr.write(`valija: there is no command "${command}". "valija --help" lists them.\n`);

  return USAGE_EXIT_CODE;
}

const exitCode = await main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof StartupError ? `valija: ${error.message}` : error);

  return 1;
});

// A library that is still retrying a dead server must not keep a stopped gateway alive.
process.stdout.write('', () => process.exit(exitCode));
