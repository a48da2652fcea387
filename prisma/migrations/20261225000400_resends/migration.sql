ALTER TABLE "documents" ADD COLUMN "resent_at" TIMESTAMPTZ(3), ADD COLUMN "resend_error" JSONB;

UPDATE "documents" SET "resent_at" = "requeued"."at"
FROM (SELECT "document_id", max("at") AS "at" FROM "attempts" WHERE "outcome" = 'requeued' GROUP BY 1) AS "requeued"
WHERE "id" = "document_id" AND ("requeued"."at" > "delivered_at" OR "delivered_at" IS NOT NULL AND "status" <> 'delivered');

-- Release 0.1.0 marked a delivered document as failed when its resend failed.
WITH "mended" AS (
    UPDATE "documents"
    SET "status" = 'delivered', "resend_error" = "last_error", "last_error" = NULL,
        "resent_at" = coalesce("resent_at", "delivered_at")
    WHERE "status" = 'failed' AND "delivered_at" IS NOT NULL
    RETURNING "tenant_id", "company_id"
)
INSERT INTO "tally_changes" ("tenant_id", "position", "company_id", "failed")
SELECT "tenant_id", nextval('positions'), "company_id", -count(*) FROM "mended" GROUP BY "tenant_id", "company_id";
