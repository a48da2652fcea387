import { createSecureContext } from 'node:tls';
import { parseArgs } from 'node:util';
import { messageOf } from '../base/errors.js';
import { StartupError } from '../base/startup-error.js';
import { checkBackupSettings } from './backup-settings.js';
import { readEnvFile, textOf, type Variables } from './environment.js';
import { flagOf, SETTINGS, type Setting, type Settings } from './settings.js';

type Flags = Record<string, { type: 'string' | 'boolean' }>;
type FlagValues = Record<string, string | boolean | undefined>;

export interface ReadOptions {
  envFile?: string;
  /** Flags that belong to the command itself and are not settings. */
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
  { envFile, commandFlags = {} }: ReadOptions = {},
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

  if (settings.smtpUrl !== undefined && settings.mailFrom === undefined) {
    throw new StartupError('VALIJA_SMTP_URL needs VALIJA_MAIL_FROM: the address that its mails are from.');
  }

  checkBackupSettings(settings);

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
