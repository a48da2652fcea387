CREATE TABLE "backups" (
    "id" TEXT NOT NULL,
    "position" BIGSERIAL NOT NULL,
    "scheduled" BOOLEAN NOT NULL,
    "host" TEXT NOT NULL,
    "path" TEXT NOT NULL,
    "encrypted" BOOLEAN NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "finished_at" TIMESTAMPTZ(3),
    "bytes" BIGINT,
    "error" JSONB,

    CONSTRAINT "backups_pkey" PRIMARY KEY ("id")
);

ALTER TABLE "deployment" ADD COLUMN "backup_requested" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "workers" ADD COLUMN "backup_plan" JSONB;
