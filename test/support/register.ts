import type { Company } from './deployment.js';
import { ANA, BRUNO } from './pairing.js';

interface Party {
  name: string;
  taxId: string;
}

export interface UblFields {
  number: string;
  date?: string;
  due?: string;
  seller?: Party;
  buyer?: Party;
  currency?: string;
  /** A base, its rate and, unless it is taxed, its category. */
  rows?: [base: number, rate: number, category?: string][];
  /** Of UNTDID 1001: 381 is a credit note, and 325 a proforma. */
  type?: string;
  corrects?: string;
  isCopy?: boolean;
  note?: string;
}

const cents = (value: number) => value.toFixed(2);

/** A UBL invoice that adds up. By default Ana bills Bruno 100 and 21 % VAT. */
export function ubl(fields: UblFields): string {
  const {
    number,
    date = '2026-03-15',
    due,
    seller = ANA,
    buyer = BRUNO,
    currency = 'EUR',
    rows = [[100, 21]],
  } = fields;
  const net = rows.reduce((sum, [base]) => sum + base, 0);
  const tax = rows.reduce((sum, [base, rate]) => sum + (base * rate) / 100, 0);
  const tag = (name: string, value?: string) => (value ? `<${name}>${value}</${name}>` : '');

  const party = ({ name, taxId }: Party) => `<Party>
    <PartyTaxScheme><CompanyID>${taxId}</CompanyID><TaxScheme><ID>VAT</ID></TaxScheme></PartyTaxScheme>
    <PartyLegalEntity><RegistrationName><![CDATA[${name}]]></RegistrationName></PartyLegalEntity></Party>`;

  const subtotals = rows.map(
    ([base, rate, category = 'S']) => `<TaxSubtotal>
      <TaxableAmount>${cents(base)}</TaxableAmount><TaxAmount>${cents((base * rate) / 100)}</TaxAmount>
      <TaxCategory><ID>${category}</ID><Percent>${rate}</Percent><TaxScheme><ID>VAT</ID></TaxScheme></TaxCategory></TaxSubtotal>`,
  );

  return `<Invoice xmlns="urn:oasis:names:specification:ubl:schema:xsd:Invoice-2">
    <ID>${number}</ID>${tag('CopyIndicator', fields.isCopy ? 'true' : '')}<IssueDate>${date}</IssueDate>${tag('DueDate', due)}
    <InvoiceTypeCode>${fields.type ?? '380'}</InvoiceTypeCode>${tag('Note', fields.note)}<DocumentCurrencyCode>${currency}</DocumentCurrencyCode>
    ${tag('BillingReference', tag('InvoiceDocumentReference', tag('ID', fields.corrects)))}
    <AccountingSupplierParty>${party(seller)}</AccountingSupplierParty><AccountingCustomerParty>${party(buyer)}</AccountingCustomerParty>
    <TaxTotal><TaxAmount>${cents(tax)}</TaxAmount>${subtotals.join('')}</TaxTotal>
    <LegalMonetaryTotal><TaxExclusiveAmount>${cents(net)}</TaxExclusiveAmount><TaxInclusiveAmount>${cents(net + tax)}</TaxInclusiveAmount>
      <PayableAmount>${cents(net + tax)}</PayableAmount></LegalMonetaryTotal>
  </Invoice>`;
}

/** Ana's Verifactu record of a sale to Bruno, at 21 % VAT. */
export function saleRecord(
  number: string,
  base: number,
  { amends = false, replaces = '', date = '15-03-2026' } = {},
): string {
  const replaced = `<TipoRectificativa>S</TipoRectificativa>
    <FacturasRectificadas><IDFacturaRectificada><NumSerieFactura>${replaces}</NumSerieFactura></IDFacturaRectificada></FacturasRectificadas>`;

  return `<RegistroAlta xmlns="https://www2.agenciatributaria.gob.es/static_files/common/internet/dep/aplicaciones/es/aeat/tike/cont/ws/SuministroInformacion.xsd">
    <IDFactura><IDEmisorFactura>${ANA.taxId}</IDEmisorFactura><NumSerieFactura>${number}</NumSerieFactura>
      <FechaExpedicionFactura>${date}</FechaExpedicionFactura></IDFactura>
    <NombreRazonEmisor>${ANA.name}</NombreRazonEmisor>${amends ? '<Subsanacion>S</Subsanacion>' : ''}
    <TipoFactura>${replaces ? 'R4' : 'F1'}</TipoFactura>${replaces && replaced}
    <Destinatarios><IDDestinatario><NombreRazon>${BRUNO.name}</NombreRazon><NIF>${BRUNO.taxId}</NIF></IDDestinatario></Destinatarios>
    <Desglose><DetalleDesglose><ClaveRegimen>01</ClaveRegimen><CalificacionOperacion>S1</CalificacionOperacion><TipoImpositivo>21</TipoImpositivo>
      <BaseImponibleOimporteNoSujeto>${cents(base)}</BaseImponibleOimporteNoSujeto><CuotaRepercutida>${cents(base * 0.21)}</CuotaRepercutida>
    </DetalleDesglose></Desglose>
    <CuotaTotal>${cents(base * 0.21)}</CuotaTotal><ImporteTotal>${cents(base * 1.21)}</ImporteTotal>
  </RegistroAlta>`;
}

export const invoicePath = ({ id }: { id: string }, index = 0) => `/v1/documents/${id}/invoices/${index}`;
export const balanceOf = ({ api }: Company, document: { id: string }) => api.get(`${invoicePath(document)}/balance`);
export const invoicesOf = ({ api, id }: Company, query = '') => api.get(`/v1/invoices?companyId=${id}&${query}`);

export async function numbersOf(company: Company, query = ''): Promise<string[]> {
  return (await invoicesOf(company, `sort=number&order=asc&${query}`)).data.map(({ invoice }) => invoice.number);
}

/** The lines of a company's worklist that are not empty, each as its count and its sum in the first currency. */
export async function workOf({ api, id }: Company): Promise<Record<string, string>> {
  const { lines } = await api.get(`/v1/worklist?companyId=${id}`);

  return Object.fromEntries(
    Object.keys(lines).flatMap((line) =>
      lines[line].count > 0 ? [[line, `${lines[line].count} ${lines[line].sums[0].amount}`]] : [],
    ),
  );
}
