export interface ReadRequest {
  owner: Owner;
  size: number;
  /** Called when the read's turn comes, and again for each further turn, so that a waiting read holds no memory. */
  load: () => Promise<Buffer>;
}

/** Who a read is for. Owners take turns, so that one with many documents cannot starve the others. */
export interface Owner {
  tenantId: string;
  /** Who sent an inbound document. A partner has the same name in every tenant. */
  partner?: string;
}

/** Who chose the document's bytes: the partner, or else the tenant itself. */
export function senderOf({ tenantId, partner }: Owner): string {
  return partner ?? tenantId;
}

/** A request for a document that is in memory already. */
export function requestFor(bytes: Buffer, owner: Owner): ReadRequest {
  return { owner, size: bytes.length, load: () => Promise.resolve(bytes) };
}
