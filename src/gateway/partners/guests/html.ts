/** Markup. Only `html` makes it, so a text can reach a page in no way but escaped. */
class Markup {
  constructor(readonly source: string) {}
}

export type Html = Markup;

/** What is false or missing adds nothing. */
export type Part = Html | string | number | false | null | undefined | Part[];

/** A template whose values are text, unless they are themselves from `html`. Put attributes' values in double quotes. */
export function html(literals: TemplateStringsArray, ...parts: Part[]): Html {
  return new Markup(literals.map((literal, index) => literal + sourceOf(parts[index])).join(''));
}

function sourceOf(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (Array.isArray(part)) return part.map(sourceOf).join('');
  if (part === false || part === null || part === undefined) return '';

  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
