import type { QueueContext } from '../context.js';
import { wholeBody, type Body, type BodyRef } from './bodies.js';
import { NOT_AN_INVOICE, type Findings } from './invoice-rows.js';

/** Reads a document that is about to be accepted or filed. A stranger's file takes its turn under `partner`. */
export async function readStaged(
  { store, reader }: QueueContext,
  ref: BodyRef,
  body: Body,
  partner?: string,
): Promise<Findings> {
  if (!body.mayBeInvoice) return { invoices: [], reason: NOT_AN_INVOICE };

  return reader.read({
    owner: { tenantId: ref.tenantId, partner },
    size: body.size,
    load: () => wholeBody(store, ref, body.size, body.unpacked),
  });
}
