import { existsSync, readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { messageOf } from '../base/errors.js';
import { StartupError } from '../base/startup-error.js';

export type Variables = Record<string, string | undefined>;

/** A variable's value in one source. A secret may instead be read from the file `NAME_FILE`. Empty means unset. */
export function textOf(
  { variable, secret }: { variable: string; secret?: boolean },
  source: Variables,
): string | undefined {
  const text = source[variable]?.trim() ?? '';
  const path = (secret ? source[`${variable}_FILE`] : undefined) ?? '';

  if (path === '') return text === '' ? undefined : text;
  if (text !== '') throw new StartupError(`Both ${variable} and ${variable}_FILE are set. Keep one.`);

  return readText(path, `${variable}_FILE`).trim();
}

export function readEnvFile(path = '.env'): Variables {
  return existsSync(path) ? parseEnv(readText(path, path)) : {};
}

/** Windows tools save text with a byte-order mark, and PowerShell's `>` as UTF-16. */
export function readText(path: string, name: string): string {
  try {
    const bytes = readFileSync(path);

    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  } catch (error) {
    throw new StartupError(`${name} cannot be read: ${messageOf(error)}.`);
  }
}
