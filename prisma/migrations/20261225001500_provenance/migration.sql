DROP INDEX "documents_erasable_idx";

ALTER TABLE "companies" ADD COLUMN "email" TEXT,
ADD COLUMN "mail_aliases" TEXT[] DEFAULT ARRAY[]::TEXT[];

ALTER TABLE "deployment" ADD COLUMN "partner_url" TEXT NOT NULL DEFAULT '';

ALTER TABLE "documents" ADD COLUMN "channel" TEXT NOT NULL DEFAULT 'zcatp2p',
ADD COLUMN "mail_id" TEXT COLLATE "C",
ADD COLUMN "peer_address" TEXT,
ADD COLUMN "proof" TEXT;

ALTER TABLE "invoice_status_changes" ADD COLUMN "source" TEXT NOT NULL DEFAULT 'message';

ALTER TABLE "peers" ADD COLUMN "as2" JSONB,
ADD COLUMN "as2_id" TEXT COLLATE "C",
ADD COLUMN "email" TEXT,
ADD COLUMN "language" TEXT;

ALTER TABLE "tallies" ADD COLUMN "filed" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN "bounced" BIGINT NOT NULL DEFAULT 0;

ALTER TABLE "tally_changes" ADD COLUMN "filed" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN "bounced" BIGINT NOT NULL DEFAULT 0;

ALTER TABLE "tenants" ADD COLUMN "max_mails_per_hour" INTEGER;

CREATE TABLE "envelopes" (
    "document_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "facts" JSONB NOT NULL,
    "answer" BYTEA,
    "wrapping" BYTEA,
    "wrapping_id" TEXT COLLATE "C",
    "wrapping_size" INTEGER,

    CONSTRAINT "envelopes_pkey" PRIMARY KEY ("document_id")
);

CREATE TABLE "typed_invoices" (
    "document_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "fields" JSONB NOT NULL,
    "company" JSONB NOT NULL,
    "typed_by" TEXT NOT NULL,
    "typed_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "typed_invoices_pkey" PRIMARY KEY ("document_id")
);

CREATE INDEX "documents_erasable_idx" ON "documents"("tenant_id", "created_at") WHERE ((body_erased_at IS NULL) AND (NOT legal_hold) AND ((status = 'delivered'::text) OR (status = 'received'::text) OR (status = 'filed'::text)));

CREATE INDEX "documents_filed_sha256_idx" ON "documents"("company_id", "sha256") WHERE (channel <> 'zcatp2p'::text);
CREATE INDEX "documents_untyped_idx" ON "documents"("tenant_id", "status", "position", "company_id", "created_at")
WHERE ((channel = 'upload' OR mail_id IS NOT NULL) AND no_invoice_reason ->> 'code' <> ALL ('{invoice_status,status_refused,discarded}'));

CREATE INDEX "peers_company_id_email_idx" ON "peers"("company_id", "email");

CREATE UNIQUE INDEX "peers_company_id_as2_id_key" ON "peers"("company_id", "as2_id");

-- Mail that has come from an address counts as its peer's, so a change of address may verify an invoice.
CREATE TRIGGER "review_mailed_invoices" AFTER INSERT OR UPDATE OF "email" ON "peers" FOR EACH ROW
WHEN (NEW."email" IS NOT NULL AND NEW."tax_id" IS NOT NULL) EXECUTE FUNCTION review_invoices('company_id');
