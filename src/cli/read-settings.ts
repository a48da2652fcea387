import { existsSync, readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { parseArgs, parseEnv } from 'node:util';
import { messageOf } from '../p2p/errors.js';
import { StartupError } from '../store/startup-error.js';
import { flagOf, SETTINGS, type Setting, type Settings } from './settings.js';

type Variables = Record<string, string | undefined>;

type Flags = Record<string, { type: 'string' | 'boolean' }>;
type FlagValues = Record<string, string | boolean | undefined>;

export interface ReadOptions {
  envFile?: string;
  /** Flags of the command itself, which are no settings. */
  commandFlags?: Flags;
}

const ALL: [string, Setting][] = Object.entries(SETTINGS);

const VARIABLE_OF_FLAG = ALL.flatMap(([, setting]): [flag: string, variable: string][] => {
  const plain: [string, string] = [flagOf(setting), setting.variable];

  return setting.secret ? [plain, [`${plain[0]}-file`, `${plain[1]}_FILE`]] : [plain];
});

/** A flag wins over the environment, and the environment over the file. An empty value counts as none. */
export function readSettings(
  args: string[],
  environment: Variables,
  { envFile = '.env', commandFlags = {} }: ReadOptions = {},
): Settings {
  const sources = [flagsAsVariables(readCommandFlags(args, commandFlags)), environment, readEnvFile(envFile)];
  const settings = Object.fromEntries(ALL.map(([name, setting]) => [name, readSetting(setting, sources)])) as Settings;

  if (settings.role !== 'all') {
    const shared = ['databaseUrl', 'masterKey', 'adminToken'] as const;
    const missing = shared.filter((name) => settings[name] === undefined).map((name) => SETTINGS[name].variable);

    if (missing.length > 0) {
      throw new StartupError(`--role ${settings.role} needs ${missing.join(', ')}, set the same for every process.`);
    }
  }

  if (settings.tlsCert !== undefined || settings.tlsKey !== undefined) checkTls(settings);

  return settings;
}

function checkTls({ tlsCert: cert, tlsKey: key }: Settings): void {
  try {
    if (cert === undefined || key === undefined) throw new Error('only one of them is set');

    createSecureContext({ cert, key });
  } catch (error) {
    throw new StartupError(
      `VALIJA_TLS_CERT and VALIJA_TLS_KEY must be a PEM certificate and its key (for paths, add _FILE): ${messageOf(error)}.`,
    );
  }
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

export function readCommandFlags(args: string[], commandFlags: Flags): FlagValues {
  const settingFlags = Object.fromEntries(VARIABLE_OF_FLAG.map(([flag]) => [flag, { type: 'string' as const }]));

  try {
    return parseArgs({ args, options: { ...settingFlags, ...commandFlags } }).values;
  } catch (error) {
    throw new StartupError(`${messageOf(error).replace(/\.?$/, '.')} "valija --help" lists the flags.`);
  }
}

function flagsAsVariables(values: FlagValues): Variables {
  return Object.fromEntries(VARIABLE_OF_FLAG.map(([flag, variable]) => [variable, values[flag]?.toString()]));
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
