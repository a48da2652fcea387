import type { Language } from '../../base/channels.js';
import { emailAddressOf } from '../../base/email-address.js';
import { LIMITS } from '../../base/limits.js';
import { firstCharacters, searchable } from '../../base/text.js';

const SPELLINGS: [Language, RegExp][] = [
  ['es', /^(es([-_]\w\w)?|espanol|castellano|spanish)$/],
  ['en', /^(en([-_]\w\w)?|ingles|english)$/],
];

interface MailCells {
  email: string | undefined;
  language: Language | undefined;
  warnings: { code: 'invalid_email' | 'unknown_language'; message: string }[];
}

/** A row's e-mail address and language. One that cannot be read is left out, with a warning. */
export function mailCellsOf(cells: { email?: string; language?: string }): MailCells {
  const email = emailAddressOf(cells.email ?? '');
  const language = SPELLINGS.find(([, spelling]) => spelling.test(searchable(cells.language ?? '')))?.[0];
  const warnings: MailCells['warnings'] = [];

  const quoted = (text: string): string => `"${firstCharacters(text, LIMITS.nameLength)}"`;

  if (cells.email !== undefined && email === undefined) {
    warnings.push({
      code: 'invalid_email',
      message: `${quoted(cells.email)} is not one e-mail address, so it is left out.`,
    });
  }

  if (cells.language !== undefined && language === undefined) {
    const message = `${quoted(cells.language)} is neither Spanish nor English, so it is left out.`;

    warnings.push({ code: 'unknown_language', message });
  }

  return { email, language, warnings };
}
