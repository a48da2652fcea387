// The invoices that a test partner sends: UBL 2.1, for 100 euros and 21% of VAT.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { getTenant, todayOf } from '../../accounts/tenants.js';
import { addDays } from '../../base/calendar/dates.js';
import { TEST_PARTNER } from '../../base/channels.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { escapeXml } from '../../base/text.js';
import type { QueueContext } from '../../queue/context.js';
import { smallBody } from '../../queue/documents/bodies.js';
import type { Accept } from '../../queue/outbox/accept.js';
import type { Company } from '../../store/generated/client.js';
import { AS_TEST_PARTNER } from './answers.js';
import { getTestPartner } from './partner.js';
import { readStaged } from '../../queue/documents/read-staged.js';

const DAYS_TO_PAY = 30;
const UBL = 'urn:oasis:names:specification:ubl:schema:xsd';

/** Queues an invoice for the company. It arrives like any other, once the partner is online. */
export async function sendTestInvoice(
  queue: QueueContext,
  accept: Accept,
  company: Company,
  audit: AuditRecord,
): Promise<{ number: string; senderDocumentId: string }> {
  const { store } = queue;
  const { tenantId, companyId, id: peerId } = (await getTestPartner(store, company)).ownPeer;
  const most = LIMITS.testPartner.queuedDocuments;

  if ((await store.prisma.document.count({ where: { tenantId, status: 'queued' } })) >= most) {
    throw new Problem(
      'backlog_full',
      `${most} documents wait at the test partner. Bring it online, and resume its peer.`,
      {
        retryAfterSeconds: 10,
      },
    );
  }

  const id = newId('doc');
  const number = `TEST-${id.slice(-8).toUpperCase()}`;
  const today = todayOf(store, await getTenant(store, company.tenantId));
  const body = smallBody(Buffer.from(invoiceXml(number, today, company)));

  await accept({
    id,
    route: { tenantId, companyId, peerId, peerDeviceId: company.deviceId },
    sentBy: AS_TEST_PARTNER,
    contentType: 'application/xml',
    filename: `${number}.xml`,
    ttlSeconds: LIMITS.defaultTtlSeconds,
    idempotencyKey: undefined,
    replyTo: null,
    body,
    findings: await readStaged(queue, { tenantId, documentId: id }, body),
    audit,
  });

  return { number, senderDocumentId: id };
}

function invoiceXml(number: string, today: string, buyer: Company): string {
  const euros = (name: string, amount: string): string => `<cbc:${name} currencyID="EUR">${amount}</cbc:${name}>`;
  const vat = '<cbc:ID>S</cbc:ID><cbc:Percent>21</cbc:Percent><cac:TaxScheme><cbc:ID>VAT</cbc:ID></cac:TaxScheme>';

  return `<?xml version="1.0" encoding="UTF-8"?>
<Invoice xmlns="${UBL}:Invoice-2" xmlns:cac="${UBL}:CommonAggregateComponents-2" xmlns:cbc="${UBL}:CommonBasicComponents-2">
  <cbc:CustomizationID>urn:cen.eu:en16931:2017</cbc:CustomizationID>
  <cbc:ID>${number}</cbc:ID>
  <cbc:IssueDate>${today}</cbc:IssueDate>
  <cbc:DueDate>${addDays(today, DAYS_TO_PAY)}</cbc:DueDate>
  <cbc:InvoiceTypeCode>380</cbc:InvoiceTypeCode>
  <cbc:Note>This is a test. Do not pay it. / Esto es una prueba. No la pague.</cbc:Note>
  <cbc:DocumentCurrencyCode>EUR</cbc:DocumentCurrencyCode>
  <cac:AccountingSupplierParty>${partyXml({ ...TEST_PARTNER, taxId: `ES${TEST_PARTNER.taxId}` })}</cac:AccountingSupplierParty>
  <cac:AccountingCustomerParty>${partyXml(buyer)}</cac:AccountingCustomerParty>
  <cac:TaxTotal>
    ${euros('TaxAmount', '21.00')}
    <cac:TaxSubtotal>
      ${euros('TaxableAmount', '100.00')}
      ${euros('TaxAmount', '21.00')}
      <cac:TaxCategory>${vat}</cac:TaxCategory>
    </cac:TaxSubtotal>
  </cac:TaxTotal>
  <cac:LegalMonetaryTotal>
    ${euros('LineExtensionAmount', '100.00')}
    ${euros('TaxExclusiveAmount', '100.00')}
    ${euros('TaxInclusiveAmount', '121.00')}
    ${euros('PayableAmount', '121.00')}
  </cac:LegalMonetaryTotal>
  <cac:InvoiceLine>
    <cbc:ID>1</cbc:ID>
    <cbc:InvoicedQuantity unitCode="C62">1</cbc:InvoicedQuantity>
    ${euros('LineExtensionAmount', '100.00')}
    <cac:Item><cbc:Name>Test / Prueba</cbc:Name><cac:ClassifiedTaxCategory>${vat}</cac:ClassifiedTaxCategory></cac:Item>
    <cac:Price>${euros('PriceAmount', '100.00')}</cac:Price>
  </cac:InvoiceLine>
</Invoice>
`;
}

function partyXml({ name, taxId }: Pick<Company, 'name' | 'taxId'>): string {
  const scheme =
    taxId === null
      ? ''
      : `<cac:PartyTaxScheme><cbc:CompanyID>${escapeXml(taxId)}</cbc:CompanyID><cac:TaxScheme><cbc:ID>VAT</cbc:ID></cac:TaxScheme></cac:PartyTaxScheme>`;

  return `
    <cac:Party>
      <cac:PostalAddress><cac:Country><cbc:IdentificationCode>ES</cbc:IdentificationCode></cac:Country></cac:PostalAddress>
      ${scheme}
      <cac:PartyLegalEntity><cbc:RegistrationName>${escapeXml(name)}</cbc:RegistrationName></cac:PartyLegalEntity>
    </cac:Party>
  `;
}
