import type { QueueContext } from '../context.js';
import { wholeBody, type Body, type BodyRef } from '../documents/bodies.js';
import { NOT_AN_INVOICE, type Findings } from '../documents/invoice-rows.js';

/** Reads a document that is about to be accepted. */
export async function readOutbound({ store, reader }: QueueContext, ref: BodyRef, body: Body): Promise<Findings> {
  if (!body.mayBeInvoice) return { invoices: [], reason: NOT_AN_INVOICE };

  return reader.read({
    owner: { tenantId: ref.tenantId },
    size: body.size,
    load: () => wholeBody(store, ref, body.size, body.unpacked),
  });
}
