ALTER TABLE "documents" ADD COLUMN "erasure_delayed_until" TIMESTAMPTZ(3);

CREATE INDEX "documents_erasure_delayed_idx" ON "documents"("tenant_id") WHERE (erasure_delayed_until IS NOT NULL);

CREATE TABLE "missed_calls" (
    "webhook_id" TEXT COLLATE "C" NOT NULL,
    "event_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "document_id" TEXT COLLATE "C",

    CONSTRAINT "missed_calls_pkey" PRIMARY KEY ("webhook_id", "event_id")
);

CREATE INDEX "missed_calls_document_id_idx" ON "missed_calls"("document_id") WHERE (document_id IS NOT NULL);

-- Release 0.1.0 kept no such list. These are the events that recovering an endpoint would have sent it.
INSERT INTO "missed_calls"
SELECT "webhook"."id", "event"."id", "event"."tenant_id", CASE "event"."type" WHEN 'document.received' THEN "event"."document_id" END
FROM "webhooks" AS "webhook"
JOIN "events" AS "event" ON "event"."tenant_id" = "webhook"."tenant_id" AND "event"."created_at" >= "webhook"."created_at"
WHERE ("webhook"."company_id" IS NULL OR "webhook"."company_id" = "event"."company_id")
    AND "event"."type" <> 'webhook.test' AND ("event_types" = '{}' OR "event"."type" = ANY ("event_types"))
    AND ("event"."type" <> 'webhook.disabled' OR "event"."details" ->> 'id' <> "webhook"."id")
    AND ("content_types" = '{}' OR "event"."document_id" IS NULL OR "content_types" && (
        SELECT ARRAY["media_type", split_part("media_type", '/', 1) || '/*']
        FROM "documents", lower(trim(split_part("content_type", ';', 1))) AS "media_type"
        WHERE "documents"."id" = "event"."document_id"
    ))
    AND NOT EXISTS (SELECT FROM "webhook_calls" WHERE "lane_id" = "webhook"."id" AND "event_id" = "event"."id")
    AND NOT EXISTS (
        SELECT FROM "webhook_attempts"
        WHERE "webhook_id" = "webhook"."id" AND "event_id" = "event"."id" AND "outcome" = 'succeeded'
    );

-- Retention erases the endpoints' answers too.
CREATE INDEX "webhook_attempts_erasable_idx" ON "webhook_attempts"("tenant_id", "at")
WHERE (document_id IS NULL AND response IS NOT NULL);

UPDATE "webhook_attempts" SET "response" = NULL
WHERE "response" IS NOT NULL AND "document_id" IN (SELECT "id" FROM "documents" WHERE "body_erased_at" IS NOT NULL);
