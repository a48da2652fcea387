// Whether a customer can be reminded of an invoice, and with which facts, address and language.
import type { Language } from '../../base/channels.js';
import { found } from '../../base/problem.js';
import { taxIdsMatch } from '../../base/tax-id.js';
import type { Invoice, InvoiceFacts } from '../../invoice/invoice.js';
import { isNegative, isZero, money } from '../../invoice/model/decimal.js';
import { numberOf } from '../../invoice/paper/sheet.js';
import { languageOf } from '../../peers/mail/language.js';
import type { Mailer, OutgoingServer } from '../../peers/mail/mailer.js';
import { returnAddressesOf } from '../../peers/mail/return-addresses.js';
import { unpackFacts } from '../../queue/invoices/stored-facts.js';
import type { RegisterRow } from '../../queue/register/row.js';
import type { Company } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import type { Debt } from './text.js';

/** Why an invoice takes no reminder. */
export const OBSTACLES = {
  not_a_sale: 'This invoice is a purchase. Only a customer is reminded.',
  retired: 'This company has been retired or moved, so its payments are no longer recorded here.',
  left_out: 'This invoice counts in no sum: it is a copy, a proforma or annulled. Its balance says which.',
  rejected: 'The customer has rejected this invoice.',
  no_amount: 'This invoice gives no amount.',
  settled: 'Nothing is outstanding: this invoice is paid, collected or credited.',
};

export type Obstacle = keyof typeof OBSTACLES;

export interface Draft {
  debt: Debt;
  /** The customer's, if it is a peer that has one. */
  email: string | null;
  language: Language;
  server: OutgoingServer | undefined;
  /** Null if replies go to the From address of a server that is not the company's own. */
  replyTo: string | null;
}

interface Source {
  invoice: Invoice;
  details: Partial<InvoiceFacts> | null;
  inbound: boolean;
  peerId: string;
}

interface Customer {
  id: string;
  email: string | null;
  language: string | null;
  taxId: string | null;
}

export async function sellerOf({ prisma }: Store, { companyId }: RegisterRow): Promise<Company> {
  return found(await prisma.company.findUnique({ where: { id: companyId } }), 'company');
}

export function obstacleOf({ side, leftOut, status, outstanding }: RegisterRow, company: Company): Obstacle | null {
  if (side !== 'issued') return 'not_a_sale';
  if (company.retiredAt !== null) return 'retired';
  if (leftOut !== null) return 'left_out';
  if (status === 'rejected') return 'rejected';
  if (status === 'paid' || isZero(outstanding) || isNegative(outstanding)) return 'settled';

  return outstanding === null ? 'no_amount' : null;
}

/** For a row that has no obstacle. */
export async function draftOf(store: Store, mailer: Mailer, row: RegisterRow, company: Company): Promise<Draft> {
  const [stored] = await store.reportSql<Source[]>`
    select facts as invoice, details, inbound, (select peer_id from documents where id = document_id)
    from invoices where document_id = ${row.documentId} and index = ${row.index}`;
  const source = found(stored, 'invoice');
  const { invoice, inbound } = source;
  const { accounts, instalments } = unpackFacts(source.details ?? undefined);

  const customer = await customerOf(store, row, source);
  const peer = { language: customer?.language ?? null, taxId: invoice.buyerTaxId ?? customer?.taxId ?? null };

  const server = await mailer.findServer(company.tenantId, company.id);
  const replyTo = server && (await returnAddressesOf(store, company, server)).replyTo;

  return {
    debt: {
      seller: company.name,
      number: numberOf(invoice),
      issueDate: row.issueDate,
      dueDate: row.dueDate,
      hasInstalments: instalments.length > 1,
      outstanding: money(row.outstanding ?? '0'),
      currency: invoice.currency,
      // A self-billed invoice was written by somebody else, whose account must not go out under the company's name.
      accounts: inbound ? [] : accounts,
    },
    email: customer?.email ?? null,
    language: languageOf({ peer, company }),
    server,
    replyTo: replyTo ?? (server?.owner === 'company' ? server.fromAddress : null),
  };
}

/**
 * The peer that the invoice went to, unless that has another tax id than the buyer, as a platform or an accountant does.
 * Failing that or its address, the only peer that has an address and is known to have the buyer's tax id.
 */
async function customerOf(
  { reportSql: sql }: Store,
  { companyId, partyKey }: RegisterRow,
  { invoice: { buyerTaxId }, peerId }: Source,
): Promise<Customer | undefined> {
  const peers = await sql<Customer[]>`
    select id, email, language, tax_id from peers
    where company_id = ${companyId} and (id = ${peerId} or tax_key = ${partyKey} and not tax_id_claimed and email is not null)`;

  const fitting = peers.filter(({ taxId }) => taxId === null || buyerTaxId === null || taxIdsMatch(taxId, buyerTaxId));
  const recipient = fitting.find(({ id }) => id === peerId);
  const [other, second] = fitting.filter(({ id }) => id !== peerId);

  return recipient?.email || second ? recipient : (other ?? recipient);
}
