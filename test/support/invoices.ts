export const STATUS_TYPE = 'application/x-simifactu-invoice-ack';

const VERIFACTU =
  'https://www2.agenciatributaria.gob.es/static_files/common/internet/dep/aplicaciones/es/aeat/tike/cont/ws/SuministroInformacion.xsd';

const PLAIN = {
  series: 'F',
  number: '2026-114',
  date: '2026-03-15',
  total: '1210.00',
  seller: 'Construcciones Muñoz SL',
  sellerTaxId: 'B00000018',
  buyer: 'Bruno Ibáñez SA',
  buyerTaxId: 'A00000026',
  account: '',
  /** `OO` for an original, `CO` for a copy. */
  invoiceClass: '',
  /** The number of the invoice that it corrects. */
  corrects: '',
};

/** What a user types for a purchase of 1,000 with 21 % VAT and 15 % withheld. */
export const TYPED = {
  direction: 'inbound',
  party: { name: PLAIN.seller, taxId: PLAIN.sellerTaxId },
  number: 'T-7',
  issueDate: '2026-04-01',
  taxes: [{ rate: '21', base: '1000.00' }],
  withholding: { rate: '15' },
};

type Fields = Partial<typeof PLAIN>;

/** A Facturae file with an invoice for each argument. The parties are those of the first. */
export function facturae(first: Fields = {}, ...others: Fields[]): string {
  const { seller, sellerTaxId, buyer, buyerTaxId } = { ...PLAIN, ...first };

  const party = (name: string, taxId: string) =>
    `<TaxIdentification><TaxIdentificationNumber>${taxId}</TaxIdentificationNumber></TaxIdentification>
     <LegalEntity><CorporateName><![CDATA[${name}]]></CorporateName></LegalEntity>`;

  const invoices = [first, ...others].map((fields) => {
    const { series, number, date, total, account, invoiceClass, corrects } = { ...PLAIN, ...fields };

    return `<Invoice>
      <InvoiceHeader><InvoiceNumber>${number}</InvoiceNumber><InvoiceSeriesCode>${series}</InvoiceSeriesCode>${invoiceClass && `<InvoiceClass>${invoiceClass}</InvoiceClass>`}${corrects && `<Corrective><InvoiceNumber>${corrects}</InvoiceNumber></Corrective>`}</InvoiceHeader>
      <InvoiceIssueData><IssueDate>${date}</IssueDate><InvoiceCurrencyCode>EUR</InvoiceCurrencyCode></InvoiceIssueData>
      <InvoiceTotals><InvoiceTotal>${total}</InvoiceTotal></InvoiceTotals>${account && `<PaymentDetails><Installment><AccountToBeCredited><IBAN>${account}</IBAN></AccountToBeCredited></Installment></PaymentDetails>`}
    </Invoice>`;
  });

  return `<?xml version="1.0" encoding="UTF-8"?>
<fe:Facturae xmlns:fe="http://www.facturae.gob.es/formato/Versiones/Facturaev3_2_2.xml">
  <Parties><SellerParty>${party(seller, sellerTaxId)}</SellerParty><BuyerParty>${party(buyer, buyerTaxId)}</BuyerParty></Parties>
  <Invoices>${invoices.join('')}</Invoices>
</fe:Facturae>`;
}

/** A Verifactu record that issues an invoice or, as `Anulacion`, cancels it. */
export function verifactu(record: 'Alta' | 'Anulacion', number: string): string {
  const field = (name: string, value: string) =>
    `<${name}${record === 'Alta' ? '' : 'Anulada'}>${value}</${name}${record === 'Alta' ? '' : 'Anulada'}>`;

  return `<Registro${record} xmlns="${VERIFACTU}">
    <IDFactura>
      ${field('IDEmisorFactura', PLAIN.sellerTaxId)}${field('NumSerieFactura', number)}
      ${field('FechaExpedicionFactura', '15-03-2026')}
    </IDFactura>
    ${record === 'Alta' ? `<ImporteTotal>${PLAIN.total}</ImporteTotal>` : ''}
  </Registro${record}>`;
}

/** A FatturaPA file with an invoice and a credit note. That format writes both in positive amounts. */
export function invoiceWithCredit(invoiced: string, credited: string): string {
  const body = (type: string, amount: string) => `<FatturaElettronicaBody>
    <DatiGenerali><DatiGeneraliDocumento>
      <TipoDocumento>${type}</TipoDocumento><Divisa>EUR</Divisa><Data>${PLAIN.date}</Data><Numero>${type}</Numero>
      <ImportoTotaleDocumento>${amount}</ImportoTotaleDocumento>
    </DatiGeneraliDocumento></DatiGenerali>
    <DatiBeniServizi><DatiRiepilogo>
      <AliquotaIVA>0.00</AliquotaIVA><ImponibileImporto>${amount}</ImponibileImporto><Imposta>0.00</Imposta>
    </DatiRiepilogo></DatiBeniServizi>
  </FatturaElettronicaBody>`;

  return `<p:FatturaElettronica xmlns:p="http://ivaservizi.agenziaentrate.gov.it/docs/xsd/fatture/v1.2" versione="FPR12">
    <FatturaElettronicaHeader/>${body('TD01', invoiced)}${body('TD04', credited)}
  </p:FatturaElettronica>`;
}
