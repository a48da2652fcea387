import { existsSync, readFileSync } from 'node:fs';
import { parseArgs, parseEnv } from 'node:util';
import { messageOf } from '../p2p/errors.js';
import { StartupError } from '../store/startup-error.js';
import { flagOf, SETTINGS, type Setting, type Settings } from './settings.js';

type Variables = Record<string, string | undefined>;

const ALL: [string, Setting][] = Object.entries(SETTINGS);

/** A flag wins over the environment, and the environment over the file. An empty value counts as none. */
export function readSettings(args: string[], environment: Variables, envFile = '.env'): Settings {
  const sources = [readFlags(args), environment, readEnvFile(envFile)];
  const settings = Object.fromEntries(ALL.map(([name, setting]) => [name, readSetting(setting, sources)])) as Settings;

  if (settings.role !== 'all') {
    const shared = ['databaseUrl', 'masterKey', 'adminToken'] as const;
    const missing = shared.filter((name) => settings[name] === undefined).map((name) => SETTINGS[name].variable);

    if (missing.length > 0) {
      throw new StartupError(`--role ${settings.role} needs ${missing.join(', ')}, set the same for every process.`);
    }
  }

  return settings;
}

function readSetting(setting: Setting, sources: Variables[]): unknown {
  const text = sources.map((source) => textOf(setting, source)).find((found) => found !== undefined) ?? setting.default;
  if (text === undefined) return undefined;

  try {
    return setting.parse(text);
  } catch (error) {
    const shown = setting.secret ? '' : ` (${JSON.stringify(text)})`;

    throw new StartupError(`${setting.variable} (--${flagOf(setting)}) has a bad value${shown}. ${messageOf(error)}`);
  }
}

function textOf({ variable, secret }: Setting, source: Variables): string | undefined {
  const text = source[variable]?.trim() ?? '';
  const path = (secret ? source[`${variable}_FILE`] : undefined) ?? '';

  if (path === '') return text === '' ? undefined : text;
  if (text !== '') throw new StartupError(`Both ${variable} and ${variable}_FILE are set. Keep one.`);

  return readText(path, `${variable}_FILE`).trim();
}

function readFlags(args: string[]): Variables {
  const variables = new Map<string, string>();

  for (const [, setting] of ALL) {
    variables.set(flagOf(setting), setting.variable);
    if (setting.secret) variables.set(`${flagOf(setting)}-file`, `${setting.variable}_FILE`);
  }

  try {
    const options = Object.fromEntries([...variables.keys()].map((flag) => [flag, { type: 'string' as const }]));
    const { values } = parseArgs({ args, options });

    return Object.fromEntries([...variables].map(([flag, variable]) => [variable, values[flag]]));
  } catch (error) {
    throw new StartupError(`${messageOf(error).replace(/\.?$/, '.')} "valija --help" lists the flags.`);
  }
}

function readEnvFile(path: string): Variables {
  return existsSync(path) ? parseEnv(readText(path, path)) : {};
}

/** Windows tools save text with a byte-order mark, and PowerShell's `>` as UTF-16. */
function readText(path: string, name: string): string {
  try {
    const bytes = readFileSync(path);

    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  } catch (error) {
    throw new StartupError(`${name} cannot be read: ${messageOf(error)}.`);
  }
}
