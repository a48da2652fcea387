ALTER TABLE "documents" ADD COLUMN "reference" TEXT,
ADD COLUMN "booked_at" TIMESTAMPTZ(3),
ADD COLUMN "test" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "peers" ADD COLUMN "test" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "tenants" ADD COLUMN "is_test_partner" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "test_partners" (
    "tenant_id" TEXT NOT NULL,
    "company_id" TEXT NOT NULL,
    "served_company_id" TEXT NOT NULL,
    "peer_id" TEXT,
    "answer" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "test_partners_pkey" PRIMARY KEY ("tenant_id")
);

CREATE UNIQUE INDEX "test_partners_served_company_id_key" ON "test_partners"("served_company_id");

CREATE INDEX "documents_reference_idx" ON "documents"("reference", "status", "position") WHERE reference IS NOT NULL;

CREATE INDEX "documents_unbooked_idx" ON "documents"("tenant_id", "status", "position", "company_id")
WHERE status = 'received' AND booked_at IS NULL
  AND coalesce(no_invoice_reason ->> 'code', '') <> ALL ('{invoice_status,status_refused,discarded}');

CREATE INDEX "documents_test_idx" ON "documents"("tenant_id", "status", "position") WHERE test;

ALTER TABLE "test_partners" ADD CONSTRAINT "test_partners_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;
