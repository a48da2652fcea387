ALTER TABLE "tenants" ADD COLUMN "requires_two_step" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "sign_in_providers" (
    "id" TEXT NOT NULL,
    "tenant_id" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "enabled" BOOLEAN NOT NULL,
    "settings" JSONB NOT NULL,
    "sealed_secret" BYTEA NOT NULL,
    "rules" JSONB NOT NULL,
    "trouble" JSONB,
    "trouble_since" TIMESTAMPTZ(3),

    CONSTRAINT "sign_in_providers_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "identities" (
    "id" TEXT NOT NULL,
    "tenant_id" TEXT NOT NULL,
    "provider_id" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "groups" TEXT[],
    "confirmed_at" TIMESTAMPTZ(3) NOT NULL,
    "asked_at" TIMESTAMPTZ(3) NOT NULL,
    "ended" TEXT,
    "sealed_refresh_token" BYTEA,

    CONSTRAINT "identities_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "two_steps" (
    "id" TEXT NOT NULL,
    "tenant_id" TEXT NOT NULL,
    "sealed_secret" BYTEA NOT NULL,
    "last_period" INTEGER NOT NULL,
    "recovery_hashes" TEXT[],

    CONSTRAINT "two_steps_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "sign_in_providers_tenant_id_key" ON "sign_in_providers"("tenant_id");

CREATE UNIQUE INDEX "identities_provider_id_subject_key" ON "identities"("provider_id", "subject");

ALTER TABLE "sign_in_providers" ADD CONSTRAINT "sign_in_providers_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "identities" ADD CONSTRAINT "identities_id_fkey" FOREIGN KEY ("id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "identities" ADD CONSTRAINT "identities_provider_id_fkey" FOREIGN KEY ("provider_id") REFERENCES "sign_in_providers"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "two_steps" ADD CONSTRAINT "two_steps_id_fkey" FOREIGN KEY ("id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;
