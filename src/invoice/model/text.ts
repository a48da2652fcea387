import { firstUnits } from '../../base/text.js';

/** The start of a text. A character that is cut in half is replaced, since Postgres would refuse it. */
export function clip(text: string, characters: number): string;
export function clip(text: string | null, characters: number): string | null;
export function clip(text: string | null, characters: number): string | null {
  return text === null || text.length <= characters ? text : firstUnits(text, characters);
}

export function present<Value>(values: (Value | null)[]): Value[] {
  return values.filter((value) => value !== null);
}

/** The texts that there are, as one. Null if there is none. */
export function joined(texts: (string | null)[], separator = ' '): string | null {
  return present(texts).join(separator) || null;
}
