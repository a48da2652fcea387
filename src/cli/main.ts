#!/usr/bin/env node
import { StartupError } from '../store/startup-error.js';
import { helpText } from './help.js';
import { readSettings } from './read-settings.js';
import { VERSION } from './version.js';

const USAGE_EXIT_CODE = 2;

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

  if (command !== 'serve') {
    process.stderr.write(`valija: there is no command "${command}". "valija --help" lists them.\n`);

    return USAGE_EXIT_CODE;
  }

  const settings = readSettings(flags, process.env);

  // Loaded late, so that --help and a bad setting are answered at once.
  const { serve } = await import('./serve.js');

  return serve(settings);
}

const exitCode = await main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof StartupError ? `valija: ${error.message}` : error);

  return 1;
});

// A library that is still retrying a dead server must not keep a stopped gateway alive.
process.stdout.write('', () => process.exit(exitCode));
