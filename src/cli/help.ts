import { flagOf, SETTINGS, type Setting } from './settings.js';

export function helpText(): string {
  const settings = Object.values<Setting>(SETTINGS).map((setting) => {
    const fallback = setting.default === undefined ? '' : `. Default: ${setting.default}`;

    return `  --${flagOf(setting)}, ${setting.variable}\n      ${setting.about.replaceAll('`', '')}${fallback}\n`;
  });

  return `Valija carries invoices directly between companies.

Usage:
  valija serve [flags]    Run the gateway
  valija doctor [flags]   Check the network, with the gateway's settings
      --peer ID           Also try to reach this peer, by its id or Device ID
      --json              Print JSON
  valija --version
  valija --help

Each setting is a flag, an environment variable or a line of .env, in that order of precedence.
A secret may also be read from a file: add -file to its flag or _FILE to its variable.

${settings.join('')}`;
}
