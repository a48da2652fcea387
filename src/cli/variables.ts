import { messageOf } from '../base/errors.js';
import { readEnvFile, textOf } from '../server/environment.js';
import { CommandError } from './exit-codes.js';
import type { Invocation } from './invocation.js';

/** `--some-flag`, or else `VALIJA_SOME_FLAG` from the environment, or else from .env. */
export function readVariable(invocation: Invocation, flag: string, { secret = false } = {}): string | undefined {
  const name = { variable: `VALIJA_${flag.toUpperCase().replaceAll('-', '_')}`, secret };
  const flags = { [name.variable]: invocation.text(flag), [`${name.variable}_FILE`]: invocation.text(`${flag}-file`) };

  return asUsage(() => textOf(name, flags) ?? textOf(name, process.env) ?? textOf(name, readEnvFile()));
}

/** Turns any error from reading a setting into a usage error. */
export function asUsage<Value>(read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw new CommandError(messageOf(error));
  }
}
