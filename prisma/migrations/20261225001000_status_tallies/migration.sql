ALTER TABLE "tally_changes" ADD COLUMN "of_statuses" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "tallies" ADD COLUMN "of_statuses" BOOLEAN NOT NULL DEFAULT false, DROP CONSTRAINT "tallies_pkey",
ADD CONSTRAINT "tallies_pkey" PRIMARY KEY ("tenant_id", "company_id", "hour", "of_statuses");

-- Takes the stored status messages out of the other documents' counts, and counts them apart.
CREATE TEMPORARY TABLE "messages" AS
SELECT *, "delivered_at" - "created_at" AS "took" FROM "documents" WHERE "no_invoice_reason" ->> 'code' = 'invoice_status';

INSERT INTO "tally_changes" ("tenant_id", "position", "company_id", "at", "of_statuses", "queued", "failed", "bytes", "sent", "received")
SELECT "tenant_id", nextval('positions'), "company_id", min("created_at"), "sign" = 1,
    "sign" * count(*) FILTER (WHERE "status" = 'queued'), "sign" * count(*) FILTER (WHERE "status" = 'failed'),
    "sign" * coalesce(sum("size") FILTER (WHERE "body_erased_at" IS NULL), 0),
    "sign" * count(*) FILTER (WHERE "status" <> 'received'), "sign" * count(*) FILTER (WHERE "status" = 'received')
FROM "messages", unnest(ARRAY[-1, 1]) AS "sign"
GROUP BY "tenant_id", "company_id", date_bin('1 hour', "created_at", timestamptz 'epoch'), "sign";

INSERT INTO "tally_changes" (
    "tenant_id", "position", "company_id", "at", "of_statuses", "delivered", "within_second", "within_minute", "within_hour",
    "within_day", "delivery_ms"
)
SELECT "tenant_id", nextval('positions'), "company_id", min("delivered_at"), "sign" = 1, "sign" * count(*),
    "sign" * count(*) FILTER (WHERE "took" < '1 second'), "sign" * count(*) FILTER (WHERE "took" < '1 minute'),
    "sign" * count(*) FILTER (WHERE "took" < '1 hour'), "sign" * count(*) FILTER (WHERE "took" < '1 day'),
    "sign" * sum(date_part('epoch', "took") * 1000)
FROM "messages", unnest(ARRAY[-1, 1]) AS "sign" WHERE "delivered_at" IS NOT NULL
GROUP BY "tenant_id", "company_id", date_bin('1 hour', "delivered_at", timestamptz 'epoch'), "sign";

INSERT INTO "tally_changes" ("tenant_id", "position", "company_id", "at", "of_statuses", "failures")
SELECT "messages"."tenant_id", nextval('positions'), "company_id", "at", "sign" = 1, "sign"
FROM "messages" JOIN "attempts" ON "document_id" = "messages"."id" AND "outcome" = 'failed', unnest(ARRAY[-1, 1]) AS "sign";

DROP TABLE "messages";
