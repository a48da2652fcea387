ALTER TABLE "invoices" ADD COLUMN "cancels" TEXT COLLATE "C";

-- A cancellation counts only for invoices that came before it, so a stored one can take the identity from their rows.
UPDATE "invoices" AS "record" SET "cancels" = coalesce((
    SELECT "identity" FROM "invoices" AS "invoice"
    WHERE "invoice"."tenant_id" = "record"."tenant_id" AND "invoice"."issue_date" = "record"."issue_date"
        AND "invoice"."number" = "record"."number" AND "invoice"."seller_tax_key" = "record"."seller_tax_key"
        AND "invoice"."facts" ->> 'kind' <> 'cancellation' AND "invoice"."facts" ->> 'series' IS NULL
        AND upper("invoice"."facts" ->> 'number') = upper("record"."facts" ->> 'number')
    LIMIT 1
), '')
WHERE "total" IS NULL AND "facts" ->> 'kind' = 'cancellation';

CREATE INDEX "invoices_cancels_position_idx" ON "invoices"("cancels", "position") WHERE (cancels IS NOT NULL);

-- It has a row for each document with several invoices, so an invoice that travels alone costs no more to store.
CREATE INDEX "invoices_batches_idx" ON "invoices"("tenant_id", "document_id") WHERE (index = 1);

-- With the position, a list by total reads only a page of the invoices that have the same total.
DROP INDEX "invoices_tenant_id_total_idx";
CREATE INDEX "invoices_tenant_id_total_position_idx" ON "invoices"("tenant_id", "total", "position");

ANALYZE "invoices" ("cancels");
