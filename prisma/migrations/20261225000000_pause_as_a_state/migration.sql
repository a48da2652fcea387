ALTER TABLE "lanes" ADD COLUMN "paused" BOOLEAN NOT NULL DEFAULT false;

-- Release 0.1.0 stored a pause as a retry in the year 9999, with an error that said so.
UPDATE "lanes" SET "paused" = true, "retry_at" = NULL, "reconnect_at" = NULL, "last_error" = NULL
WHERE "id" IN (SELECT "id" FROM "peers" WHERE "paused");
