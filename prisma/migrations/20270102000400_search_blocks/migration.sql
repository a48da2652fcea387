CREATE TABLE "search_blocks" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "block" BIGINT NOT NULL,
    "bits" BYTEA NOT NULL,

    CONSTRAINT "search_blocks_pkey" PRIMARY KEY ("tenant_id", "block")
);

-- A search tests a few bits of every row, which must not cost decompressing it.
ALTER TABLE "search_blocks" ALTER COLUMN "bits" SET STORAGE PLAIN;

ALTER TABLE "search_blocks" ADD CONSTRAINT "search_blocks_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

CREATE TABLE "search_changes" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "block" BIGINT NOT NULL,
    "position" BIGINT NOT NULL,

    CONSTRAINT "search_changes_pkey" PRIMARY KEY ("tenant_id", "block", "position")
);

INSERT INTO "search_changes" ("tenant_id", "block", "position")
SELECT "tenant_id", "position" / 4096, min("position") FROM "document_search" GROUP BY 1, 2;

CREATE INDEX "audit_entries_subject_id_id_idx" ON "audit_entries"("subject_id", "id");
