ALTER TABLE "documents" ADD COLUMN "erasure_delayed_until" TIMESTAMPTZ(3);

CREATE INDEX "documents_erasure_delayed_idx" ON "documents"("tenant_id") WHERE (erasure_delayed_until IS NOT NULL);

-- A webhook is owed the documents after its position. An older one gets the start of the hour in which it was added.
ALTER TABLE "webhooks" ADD COLUMN "position" BIGINT NOT NULL DEFAULT nextval('positions');

UPDATE "webhooks" SET "position" = coalesce((
    SELECT min("first_position") - 1 FROM "tallies"
    WHERE "tallies"."tenant_id" = "webhooks"."tenant_id" AND "tallies"."company_id" = ''
        AND "hour" > "webhooks"."created_at" - interval '1 hour'
), "position");

-- Retention erases the endpoints' answers too.
CREATE INDEX "webhook_attempts_erasable_idx" ON "webhook_attempts"("tenant_id", "at")
WHERE (document_id IS NULL AND response IS NOT NULL);

UPDATE "webhook_attempts" SET "response" = NULL
WHERE "response" IS NOT NULL AND "document_id" IN (SELECT "id" FROM "documents" WHERE "body_erased_at" IS NOT NULL);
