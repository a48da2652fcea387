/** A document's page, with this invoice of its batch first, and perhaps its place in the VAT books unfolded. */
export function invoiceAddress(documentId: string, index: number | null, unfoldsBook = false): string {
  if (index === null) return `/documents/${documentId}`;

  return `/documents/${documentId}?invoice=${index}${unfoldsBook ? '&book=open' : ''}`;
}
