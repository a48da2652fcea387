import { parseArgs } from 'node:util';
import { isDate, isTime } from '../base/calendar/dates.js';
import { messageOf } from '../base/errors.js';
import { CommandError } from './exit-codes.js';
import { print, printJson } from './terminal.js';

export interface Flag {
  about: string;
  /** What the help calls its value. A flag without one is a switch. */
  value?: string;
  repeats?: true;
}

export type Run = (invocation: Invocation) => Promise<number>;

export interface Command {
  /** One word, or two. */
  name: string;
  /** As the help shows them: `ONE`, `[OPTIONAL]` or `SEVERAL…`. */
  operands?: string;
  about: string;
  flags?: Record<string, Flag>;
  /** Also takes the gateway's settings, and reads its own arguments. */
  takesSettings?: true;
  /** Imports the command on demand, so that help and usage errors appear at once. */
  load: () => Promise<Run>;
}

/** A command's arguments, checked against its entry in `COMMANDS`. */
export class Invocation {
  readonly operands: string[] = [];

  private readonly values: Record<string, string | boolean | (string | boolean)[] | undefined> = {};

  constructor(
    private readonly command: Command,
    readonly args: string[],
  ) {
    if (command.takesSettings) return;

    // Every flag is parsed as repeatable, so that a second --to can be refused instead of silently winning.
    const flags = Object.entries(command.flags ?? {});
    const options = flags.map(
      ([name, { value }]) => [name, { type: value ? 'string' : 'boolean', multiple: true }] as const,
    );

    try {
      const parsed = parseArgs({ args, options: Object.fromEntries(options), allowPositionals: true });
      this.values = parsed.values;
      this.operands = parsed.positionals;
    } catch (error) {
      throw this.mistake(
        messageOf(error)
          .replace(/\. To specify a positional[^]*|\.?$/, '.')
          .replaceAll('\n', ' '),
      );
    }

    for (const [name, { repeats }] of flags) {
      if (!repeats && this.texts(name).length > 1) throw this.mistake(`--${name} is given more than once.`);
      if (this.texts(name).includes('')) throw this.mistake(`--${name} is empty.`);
    }

    this.checkOperands(command.operands ?? '');
  }

  /** The first operand, for commands that require one. */
  get operand(): string {
    return this.operands[0] ?? '';
  }

  has(flag: string): boolean {
    return this.values[flag] !== undefined;
  }

  /** True for `--flag`, false for its opposite, and undefined for neither. */
  toggle(flag: string, opposite = `no-${flag}`): boolean | undefined {
    const [isOn, isOff] = [this.has(flag), this.has(opposite)];
    if (isOn && isOff) throw this.mistake(`--${flag} and --${opposite} contradict each other.`);

    return isOn || isOff ? isOn : undefined;
  }

  text(flag: string): string | undefined {
    return this.texts(flag)[0];
  }

  texts(flag: string): string[] {
    return [this.values[flag] ?? []].flat().map(String);
  }

  number(flag: string, least: number, most: number): number | undefined {
    const text = this.text(flag);
    if (text === undefined) return undefined;

    const shape = Number.isInteger(least) ? /^\d+$/ : /^\d*\.?\d+$/;
    if (shape.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);

    throw this.mistake(`--${flag} takes a number from ${least} to ${most}, not "${text}".`);
  }

  /** The flag as an ISO time. A date alone means midnight UTC at the start of that day. */
  time(flag: string): string | undefined {
    const text = this.text(flag);
    if (text === undefined) return undefined;
    if (isDate(text) || isTime(text)) return new Date(text).toISOString();

    throw this.mistake(`--${flag} takes a date such as 2026-01-31, or a time such as 2026-01-31T09:00:00Z.`);
  }

  day(flag: string): string | undefined {
    const text = this.text(flag);
    if (text === undefined || isDate(text)) return text;

    throw this.mistake(`--${flag} takes a date such as 2026-01-31.`);
  }

  choice<const Value extends string>(flag: string, values: Value[]): Value | undefined {
    const text = this.text(flag);
    const value = values.find((candidate) => candidate === text);
    if (value === text) return value;

    throw this.mistake(`--${flag} takes one of: ${values.join(', ')}.`);
  }

  /** One or several of the values, with commas between, as the API takes them. */
  choices(flag: string, values: readonly string[]): string | undefined {
    const text = this.text(flag);
    if (text === undefined || text.split(',').every((each) => values.includes(each))) return text;

    throw this.mistake(`--${flag} takes one or several, with commas between, of: ${values.join(', ')}.`);
  }

  /** Prints the value with --json, and otherwise the lines. */
  answer(value: unknown, lines: string[]): void {
    if (this.has('json')) printJson(value);
    else print(lines);
  }

  mistake(message: string): CommandError {
    return new CommandError(`${message} See "valija ${this.command.name} --help".`);
  }

  private checkOperands(shape: string): void {
    const most = shape.endsWith('…') ? Infinity : shape === '' ? 0 : 1;
    const extra = this.operands[most];

    if (extra !== undefined) throw this.mistake(`"${extra}" was not expected.`);
    if (this.operands.includes('') || (this.operands.length === 0 && /^\w/.test(shape)))
      throw this.mistake(`${shape.replace('…', '')} is missing.`);
  }
}
