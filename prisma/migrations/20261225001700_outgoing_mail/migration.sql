CREATE TABLE "mail_servers" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "from_address" TEXT NOT NULL,
    "connection" JSONB NOT NULL,
    "sealed_credentials" BYTEA,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "mail_servers_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "mail_rates" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "sent" INTEGER NOT NULL,
    "resets_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "mail_rates_pkey" PRIMARY KEY ("tenant_id")
);

CREATE UNIQUE INDEX "mail_servers_tenant_id_company_id_key" ON "mail_servers"("tenant_id", "company_id");

ALTER TABLE "mail_servers" ADD CONSTRAINT "mail_servers_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "mail_rates" ADD CONSTRAINT "mail_rates_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "user_links" ADD COLUMN "requested" BOOLEAN NOT NULL DEFAULT false;

DROP INDEX "user_links_user_id_key";

CREATE UNIQUE INDEX "user_links_issued_key" ON "user_links"("user_id") WHERE (NOT requested);

CREATE INDEX "user_links_user_id_idx" ON "user_links"("user_id");
