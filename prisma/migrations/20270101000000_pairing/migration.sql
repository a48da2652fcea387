ALTER TABLE "companies" ADD COLUMN "content_types" TEXT[] DEFAULT ARRAY[]::TEXT[];

ALTER TABLE "pending_peers" ADD COLUMN "declared_tax_id" TEXT;

ALTER TABLE "peers"
    ADD COLUMN "tax_id_claimed" BOOLEAN NOT NULL DEFAULT false,
    ADD COLUMN "introducer" BOOLEAN NOT NULL DEFAULT false,
    ADD COLUMN "skip_introduction_removals" BOOLEAN NOT NULL DEFAULT false,
    ADD COLUMN "introductions_digest" TEXT,
    ADD COLUMN "introduced_by" TEXT COLLATE "C",
    ADD COLUMN "vouching" TEXT NOT NULL DEFAULT 'none',
    ADD COLUMN "visibility" TEXT NOT NULL DEFAULT 'none',
    ADD COLUMN "card_hash" TEXT,
    ADD COLUMN "declared_name" TEXT,
    ADD COLUMN "declared_tax_id" TEXT,
    ADD COLUMN "declared_addresses" TEXT[] DEFAULT ARRAY[]::TEXT[],
    ADD COLUMN "declared_vouching" TEXT NOT NULL DEFAULT 'none',
    ADD COLUMN "declared_visibility" TEXT NOT NULL DEFAULT 'none';

CREATE INDEX "peers_introduced_to_others_idx" ON "peers"("company_id", "device_id") WHERE (vouching = 'introduced'::text);
CREATE INDEX "peers_introducers_idx" ON "peers"("company_id") WHERE introducer;
CREATE INDEX "peers_company_id_introduced_by_idx" ON "peers"("company_id", "introduced_by") WHERE (introduced_by IS NOT NULL);

-- Confirming a tax id verifies the invoices that the peer has sent under it.
DROP TRIGGER "review_invoices" ON "peers";
CREATE TRIGGER "review_invoices" AFTER UPDATE OF "tax_id", "tax_id_claimed" ON "peers" FOR EACH ROW
WHEN ((OLD."tax_id", OLD."tax_id_claimed") IS DISTINCT FROM (NEW."tax_id", NEW."tax_id_claimed"))
EXECUTE FUNCTION review_invoices('company_id');

CREATE TABLE "invitations" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "hash" TEXT COLLATE "C" NOT NULL,
    "name" TEXT,
    "expected_tax_id" TEXT,
    "replaces_peer_id" TEXT COLLATE "C",
    "vouching" TEXT NOT NULL DEFAULT 'none',
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "revoked_at" TIMESTAMPTZ(3),
    "used_by" TEXT COLLATE "C",
    "peer_id" TEXT COLLATE "C",
    "used_at" TIMESTAMPTZ(3),
    "wrong_tries" INTEGER NOT NULL DEFAULT 0,
    "wrong_tax_id" TEXT,

    CONSTRAINT "invitations_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "invitations_tenant_id_company_id_fkey" FOREIGN KEY ("tenant_id", "company_id")
        REFERENCES "companies"("tenant_id", "id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE UNIQUE INDEX "invitations_hash_key" ON "invitations"("hash");
CREATE INDEX "invitations_tenant_id_company_id_id_idx" ON "invitations"("tenant_id", "company_id", "id");
CREATE INDEX "invitations_expires_at_idx" ON "invitations"("expires_at");

CREATE TABLE "accepted_invitations" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "peer_id" TEXT COLLATE "C",
    "device_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT NOT NULL,
    "sealed_secret" BYTEA NOT NULL,
    "former_peer" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "refusal" TEXT,
    "refused_at" TIMESTAMPTZ(3),
    "dismissed" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "accepted_invitations_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "accepted_invitations_tenant_id_company_id_fkey" FOREIGN KEY ("tenant_id", "company_id")
        REFERENCES "companies"("tenant_id", "id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "accepted_invitations_peer_id_fkey" FOREIGN KEY ("peer_id")
        REFERENCES "peers"("id") ON DELETE SET NULL ON UPDATE CASCADE
);

CREATE UNIQUE INDEX "accepted_invitations_peer_id_key" ON "accepted_invitations"("peer_id");
CREATE INDEX "accepted_invitations_tenant_id_company_id_id_idx" ON "accepted_invitations"("tenant_id", "company_id", "id");

CREATE TABLE "introductions" (
    "introducer_id" TEXT COLLATE "C" NOT NULL,
    "device_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT,
    "tax_id" TEXT,
    "addresses" TEXT[],

    CONSTRAINT "introductions_pkey" PRIMARY KEY ("introducer_id", "device_id"),
    CONSTRAINT "introductions_introducer_id_fkey" FOREIGN KEY ("introducer_id")
        REFERENCES "peers"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "listed_content_types" (
    "company_id" TEXT COLLATE "C" NOT NULL,
    "content_type" TEXT COLLATE "C" NOT NULL,
    "peer_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "listed_content_types_pkey" PRIMARY KEY ("company_id", "content_type", "peer_id"),
    CONSTRAINT "listed_content_types_peer_id_fkey" FOREIGN KEY ("peer_id")
        REFERENCES "peers"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE INDEX "listed_content_types_peer_id_idx" ON "listed_content_types"("peer_id");

CREATE TABLE "party_lookups" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "peer_id" TEXT COLLATE "C" NOT NULL,
    "question" JSONB NOT NULL,
    "requested_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "is_taken" BOOLEAN NOT NULL DEFAULT false,
    "answer" JSONB,

    CONSTRAINT "party_lookups_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "party_lookups_peer_id_fkey" FOREIGN KEY ("peer_id")
        REFERENCES "peers"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE INDEX "party_lookups_peer_id_requested_at_idx" ON "party_lookups"("peer_id", "requested_at");
