import { edit, SALES } from './whole-samples.js';

/** The UBL sale with these lines in place of its own. Descriptions are XML, so `<` must come escaped. */
export function withLines(descriptions: string[]): string {
  const [line = ''] = /<InvoiceLine>.*?<\/InvoiceLine>/s.exec(SALES.ubl) ?? [];
  const lines = descriptions.map((description) => line.replace('Tablón', description));

  return edit(SALES.ubl, [/<InvoiceLine>.*<\/InvoiceLine>/s, lines.join('')]);
}

export const numbered = (count: number): string[] => Array.from({ length: count }, (_, index) => `Pieza ${index + 1}.`);
