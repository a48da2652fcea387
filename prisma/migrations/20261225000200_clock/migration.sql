ALTER TABLE "deployment" ADD COLUMN "clock_seen_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP;

-- If release 0.1.0 last ran under a fast clock, these times show it, and the first start then notices the step back.
UPDATE "deployment" SET "clock_seen_at" = greatest(
    now(),
    (SELECT max("started_at") FROM "workers"),
    (SELECT max("expires_at") - interval '8 seconds' FROM "workers"),
    (SELECT max(greatest("retry_at", "reconnect_at")) - interval '5 minutes' FROM "lanes"),
    (SELECT max("last_seen_at") FROM "sessions")
);

CREATE TABLE "clock_steps" (
    "position" BIGINT NOT NULL,
    "skipped_ms" DOUBLE PRECISION NOT NULL,
    "held_until" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "clock_steps_pkey" PRIMARY KEY ("position")
);

-- Each hour records between which positions its documents lie, whatever the clock did before or after.
ALTER TABLE "tally_changes" ADD COLUMN "first_position" BIGINT, ADD COLUMN "last_position" BIGINT;
ALTER TABLE "tallies" ADD COLUMN "first_position" BIGINT, ADD COLUMN "last_position" BIGINT;

INSERT INTO "tallies" ("tenant_id", "company_id", "hour", "first_position", "last_position")
SELECT "tenant_id", coalesce("company_id", ''), coalesce("hour", 'epoch'), min("position"), max("position")
FROM (
    SELECT *, date_bin('1 hour', greatest("created_at", '1970-01-01T01:00Z'), timestamptz 'epoch') AS "hour" FROM "documents"
) AS "dated"
GROUP BY "tenant_id", CUBE ("company_id", "hour")
ON CONFLICT ("tenant_id", "company_id", "hour") DO UPDATE
SET "first_position" = excluded."first_position", "last_position" = excluded."last_position";
