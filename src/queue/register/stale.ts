/**
 * In SQL: marks invoices' rows of the register as stale, so that they are worked out anew. `source` has `tenant_id`, `company_id`,
 * `document_id` and `index`. Storing or deleting an invoice does this itself; triggers do it for later changes.
 */
export function markStale(source: string): string {
  return `
    insert into register_stale (tenant_id, company_id, position, document_id, index)
    select tenant_id, company_id, nextval('positions'), document_id, index from ${source}`;
}
