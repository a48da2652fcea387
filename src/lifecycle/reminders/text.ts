import type { Language } from '../../base/channels.js';
import { phrase, plain } from '../../invoice/paper/blocks.js';
import { wordingOf } from '../../invoice/paper/locale.js';

/** What a reminder says about an invoice. */
export interface Debt {
  seller: string;
  number: string | null;
  issueDate: string | null;
  dueDate: string | null;
  /** Then `dueDate` is that of only a part of what is outstanding. */
  hasInstalments: boolean;
  outstanding: string;
  currency: string | null;
  accounts: string[];
}

const ENGLISH = {
  subject: (number: string | null, seller: string): string =>
    `Payment reminder: ${number === null ? 'an invoice' : `invoice ${number}`} from ${seller}`,
  opening: (seller: string): string => `Hello,\n\n${seller} reminds you that this invoice has an amount outstanding:`,
  number: 'Invoice',
  issueDate: 'Date',
  dueDate: 'Due date',
  instalment: 'First unpaid instalment due',
  outstanding: 'Outstanding',
  account: 'Account',
  closing: 'If you have paid it already, thank you, and please disregard this mail.',
};

const SPANISH: typeof ENGLISH = {
  subject: (number, seller) =>
    `Recordatorio de pago: ${number === null ? 'una factura' : `factura ${number}`} de ${seller}`,
  opening: (seller) => `Hola:\n\n${seller} le recuerda que esta factura tiene un importe pendiente de pago:`,
  number: 'Factura',
  issueDate: 'Fecha',
  dueDate: 'Vencimiento',
  instalment: 'Vencimiento del primer plazo pendiente',
  outstanding: 'Importe pendiente',
  account: 'Cuenta',
  closing: 'Si ya la ha pagado, se lo agradecemos y le rogamos que no tenga en cuenta este correo.',
};

/** The note is the last paragraph, so that a screen can show the mail while the note is typed. */
export function reminderText(language: Language, debt: Debt, note = ''): { subject: string; text: string } {
  const say = language === 'es' ? SPANISH : ENGLISH;
  const { amount, date } = wordingOf(language);

  const facts: [string, string | null][] = [
    [say.number, debt.number],
    [say.issueDate, date(debt.issueDate)],
    [debt.hasInstalments ? say.instalment : say.dueDate, date(debt.dueDate)],
    [say.outstanding, phrase([amount(debt.outstanding), debt.currency])],
    ...debt.accounts.map((account): [string, string] => [say.account, account]),
  ];

  // A value with a line break in it could pass for another fact.
  const lines = facts.flatMap(([label, value]) => (value ? `  ${label}: ${value.replace(/\s+/g, ' ')}` : []));
  const paragraphs = [say.opening(debt.seller), lines.join('\n'), say.closing, note.trim()].filter(Boolean);

  return { subject: plain(say.subject(debt.number, debt.seller)), text: plain(`${paragraphs.join('\n\n')}\n`) };
}
