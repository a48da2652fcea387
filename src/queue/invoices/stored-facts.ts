import type { InvoiceFacts } from '../../invoice/invoice.js';

const EMPTY: InvoiceFacts = {
  typeCode: null,
  deliveryDate: null,
  sellerCountry: null,
  buyerCountry: null,
  taxes: [],
  withholdings: [],
  payable: null,
  paymentMethod: null,
  accounts: [],
  instalments: [],
  corrects: [],
  correction: null,
  isSimplified: false,
  isSelfBilled: false,
  isAmendment: false,
  mismatches: [],
  missing: [],
  signature: 'none',
  signer: null,
  isCut: false,
};

/** For the column `details`. Most facts of most invoices are empty, and are left out. */
export function packFacts(facts: InvoiceFacts): Partial<InvoiceFacts> {
  const isEmpty = ([name, value]: [string, unknown]): boolean =>
    Array.isArray(value) ? value.length === 0 : value === EMPTY[name as keyof InvoiceFacts];

  return Object.fromEntries(Object.entries(facts).filter((fact) => !isEmpty(fact)));
}

export function unpackFacts(details: Partial<InvoiceFacts> | undefined): InvoiceFacts {
  return { ...EMPTY, ...details };
}
