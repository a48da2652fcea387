CREATE TABLE "backups" (
    "id" TEXT NOT NULL,
    "scheduled" BOOLEAN NOT NULL,
    "path" TEXT NOT NULL,
    "encrypted" BOOLEAN NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "finished_at" TIMESTAMPTZ(3),
    "bytes" BIGINT,
    "error" JSONB,

    CONSTRAINT "backups_pkey" PRIMARY KEY ("id")
);
