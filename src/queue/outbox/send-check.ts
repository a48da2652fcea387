import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { splitTaxId } from '../../base/tax-id.js';
import type { Invoice } from '../../invoice/invoice.js';
import type { Route } from '../../peers/routing.js';
import { records } from '../../store/records.js';
import type { Store } from '../../store/store.js';
import { documentById } from '../documents/documents.js';
import { identityOf, readInvoicesOf, type Findings, type NoInvoiceReason } from '../documents/invoice-rows.js';
import { newInvoiceRow, showInvoice, type ShownInvoice } from '../documents/invoices.js';
import { doubtOfRecipient, warningsOnSending } from '../invoices/own-warnings.js';
import { showWarnings, type Warning, type Warnings } from '../invoices/warnings.js';

interface Party {
  id: string;
  name: string | null;
  taxId: string | null;
}

/** What would be sent, from whom to whom, and what looks wrong about that. */
export interface SendCheck {
  sender: Party & { name: string };
  recipient: Party & { deviceId: string; channel: string; email: string | null; test: boolean };
  invoices: ShownInvoice[];
  noInvoiceReason: NoInvoiceReason | null;
  /** What `already_sent` compares, so that a caller can find repeats among files that it has not sent yet. */
  fingerprints: string[];
  /** Those of the file, whose `index` is null, and those of each invoice. */
  warnings: (Warning & { index: number | null })[];
}

export async function checkSending(store: Store, route: Route, sha256: string, findings: Findings): Promise<SendCheck> {
  const select = { id: true, name: true, taxId: true };
  const found = await store.prisma.peer.findUnique({
    where: { id: route.peerId },
    select: {
      ...select,
      deviceId: true,
      channel: true,
      email: true,
      test: true,
      taxIdClaimed: true,
      company: { select },
    },
  });
  if (!found) throw new Problem('unknown_recipient', 'The peer or its company has been deleted. Add it again.');

  const { company: sender, deviceId, taxIdClaimed, ...peer } = found;
  const earlier = await earlierCopies(store, route.companyId, findings.invoices);
  const recorded = { companyTaxId: sender.taxId, peerTaxId: peer.taxId, isPeerTaxIdClaimed: taxIdClaimed };
  const invoices = readInvoicesOf(findings).map((read, index) =>
    showInvoice(
      newInvoiceRow(read.invoice, {
        ...warningsOnSending(read, recorded),
        ...sentBefore(read.facts.isAmendment ? null : earlier[index]),
      }),
    ),
  );

  const identities = findings.invoices.flatMap((invoice) => identityOf(invoice) ?? []);
  const isKnownByNumber = identities.length > 0;
  const sameBytes = isKnownByNumber ? undefined : await earlierFile(store, route.companyId, sha256);
  const ofFile = { ...sentBefore(sameBytes), ...(invoices.length === 0 && doubtOfRecipient(recorded)) };

  return {
    sender,
    recipient: { ...peer, deviceId: deviceId ?? '' },
    invoices,
    noInvoiceReason: findings.reason,
    fingerprints: isKnownByNumber ? identities : [sha256],
    warnings: [
      ...showWarnings(ofFile, false).map((warning) => ({ ...warning, index: null })),
      ...invoices.flatMap(({ warnings }, index) => warnings.map((warning) => ({ ...warning, index }))),
    ],
  };
}

function sentBefore(documentId: string | null | undefined): Warnings {
  return typeof documentId === 'string' ? { already_sent: { documentId } } : {};
}

/** For each invoice, the latest document in which the company has sent it: one that was neither cancelled nor only filed. */
async function earlierCopies({ sql }: Store, companyId: string, invoices: Invoice[]): Promise<(string | null)[]> {
  const names = invoices.map((invoice, rank) => ({
    rank,
    kind: invoice.kind,
    mark: invoice.mark,
    identity: identityOf(invoice),
    country: splitTaxId(invoice.sellerTaxId ?? '').country,
  }));

  const rows = await sql<{ documentId: string | null }[]>`
    select (
      select document_id from invoices
      where company_id = ${companyId} and identity = named.identity and not inbound
        and coalesce(seller_country = named.country, true) and facts ->> 'kind' = named.kind
        and facts ->> 'mark' is not distinct from named.mark
        and (select status not in ('cancelled', 'filed') from ${documentById(sql, sql`document_id`)})
      order by position desc limit 1
    ) as document_id
    from ${records(sql, names)} as named (rank int, kind text, mark text, identity text, country text) order by rank`;

  return rows.map(({ documentId }) => documentId);
}

/** Sent documents have no index by their hash, which would slow every POST. So only the latest are compared. */
async function earlierFile({ sql }: Store, companyId: string, sha256: string): Promise<string | undefined> {
  const [earlier] = await sql<{ id: string }[]>`
    select id from unnest(array['queued', 'delivered', 'failed']) as wanted (status) cross join lateral (
      select id, position, sha256, test from documents where company_id = ${companyId} and status = wanted.status
      order by position desc limit ${LIMITS.comparedDocuments}
    ) as latest
    where sha256 = ${sha256} and not test order by position desc limit 1`;

  return earlier?.id;
}
