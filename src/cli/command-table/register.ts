import type { Command } from '../invocation.js';
import { AS_COMPANY, AS_TENANT, type Flags } from './flags.js';

const IN_BULK: Flags = {
  date: { value: 'DATE', about: 'When it happened, such as 2026-01-31. Default: today' },
  'confirm-warnings': { about: 'Include the invoices that have a warning' },
};

const IN_PART: Flags = {
  amount: { value: 'AMOUNT', about: 'Only this much, of one invoice. Write a refund as --amount=-12.50' },
  'idempotency-key': { value: 'KEY', about: 'Makes it safe to repeat the command with --amount' },
  'take-back': { value: 'ID', about: 'Take back the entry with this id, which "valija invoices balance" shows' },
};

export const REGISTER_COMMANDS: Command[] = [
  {
    name: 'worklist',
    about: 'Show what there is to answer, pay and collect. With no --company, for all companies',
    flags: {
      clients: { about: 'A row for each company, the most urgent first' },
      silent: { about: 'A row for each company that has sent nothing in the quarter' },
      quarter: { value: 'QUARTER', about: 'Such as 2026-Q3. Default: the present one' },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/register/worklist.js')).showWorklist,
  },
  {
    name: 'invoices',
    about: 'List invoices, each once however often it was stored, with their sums',
    flags: {
      line: { value: 'LINE', about: 'A line of "valija worklist", such as to_pay' },
      side: { value: 'SIDE', about: 'issued or received' },
      status: { value: 'STATUSES', about: 'pending, accepted, rejected or paid, with commas between several' },
      kind: { value: 'KINDS', about: 'invoice or credit_note' },
      channel: { value: 'CHANNELS', about: 'zcatp2p, email, as2 or upload' },
      warning: { value: 'CODES', about: 'Codes of warnings, or any, or none' },
      party: { value: 'TEXT', about: "Words of the other party's name, or a part of its tax id" },
      number: { value: 'TEXT', about: 'A part of the series and number' },
      currency: { value: 'CODE', about: 'Such as EUR' },
      'issued-from': { value: 'DATE', about: 'Such as 2026-01-31' },
      'issued-to': { value: 'DATE', about: 'That day included' },
      'due-from': { value: 'DATE', about: 'By the first instalment that is not settled' },
      'due-to': { value: 'DATE', about: 'That day included' },
      quarter: { value: 'QUARTER', about: 'Its quarter in the VAT books, such as 2026-Q3' },
      outstanding: { about: 'Only those with something left to pay or refund' },
      'left-out': { value: 'REASON', about: 'Those that are in no sum, in place of the others: a reason, or any' },
      sort: {
        value: 'FIELD',
        about: 'issueDate (the default), dueDate, arrivedOn, gross, outstanding, party or number',
      },
      order: { value: 'ORDER', about: 'desc (the default) or asc' },
      limit: { value: 'COUNT', about: 'Default: 20. The sums are always of the whole list' },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/register/invoices.js')).listInvoices,
  },
  {
    name: 'invoices balance',
    operands: 'INVOICE',
    about: "Show an invoice's payments and collections, and what is outstanding",
    flags: AS_TENANT,
    load: async () => (await import('../commands/register/payments.js')).showBalance,
  },
  {
    name: 'invoices accept',
    operands: 'INVOICE…',
    about: 'Accept invoices',
    flags: { ...IN_BULK, ...AS_TENANT },
    load: async () => (await import('../commands/register/actions.js')).accept,
  },
  {
    name: 'invoices pay',
    operands: 'INVOICE…',
    about: 'Mark invoices as paid, or record a partial payment',
    flags: { ...IN_BULK, ...IN_PART, ...AS_TENANT },
    load: async () => (await import('../commands/register/actions.js')).pay,
  },
  {
    name: 'invoices collect',
    operands: 'INVOICE…',
    about: 'Record that sales were collected, or a part of one. Nobody is told',
    flags: { ...IN_BULK, ...IN_PART, ...AS_TENANT },
    load: async () => (await import('../commands/register/actions.js')).collect,
  },
  {
    name: 'invoices remind',
    operands: 'INVOICE',
    about: 'Mail the customer a reminder of what is outstanding, at most once a day',
    flags: {
      to: { value: 'ADDRESS', about: "Default: the peer's" },
      language: { value: 'LANGUAGE', about: "en or es. Default: the customer's" },
      note: { value: 'TEXT', about: 'A last paragraph' },
      'dry-run': { about: 'Send nothing. Show the mail, and the earlier reminders' },
      ...AS_TENANT,
    },
    load: async () => (await import('../commands/register/remind.js')).remind,
  },
  {
    name: 'books',
    operands: 'QUARTER',
    about: "Check a company's VAT books up to a quarter such as 2026-Q3: totals, and what is missing or doubtful",
    flags: AS_COMPANY,
    load: async () => (await import('../commands/register/books.js')).checkBooks,
  },
  {
    name: 'books download',
    operands: 'QUARTER',
    about: "Save a company's VAT books as XLSX, or every client's with their originals as a ZIP",
    flags: {
      all: { about: 'The ZIP of all clients' },
      zip: { about: 'That ZIP for one company' },
      originals: { value: 'SPAN', about: 'In a ZIP: those of the quarter (the default), of the year, or none' },
      locale: { value: 'LOCALE', about: "Of a ZIP's names and lists: en (the default) or es" },
      output: { value: 'FILE', about: "A new file. Default: the gateway's name for it, in this folder" },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/register/books-download.js')).downloadBooks,
  },
  {
    name: 'books close',
    operands: 'QUARTER',
    about: 'Record what a quarter holds. What comes for it later is flagged',
    flags: {
      fingerprint: { value: 'TEXT', about: 'From "valija books". Close only if the quarter has not changed since' },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/register/books.js')).closeQuarter,
  },
  {
    name: 'books reopen',
    operands: 'QUARTER',
    about: 'Forget what a closed quarter held',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/register/books.js')).reopenQuarter,
  },
];
