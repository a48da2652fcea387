ALTER TABLE "peers" ADD COLUMN "as2_expires_at" TIMESTAMPTZ(3), ADD COLUMN "sealed_as2_password" BYTEA;

CREATE TABLE "as2_identities" (
    "company_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "as2_id" TEXT COLLATE "C" NOT NULL,
    "url_token" TEXT COLLATE "C" NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "as2_identities_pkey" PRIMARY KEY ("company_id")
);

CREATE TABLE "as2_keys" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "certificate_pem" TEXT NOT NULL,
    "sealed_private_key" BYTEA NOT NULL,
    "signs" BOOLEAN NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "as2_keys_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "used_certificates" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "fingerprint" TEXT COLLATE "C" NOT NULL,
    "certificate_pem" TEXT NOT NULL,

    CONSTRAINT "used_certificates_pkey" PRIMARY KEY ("tenant_id","fingerprint")
);

CREATE TABLE "owed_mdns" (
    "peer_id" TEXT COLLATE "C" NOT NULL,
    "message_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "document_id" TEXT COLLATE "C",
    "url" TEXT NOT NULL,
    "headers" JSONB NOT NULL,
    "body" BYTEA NOT NULL,
    "failures" INTEGER NOT NULL DEFAULT 0,
    "due_at" TIMESTAMPTZ(3) NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "owed_mdns_pkey" PRIMARY KEY ("peer_id","message_id")
);

CREATE UNIQUE INDEX "as2_identities_url_token_key" ON "as2_identities"("url_token");

CREATE INDEX "as2_keys_company_id_idx" ON "as2_keys"("company_id");

CREATE INDEX "owed_mdns_due_at_idx" ON "owed_mdns"("due_at");

ALTER TABLE "as2_identities" ADD CONSTRAINT "as2_identities_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "as2_keys" ADD CONSTRAINT "as2_keys_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "owed_mdns" ADD CONSTRAINT "owed_mdns_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

CREATE INDEX "peers_as2_expires_at_idx" ON "peers"("as2_expires_at") WHERE (as2_expires_at IS NOT NULL);

ALTER TABLE "used_certificates" ADD CONSTRAINT "used_certificates_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "owed_mdns" ADD CONSTRAINT "owed_mdns_peer_id_fkey" FOREIGN KEY ("peer_id") REFERENCES "peers"("id") ON DELETE CASCADE ON UPDATE CASCADE;
