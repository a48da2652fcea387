/** The content types that the protocol names. Any other type is carried too. */
export const CONTENT_TYPES = {
  invoice: 'application/x-simifactu-invoice',
  invoiceAck: 'application/x-simifactu-invoice-ack',
  certificate: 'application/x-simifactu-certificate',
  verifactu: 'application/x-simifactu-verifactu',
  query: 'application/x-simifactu-query',
  response: 'application/x-simifactu-response',
} as const;
