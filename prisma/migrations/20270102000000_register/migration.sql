ALTER TABLE "tenants"
    ADD COLUMN "time_zone" TEXT NOT NULL DEFAULT 'Europe/Madrid',
    ADD COLUMN "answer_days" INTEGER NOT NULL DEFAULT 5,
    ADD COLUMN "holidays" TEXT[] DEFAULT ARRAY[]::TEXT[],
    ADD COLUMN "worklist_from" TEXT;

ALTER TABLE "companies" ADD COLUMN "book_settings" JSONB NOT NULL DEFAULT '{}';

ALTER TABLE "invoice_status_changes" ADD COLUMN "effective_on" DATE, ADD COLUMN "payments" JSONB;

CREATE TABLE "collections" (
    "document_id" TEXT COLLATE "C" NOT NULL,
    "index" INTEGER NOT NULL,
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "date" DATE NOT NULL,
    "amount" DECIMAL NOT NULL,

    CONSTRAINT "collections_pkey" PRIMARY KEY ("document_id", "index", "id")
);

CREATE TABLE "register_states" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "rules" TEXT NOT NULL,
    "day" TEXT NOT NULL,

    CONSTRAINT "register_states_pkey" PRIMARY KEY ("tenant_id")
);

CREATE TABLE "register_stale" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "position" BIGINT NOT NULL,
    "document_id" TEXT COLLATE "C" NOT NULL,
    "index" INTEGER NOT NULL,

    CONSTRAINT "register_stale_pkey" PRIMARY KEY ("tenant_id", "company_id", "position")
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000, autovacuum_vacuum_cost_delay = 0);

CREATE TABLE "register_rows" (
    "document_id" TEXT COLLATE "C" NOT NULL,
    "index" INTEGER NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "position" BIGINT NOT NULL,
    "key" TEXT COLLATE "C" NOT NULL,
    "bare_key" TEXT COLLATE "C",
    "corrects" TEXT[],
    "side" TEXT COLLATE "C" NOT NULL,
    "left_out" TEXT,
    "counted_id" TEXT COLLATE "C",
    "figures_id" TEXT COLLATE "C",
    "replaces" TEXT[],
    "kind" TEXT NOT NULL,
    "channel" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "warnings" TEXT[],
    "number" TEXT COLLATE "C" NOT NULL,
    "party" TEXT COLLATE "C" NOT NULL,
    "party_key" TEXT COLLATE "C",
    "arrived_on" DATE NOT NULL,
    "issue_date" DATE,
    "due_date" DATE,
    "period" INTEGER,
    "currency" TEXT COLLATE "C" NOT NULL,
    "net" DECIMAL,
    "tax" DECIMAL,
    "gross" DECIMAL,
    "payable" DECIMAL,
    "credited" DECIMAL NOT NULL,
    "paid" DECIMAL NOT NULL,
    "collected" DECIMAL NOT NULL,
    "outstanding" DECIMAL,
    "lines" TEXT[],
    "turns_after" DATE,

    CONSTRAINT "register_rows_pkey" PRIMARY KEY ("document_id", "index")
);

CREATE INDEX "register_rows_key_idx" ON "register_rows"("key");
CREATE INDEX "register_rows_tenant_id_company_id_side_idx" ON "register_rows"("tenant_id", "company_id", "side");
CREATE INDEX "register_rows_corrects_idx" ON "register_rows" USING GIN ("corrects") WITH (fastupdate = off) WHERE (corrects IS NOT NULL);
CREATE INDEX "register_rows_turning_idx" ON "register_rows"("tenant_id", "turns_after") WHERE (turns_after IS NOT NULL);
CREATE INDEX "register_rows_to_answer_idx" ON "register_rows"("company_id", "arrived_on") WHERE ('to_answer'::text = ANY (lines));

CREATE TABLE "register_totals" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "line" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "currency" TEXT COLLATE "C" NOT NULL,
    "count" INTEGER NOT NULL,
    "amount" DECIMAL NOT NULL,

    CONSTRAINT "register_totals_pkey" PRIMARY KEY ("tenant_id", "line", "company_id", "currency")
) WITH (fillfactor = 70);

CREATE TABLE "book_choices" (
    "document_id" TEXT COLLATE "C" NOT NULL,
    "index" INTEGER NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "choices" JSONB NOT NULL,

    CONSTRAINT "book_choices_pkey" PRIMARY KEY ("document_id", "index")
);

CREATE TABLE "receptions" (
    "company_id" TEXT COLLATE "C" NOT NULL,
    "year" INTEGER NOT NULL,
    "number" INTEGER NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "document_id" TEXT COLLATE "C" NOT NULL,
    "index" INTEGER NOT NULL,
    "numbered_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "receptions_pkey" PRIMARY KEY ("company_id", "year", "number")
);

CREATE TABLE "closed_quarters" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "period" INTEGER NOT NULL,
    "closed_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "closed_by" TEXT COLLATE "C",
    "totals" JSONB NOT NULL,

    CONSTRAINT "closed_quarters_pkey" PRIMARY KEY ("tenant_id", "company_id", "period")
);

CREATE TABLE "closed_invoices" (
    "document_id" TEXT COLLATE "C" NOT NULL,
    "index" INTEGER NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "period" INTEGER NOT NULL,
    "side" TEXT NOT NULL,
    "number" TEXT NOT NULL,
    "net" DECIMAL,
    "tax" DECIMAL,

    CONSTRAINT "closed_invoices_pkey" PRIMARY KEY ("document_id", "index")
);

CREATE INDEX "closed_invoices_company_id_period_idx" ON "closed_invoices"("company_id", "period");

CREATE TABLE "restores" (
    "restored_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "taken_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "restores_pkey" PRIMARY KEY ("restored_at")
);

-- These triggers mark the invoices whose rows of the register a change may have outdated.
CREATE FUNCTION mark_invoice() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO register_stale VALUES (NEW.tenant_id, NEW.company_id, nextval('positions'), NEW.document_id, NEW.index);

    RETURN NULL;
END
$$;

CREATE TRIGGER "mark_invoice" AFTER UPDATE OF "status_at", "warnings", "trust" ON "invoices" FOR EACH ROW
EXECUTE FUNCTION mark_invoice();

-- A status message's delivery matters to the invoice that it is about.
CREATE FUNCTION mark_invoices_of_document() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO register_stale
    SELECT NEW.tenant_id, NEW.company_id, nextval('positions'), document_id, index FROM (
        SELECT document_id, index FROM invoices WHERE document_id = NEW.id
        UNION ALL
        SELECT document_id, index FROM invoice_status_changes WHERE status_document_id = NEW.id
    ) AS concerned;

    RETURN NULL;
END
$$;

CREATE TRIGGER "mark_invoices_on_delivery" AFTER UPDATE OF "status" ON "documents" FOR EACH ROW
WHEN (NEW."status" IN ('failed', 'cancelled') OR OLD."status" = 'failed' OR NEW."reply_to" IS NOT NULL)
EXECUTE FUNCTION mark_invoices_of_document();

CREATE TRIGGER "mark_invoices_on_change" AFTER UPDATE OF "dismissed_at", "recovered_at", "reviewed_at", "channel" ON "documents" FOR EACH ROW
WHEN (
    (OLD."dismissed_at", OLD."recovered_at", OLD."reviewed_at", OLD."channel")
    IS DISTINCT FROM (NEW."dismissed_at", NEW."recovered_at", NEW."reviewed_at", NEW."channel")
)
EXECUTE FUNCTION mark_invoices_of_document();

CREATE FUNCTION mark_invoices_of_company() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO register_stale
    SELECT tenant_id, company_id, nextval('positions'), document_id, index FROM invoices WHERE company_id = NEW.id;

    RETURN NULL;
END
$$;

CREATE TRIGGER "mark_invoices" AFTER UPDATE OF "tax_id" ON "companies" FOR EACH ROW
WHEN (OLD."tax_id" IS DISTINCT FROM NEW."tax_id") EXECUTE FUNCTION mark_invoices_of_company();

ALTER TABLE "users"
    ADD COLUMN "digest" TEXT NOT NULL DEFAULT 'never',
    ADD COLUMN "digest_language" TEXT NOT NULL DEFAULT 'es',
    ADD COLUMN "digest_day" TEXT NOT NULL DEFAULT '';

CREATE INDEX "users_digest_idx" ON "users"("tenant_id") WHERE (digest <> 'never'::text);

CREATE TABLE "reminders" (
    "document_id" TEXT COLLATE "C" NOT NULL,
    "index" INTEGER NOT NULL,
    "day" TEXT NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "email" TEXT NOT NULL,
    "sent_by" TEXT COLLATE "C",
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "sent_at" TIMESTAMPTZ(3),

    CONSTRAINT "reminders_pkey" PRIMARY KEY ("document_id", "index", "day")
);
