import { flagOf, SETTINGS, type Setting } from '../server/settings.js';
import { COMMANDS } from './command-table.js';
import { EXIT, EXIT_MEANINGS } from './exit-codes.js';
import type { Command } from './invocation.js';
import { columns } from './terminal.js';

export function generalHelp(): string[] {
  const exitCodes = Object.entries(EXIT).map(([name, code]) => [code, EXIT_MEANINGS[name as keyof typeof EXIT]]);

  return [
    'Valija carries invoices directly between companies.',
    '',
    'Usage: valija COMMAND [flags]',
    ...section('Commands', [
      ...COMMANDS.map((command) => [usageOf(command), command.about]),
      ['COMMAND --help', "Show a command's flags"],
      ['--version', 'Show the version'],
    ]),
    ...section('Exit codes', exitCodes),
    ...settingsHelp(),
  ];
}

export function commandHelp(command: Command): string[] {
  const { name, about, flags = {}, takesSettings } = command;
  const related = COMMANDS.filter((other) => other.name.startsWith(`${name} `));

  return [
    `${about}.`,
    '',
    `Usage: valija ${usageOf(command)} [flags]`,
    ...section(
      'Flags',
      Object.entries(flags).map(([flag, { value = '', about }]) => [`--${flag} ${value}`, about]),
    ),
    ...section(
      'Also',
      related.map((other) => [`valija ${usageOf(other)}`, other.about]),
    ),
    ...(takesSettings ? settingsHelp() : []),
  ];
}

function usageOf({ name, operands }: Command): string {
  return operands === undefined ? name : `${name} ${operands}`;
}

function section(title: string, rows: (string | number)[][]): string[] {
  return rows.length === 0 ? [] : ['', `${title}:`, ...columns(rows).map((line) => `  ${line}`)];
}

function settingsHelp(): string[] {
  const settings = Object.values<Setting>(SETTINGS).flatMap((setting) => {
    const fallback = setting.default === undefined ? '' : `. Default: ${setting.default}`;

    return [`  --${flagOf(setting)}, ${setting.variable}`, `      ${setting.about.replaceAll('`', '')}${fallback}`];
  });

  return [
    '',
    "Each of the gateway's settings is a flag, an environment variable or a line of .env, in that order of precedence.",
    'A secret may also be read from a file: add -file to its flag or _FILE to its variable.',
    '',
    ...settings,
  ];
}
