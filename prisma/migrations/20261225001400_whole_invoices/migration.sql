-- Release 0.1.0 read with version 1. Maintenance reads its documents again, and fills the new columns of their invoices.
ALTER TABLE "documents" ADD COLUMN "reader_version" SMALLINT NOT NULL DEFAULT 1;
ALTER TABLE "deployment" ADD COLUMN "reread_version" INTEGER NOT NULL DEFAULT 1, ADD COLUMN "reread_after" TEXT NOT NULL DEFAULT '';

ALTER TABLE "invoices" ADD COLUMN "details" JSON, ADD COLUMN "warnings" JSONB, ADD COLUMN "trust" TEXT,
ADD COLUMN "seller_key" TEXT COLLATE "C", ADD COLUMN "accounts" TEXT[], ADD COLUMN "number_key" TEXT COLLATE "C",
ADD COLUMN "confirmed_accounts" TEXT[], ADD COLUMN "corrects" TEXT[];

UPDATE "invoices" SET "warnings" = jsonb_strip_nulls(jsonb_build_object(
    'duplicate_invoice', CASE WHEN "duplicate_of" IS NOT NULL THEN jsonb_build_object('documentId', "duplicate_of") END,
    'seller_mismatch', CASE WHEN "peer_tax_id" IS NOT NULL
        THEN jsonb_build_object('found', "facts" ->> 'sellerTaxId', 'expected', "peer_tax_id") END
))
WHERE "duplicate_of" IS NOT NULL OR "peer_tax_id" IS NOT NULL;

ALTER TABLE "invoices" DROP COLUMN "duplicate_of", DROP COLUMN "peer_tax_id";

CREATE INDEX "invoices_number_key_idx" ON "invoices"("number_key", "position") WHERE (number_key IS NOT NULL);
CREATE INDEX "invoices_warned_idx" ON "invoices"("tenant_id", "position") WHERE (warnings IS NOT NULL);
CREATE INDEX "invoices_correcting_idx" ON "invoices"("company_id") WHERE (corrects IS NOT NULL);

CREATE TABLE "sellers" (
    "company_id" TEXT COLLATE "C" NOT NULL,
    "key" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT,
    "position" BIGINT NOT NULL,
    "document_id" TEXT COLLATE "C",
    "accounts" TEXT[],
    "confirmed_accounts" TEXT[] DEFAULT ARRAY[]::TEXT[],

    CONSTRAINT "sellers_pkey" PRIMARY KEY ("company_id", "key")
);

CREATE TABLE "invoice_reviews" (
    "company_id" TEXT COLLATE "C" NOT NULL,
    "seller_key" TEXT COLLATE "C" NOT NULL,
    "position" BIGINT NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "invoice_reviews_pkey" PRIMARY KEY ("company_id", "seller_key", "position")
);

-- Its argument is the column that holds the company's id.
CREATE FUNCTION review_invoices() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO invoice_reviews VALUES (to_jsonb(NEW) ->> TG_ARGV[0], '', nextval('positions'), NEW.tenant_id);

    RETURN NULL;
END
$$;

CREATE TRIGGER "review_invoices" AFTER UPDATE OF "tax_id" ON "companies" FOR EACH ROW
WHEN (OLD."tax_id" IS DISTINCT FROM NEW."tax_id") EXECUTE FUNCTION review_invoices('id');
CREATE TRIGGER "review_invoices" AFTER UPDATE OF "tax_id" ON "peers" FOR EACH ROW
WHEN (OLD."tax_id" IS DISTINCT FROM NEW."tax_id") EXECUTE FUNCTION review_invoices('company_id');

-- One UBL Invoice Response may answer several invoices.
ALTER TABLE "invoice_status_changes" DROP CONSTRAINT "invoice_status_changes_pkey",
ADD CONSTRAINT "invoice_status_changes_pkey" PRIMARY KEY ("status_document_id", "document_id", "index");
