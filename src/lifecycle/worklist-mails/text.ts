import type { Language } from '../../base/channels.js';
import { phrase } from '../../invoice/paper/blocks.js';
import { wordingOf } from '../../invoice/paper/locale.js';
import { LINES, type Line } from '../../queue/register/row.js';
import type { Work } from '../../reports/register/worklist.js';
import type { Frequency } from './schedule.js';

/** Nobody can act on these, so they are listed but are no reason for a mail. */
const ONLY_NEWS: Line[] = ['reported_late', 'to_collect'];

const DOCUMENT_LINES = ['untyped', 'failed'] as const;

/** In English and in Spanish, as the dashboard names them. */
const NAMES: Record<Line | (typeof DOCUMENT_LINES)[number], [string, string]> = {
  to_answer: ['To answer', 'Por responder'],
  answer_overdue: ['Answer overdue', 'Respuesta atrasada'],
  warned: ['With a warning', 'Con avisos'],
  to_pay: ['All to pay', 'Total por pagar'],
  pay_soon: ['To pay within 7 days', 'Por pagar en 7 días'],
  pay_overdue: ['Payment overdue', 'Pagos vencidos'],
  to_collect: ['All to collect', 'Total por cobrar'],
  collect_overdue: ['Collection overdue', 'Cobros vencidos'],
  rejected: ['Rejected by the customer', 'Rechazadas por el cliente'],
  unanswered: ['Unanswered by the customer', 'Sin respuesta del cliente'],
  undelivered: ['Not delivered', 'Sin entregar'],
  to_report: ['Status to report', 'Estado por comunicar'],
  report_overdue: ['Status past its deadline', 'Estado sin comunicar, fuera de plazo'],
  reported_late: ['Status reported late', 'Estado comunicado fuera de plazo'],
  after_closing: ['Came after the quarter was closed', 'Llegadas tras el cierre del trimestre'],
  untyped: ['Documents whose facts need typing', 'Documentos con datos por introducir'],
  failed: ['Failed deliveries', 'Envíos fallidos'],
};

const ENGLISH = {
  subject: (tenant: string, day: string): string => `What needs doing at ${tenant}, ${day}`,
  opening: (tenant: string, day: string): string =>
    `This is your worklist at ${tenant} on ${day}. An invoice may be on several lines.`,
  noCurrency: '(no currency)',
  whole: 'The whole worklist, as it is now:',
  stopping: (isDaily: boolean): string =>
    `You asked for this mail ${isDaily ? 'every working day' : 'every week'}. To stop it, choose "Never" in your account's settings:`,
};

const SPANISH: typeof ENGLISH = {
  subject: (tenant, day) => `Tareas pendientes en ${tenant}, ${day}`,
  opening: (tenant, day) =>
    `Estas son tus tareas pendientes en ${tenant} a ${day}. Una factura puede figurar en varias líneas.`,
  noCurrency: '(sin moneda)',
  whole: 'La lista completa y al día:',
  stopping: (isDaily) =>
    `Pediste este correo ${isDaily ? 'cada día laborable' : 'cada semana'}. Para dejar de recibirlo, elige «Nunca» en los ajustes de tu cuenta:`,
};

interface Contents {
  tenantName: string;
  today: string;
  frequency: Frequency;
  /** Of the dashboard, with no slash at the end. */
  url: string;
  work: Work;
}

export function hasWork(work: Work): boolean {
  return (
    DOCUMENT_LINES.some((line) => work[line] > 0) ||
    LINES.some((line) => work.lines[line].count > 0 && !ONLY_NEWS.includes(line))
  );
}

export function worklistText(language: Language, contents: Contents): { subject: string; text: string } {
  const { tenantName, today, frequency, url, work } = contents;
  const say = language === 'es' ? SPANISH : ENGLISH;
  const { amount, quantity, date } = wordingOf(language);
  const day = date(today) ?? today;

  const headOf = (line: keyof typeof NAMES, count: number): string =>
    `${NAMES[line][language === 'es' ? 1 : 0]}: ${quantity(String(count)) ?? ''}`;

  const invoiceLines = LINES.filter((line) => work.lines[line].count > 0).map((line) => {
    const { count, sums } = work.lines[line];
    const written = sums.map((sum) => phrase([amount(sum.amount), sum.currency ?? say.noCurrency]));

    return `${[headOf(line, count), ...written].join(' · ')}\n${url}/invoices?line=${line}`;
  });

  const paragraphs = [
    say.opening(tenantName, day),
    ...invoiceLines,
    ...DOCUMENT_LINES.filter((line) => work[line] > 0).map((line) => headOf(line, work[line])),
    `${say.whole}\n${url}/`,
    `${say.stopping(frequency === 'daily')}\n${url}/settings/account`,
  ];

  return { subject: say.subject(tenantName, day), text: `${paragraphs.join('\n\n')}\n` };
}
