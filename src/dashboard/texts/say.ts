import { formatCount } from '../formats/numbers.js';
import { language } from '../preferences/language.js';

/** Picks the text in the current language. Every text goes through it, so a missing translation does not compile. */
export function say(english: string, spanish: string): string {
  return language === 'es' ? spanish : english;
}

type Forms = [one: string, many: string];

/** A text about a number of things, in which `#` stands for the number. */
export function counting(english: Forms, spanish: Forms): (count: number) => string {
  const [one, many] = language === 'es' ? spanish : english;

  return (count) => (count === 1 ? one : many).replace('#', formatCount(count));
}

/** Looks up a code's text. Returns `undefined` for an unknown code, which a newer gateway may send. */
export function textFor<Text>(texts: Record<string, Text>, code: string): Text | undefined {
  return Object.hasOwn(texts, code) ? texts[code] : undefined;
}
