-- A peer is reached over a channel, and only one on zcatp2p has a Device ID.
ALTER TABLE "peers"
    ADD COLUMN "channel" TEXT NOT NULL DEFAULT 'zcatp2p',
    ALTER COLUMN "device_id" DROP NOT NULL,
    ADD CONSTRAINT "peers_device_id_check" CHECK ("channel" <> 'zcatp2p' OR "device_id" IS NOT NULL);

-- Each channel has its own kind of duplicate key. zcatp2p's is the sender's id for a document, within its Device ID.
ALTER TABLE "duplicate_keys" RENAME COLUMN "sender_document_id" TO "key";
ALTER TABLE "duplicate_keys" RENAME COLUMN "sender_device_id" TO "namespace";

ALTER TABLE "outbox" ADD COLUMN "proof_due_at" TIMESTAMPTZ(3);

CREATE INDEX "outbox_proof_due_at_idx" ON "outbox"("proof_due_at") WHERE (proof_due_at IS NOT NULL);

-- Sessions are zcatp2p's own, so they leave the lanes that all channels share.
CREATE TABLE "sessions" (
    "lane_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "epoch" INTEGER NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "rank" INTEGER NOT NULL,
    "transport" TEXT NOT NULL,
    "remote_address" TEXT,
    "last_seen_at" TIMESTAMPTZ(3) NOT NULL,
    "bytes_sent" BIGINT NOT NULL DEFAULT 0,
    "bytes_received" BIGINT NOT NULL DEFAULT 0,

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("lane_id")
) WITH (
    autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000, autovacuum_vacuum_cost_delay = 0,
    vacuum_truncate = false
);

ALTER TABLE "sessions" ADD CONSTRAINT "sessions_lane_id_fkey" FOREIGN KEY ("lane_id") REFERENCES "lanes"("id") ON DELETE CASCADE ON UPDATE CASCADE;

INSERT INTO "sessions"
SELECT "id", "tenant_id", "epoch", coalesce("session_started_at", "last_seen_at"), "session_rank", "transport",
    "remote_address", "last_seen_at", "bytes_sent", "bytes_received"
FROM "lanes" WHERE "transport" IS NOT NULL AND "last_seen_at" IS NOT NULL;

-- No process runs during an upgrade, so none of those sessions is open.
UPDATE "lanes" SET "owner" = NULL, "epoch" = "epoch" + 1;

ALTER TABLE "lanes"
    DROP COLUMN "session_started_at",
    DROP COLUMN "session_rank",
    DROP COLUMN "transport",
    DROP COLUMN "remote_address",
    DROP COLUMN "last_seen_at",
    DROP COLUMN "bytes_sent",
    DROP COLUMN "bytes_received";
