/** Breaks a text into lines no wider than `width`: at blanks, or inside a word that is wider than a line. */
export function wrap(text: string, width: number, widthOf: (character: string) => number): string[] {
  const lines: string[] = [];

  for (const paragraph of text.split('\n')) {
    let start = 0;
    let end = 0;
    let used = 0;
    let blank: { end: number; used: number } | null = null;

    for (const character of paragraph) {
      const step = widthOf(character);

      while (used + step > width && end > start && character !== ' ') {
        const cut = blank ?? { end, used };

        lines.push(paragraph.slice(start, cut.end).trimEnd());
        start = cut.end;
        used -= cut.used;
        blank = null;
      }

      end += character.length;
      used += step;
      if (character === ' ') blank = { end, used };
    }

    lines.push(paragraph.slice(start).trimEnd());
  }

  return lines;
}
