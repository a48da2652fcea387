import { taxIdsMatch } from '../../base/tax-id.js';
import { ValijaError, type Company, type SendCheck } from '../../client/index.js';
import type { Surroundings } from '../context.js';
import { printable } from '../names.js';
import type { Content, Failure } from '../staged-content.js';
import type { Senders } from './sending.js';

type Reading = Pick<SendCheck, 'invoices' | 'noInvoiceReason'>;

const REMEDY = "Drop it into the outbox/ of its company's subfolder.";

/** The active companies that the key reaches. */
export async function companiesOf({ valija, signal }: Surroundings): Promise<Company[]> {
  const companies: Company[] = [];
  for await (const company of valija.iterate('listCompanies', { signal })) companies.push(company);

  return companies;
}

/** For a subfolder: its company sends, whatever the file says. */
export function onlySender({ valija, signal }: Surroundings, company: Company): Senders {
  return {
    refresh: () => valija.call('getCompany', { params: { id: company.id }, signal }),
    of: () => Promise.resolve(company),
    companyId: company.id,
  };
}

/** For the shared outbox: the one company that has the tax id of the invoice's seller. Nothing is guessed. */
export function sendersBySeller(context: Surroundings): Senders {
  let companies: Company[] = [];

  return {
    refresh: async () => (companies = await companiesOf(context)),
    of: async (content) => sellerAmong(companies, await read(context, content)),
  };
}

/** A dry run that names nobody gives the invoices, also when it is refused for lack of a sender or a recipient. */
function read({ valija, signal }: Surroundings, content: Content): Promise<Reading> {
  return valija.checkSend({ ...content.request(), signal }).catch((error: unknown) => {
    if (error instanceof ValijaError && error.status === 422 && 'invoices' in error.problem)
      return error.problem as Reading;

    throw error;
  });
}

function sellerAmong(companies: Company[], { invoices, noInvoiceReason }: Reading): Company | Failure {
  const fail = (cause: string, remedy = REMEDY): Failure => ({
    failure: printable(`Its sender was not found. ${cause} ${remedy}`),
  });
  const sellers = new Set<Company>();

  for (const { number, sellerTaxId } of invoices) {
    if (sellerTaxId === null) return fail(`Invoice ${number ?? '(no number)'} has no seller's tax id.`);

    const [company, rival] = companies.filter(({ taxId }) => taxId !== null && taxIdsMatch(taxId, sellerTaxId));

    if (!company) {
      return fail(
        `No company has the tax id of its seller, ${sellerTaxId}.`,
        `If it is a purchase, drop it into upload/. Otherwise give the company that tax id, or use its own outbox/.`,
      );
    }
    if (rival) return fail(`Several companies have the tax id of its seller, ${sellerTaxId}.`);

    sellers.add(company);
  }

  const [seller, other] = sellers;
  if (!seller) return fail(`It has no invoice to take a seller from. ${noInvoiceReason?.message ?? ''}`.trim());

  return other ? fail('Its invoices have several sellers.', 'Split it.') : seller;
}
