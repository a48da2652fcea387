import { readFileSync } from 'node:fs';

/** The code blocks of one language on a page of the manual, such as `docs/backup.md`, in their order. */
export function codeBlocks(page: string, language: string): string[] {
  const text = readFileSync(new URL(`../../${page}`, import.meta.url), 'utf8');

  return [...text.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(([, code]) => code);
}
