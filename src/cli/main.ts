#!/usr/bin/env node
import { inspect } from 'node:util';
import { VERSION } from '../server/version.js';
import { COMMANDS } from './command-table.js';
import { CommandError, EXIT } from './exit-codes.js';
import { failureOf } from './failures.js';
import { Invocation, type Command } from './invocation.js';
import { print, printJson } from './terminal.js';

async function main(args: string[]): Promise<number> {
  const words = args[0] === 'help' ? args.slice(1) : args;
  const command = commandOf(words.slice(0, 2).join(' ')) ?? commandOf(words[0]);

  if (isGiven(args, '--version')) {
    print([VERSION]);

    return EXIT.ok;
  }

  if (!command && words[0]?.startsWith('-') === false)
    throw new CommandError(`there is no command "${words[0]}". "valija --help" lists them.`);

  if (words !== args || isGiven(args, '--help') || isGiven(args, '-h') || args.length === 0) {
    const { commandHelp, generalHelp } = await import('./help.js');
    print(command ? commandHelp(command) : generalHelp());

    return args.length === 0 ? EXIT.usage : EXIT.ok;
  }

  if (!command) throw new CommandError('the command comes first, then its flags. "valija --help" lists them.');

  const invocation = new Invocation(command, args.slice(args[0] === command.name ? 1 : 2));

  return (await command.load())(invocation);
}

function commandOf(name: string | undefined): Command | undefined {
  return COMMANDS.find((command) => command.name === name);
}

/** Whether the flag appears before any `--`. After that, it would be a file's name. */
function isGiven(args: string[], flag: string): boolean {
  return args.find((argument) => argument === flag || argument === '--') === flag;
}

function explain(error: unknown, asJson: boolean): number {
  const failure = failureOf(error);

  if (!failure) print(inspect(error).split('\n'), process.stderr);
  else if (asJson) printJson({ code: failure.code, detail: failure.detail }, 0, process.stderr);
  else print(`valija: ${failure.detail}`.split('\n'), process.stderr);

  return failure?.exitCode ?? EXIT.failed;
}

// Ignore EPIPE: a reader that exits early, such as `head`, must not stop the command halfway through sending.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const args = process.argv.slice(2);
const exitCode = await main(args).catch((error: unknown) => explain(error, isGiven(args, '--json')));

// Flush stdout, then exit explicitly: a library that is still retrying a dead server would keep the process alive.
process.stdout.write('', () => process.exit(exitCode));
