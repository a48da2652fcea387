CREATE TABLE "guest_links" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "hash" TEXT COLLATE "C" NOT NULL,
    "document_id" TEXT COLLATE "C",
    "audience" TEXT,
    "name" TEXT,
    "created_by" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "revoked_at" TIMESTAMPTZ(3),
    "last_used_at" TIMESTAMPTZ(3),
    "uploaded_files" INTEGER NOT NULL DEFAULT 0,
    "uploaded_bytes" BIGINT NOT NULL DEFAULT 0,

    CONSTRAINT "guest_links_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "guest_links_hash_key" ON "guest_links"("hash");

CREATE INDEX "guest_links_tenant_id_company_id_id_idx" ON "guest_links"("tenant_id", "company_id", "id");

CREATE INDEX "guest_links_document_id_idx" ON "guest_links"("document_id");

CREATE INDEX "guest_links_uploads_idx" ON "guest_links"("company_id", "id") WHERE (document_id IS NULL);

CREATE INDEX "guest_links_forgettable_idx" ON "guest_links"("expires_at") WHERE (uploaded_files = 0);

ALTER TABLE "guest_links" ADD CONSTRAINT "guest_links_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;
