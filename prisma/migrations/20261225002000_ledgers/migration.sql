ALTER TABLE "documents"
    ADD COLUMN "idempotency_key" TEXT COLLATE "C",
    ADD COLUMN "first_id" TEXT COLLATE "C",
    ADD COLUMN "recovered_at" TIMESTAMPTZ(3),
    ADD COLUMN "reviewed_at" TIMESTAMPTZ(3);

CREATE INDEX "documents_first_id_idx" ON "documents"("first_id") WHERE (first_id IS NOT NULL);
CREATE INDEX "documents_recovered_idx" ON "documents"("tenant_id", "status", "position") WHERE (recovered_at IS NOT NULL);

-- What is still to be sent will be signed, with its key.
UPDATE "documents" SET "idempotency_key" = used."key"
FROM "idempotency_keys" AS used
WHERE used."document_id" = "documents"."id" AND used."company_id" = "documents"."company_id"
    AND "documents"."status" IN ('queued', 'failed');

ALTER TABLE "duplicate_keys" ADD COLUMN "receipt" BYTEA, ADD COLUMN "origin" BYTEA, ADD COLUMN "key_tag" BYTEA;

CREATE UNIQUE INDEX "duplicate_keys_key_tag_key" ON "duplicate_keys"("key_tag", "company_id", "namespace")
    WHERE (key_tag IS NOT NULL);

ALTER TABLE "documents" ALTER COLUMN "idempotency_key" SET STATISTICS 0;
ALTER TABLE "duplicate_keys"
    ALTER COLUMN "receipt" SET STATISTICS 0,
    ALTER COLUMN "origin" SET STATISTICS 0,
    ALTER COLUMN "key_tag" SET STATISTICS 0;

ALTER TABLE "uploads" ADD COLUMN "resume_key" TEXT COLLATE "C", ADD COLUMN "stored_bytes" INTEGER NOT NULL DEFAULT 0;

CREATE UNIQUE INDEX "uploads_resume_key_key" ON "uploads"("resume_key") WHERE (resume_key IS NOT NULL);
CREATE INDEX "uploads_partial_idx" ON "uploads"("tenant_id") WHERE (resume_key IS NOT NULL);

-- Like finish_upload, for a body that was staged before its document's id was known.
CREATE FUNCTION "adopt_upload"(upload_id TEXT, id TEXT) RETURNS BOOLEAN LANGUAGE plpgsql AS $$
BEGIN
    PERFORM finish_upload(upload_id);
    IF upload_id <> id THEN
        UPDATE body_chunks SET document_id = id WHERE document_id = upload_id;
    END IF;
    RETURN true;
END
$$;

ALTER TABLE "lanes"
    ADD COLUMN "transfer_position" BIGINT,
    ADD COLUMN "transfer_bytes" INTEGER NOT NULL DEFAULT 0,
    ADD COLUMN "transfer_resumes" BOOLEAN NOT NULL DEFAULT false,
    ADD COLUMN "transfer_cuts" INTEGER NOT NULL DEFAULT 0;

ALTER TABLE "sessions" ADD COLUMN "can_compare" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "ledgers" (
    "company_id" TEXT COLLATE "C" NOT NULL,
    "device_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "revision" INTEGER NOT NULL DEFAULT 0,
    "beginning" TEXT NOT NULL DEFAULT (gen_random_uuid())::text,
    "tokens" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "partner_beginning" TEXT,
    "partner_token" TEXT,
    "abandoned" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "alarm" TEXT,
    "partner_alarm" TEXT,
    "may_heal" BOOLEAN NOT NULL DEFAULT true,
    "gap" JSONB,
    "sent" JSONB,
    "received" JSONB,
    "requested_at" TIMESTAMPTZ(3),
    "approved_until" TIMESTAMPTZ(3),
    "needs_attention" BOOLEAN NOT NULL DEFAULT false,
    "given_since" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "given_documents" INTEGER NOT NULL DEFAULT 0,
    "given_bytes" BIGINT NOT NULL DEFAULT 0,

    CONSTRAINT "ledgers_pkey" PRIMARY KEY ("company_id","device_id")
);

CREATE INDEX "ledgers_requested_at_idx" ON "ledgers"("requested_at") WHERE (requested_at IS NOT NULL);
CREATE INDEX "ledgers_tenant_id_idx" ON "ledgers"("tenant_id") WHERE needs_attention;

ALTER TABLE "ledgers" ADD CONSTRAINT "ledgers_tenant_id_fkey"
    FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Every commit rewrites the same few rows. Free room in their pages lets it do so without touching the index.
CREATE TABLE "ledger_sums" (
    "company_id" TEXT COLLATE "C" NOT NULL,
    "device_id" TEXT COLLATE "C" NOT NULL,
    "inbound" BOOLEAN NOT NULL,
    "depth" SMALLINT NOT NULL,
    "prefix" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "count" INTEGER NOT NULL,
    "digest" BIGINT NOT NULL,

    CONSTRAINT "ledger_sums_pkey" PRIMARY KEY ("company_id","device_id","inbound","depth","prefix")
) WITH (fillfactor = 70);

-- The digest of a ledger's entry, as docs/protocol.md defines it.
CREATE FUNCTION "ledger_digest"(id TEXT, body_hash TEXT) RETURNS BIGINT LANGUAGE sql STABLE AS $$
    SELECT ('x' || left(encode(sha256(textsend(id || ':' || body_hash)), 'hex'), 16))::bit(64)::bigint
$$;

INSERT INTO "ledger_sums"
SELECT company_id, device_id, inbound, depth, left(id, depth), tenant_id, count(*), bit_xor(digest)
FROM (
    SELECT company_id, peer_device_id AS device_id, false AS inbound, id, tenant_id, ledger_digest(id, sha256) AS digest
    FROM "documents" WHERE receipt_signature IS NOT NULL
    UNION ALL
    SELECT company_id, namespace, true, key, tenant_id, ledger_digest(key, sha256)
    FROM "duplicate_keys" WHERE namespace NOT LIKE '%:%'
) AS entries, unnest(ARRAY[9, 12]) AS depth
GROUP BY company_id, device_id, inbound, depth, left(id, depth), tenant_id;

CREATE TABLE "unmatched_statuses" (
    "status_document_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "device_id" TEXT COLLATE "C" NOT NULL,
    "document_key" TEXT COLLATE "C" NOT NULL,
    "inbound" BOOLEAN NOT NULL,
    "said" JSONB NOT NULL,
    "is_due" BOOLEAN NOT NULL DEFAULT true,

    CONSTRAINT "unmatched_statuses_pkey" PRIMARY KEY ("status_document_id")
);

CREATE INDEX "unmatched_statuses_document_key_idx" ON "unmatched_statuses"("document_key");
CREATE INDEX "unmatched_statuses_tenant_id_idx" ON "unmatched_statuses"("tenant_id") WHERE is_due;
