CREATE TABLE "mailboxes" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C",
    "address" TEXT NOT NULL,
    "connection" JSONB NOT NULL,
    "sealed_credentials" BYTEA,
    "folder" TEXT NOT NULL,
    "authserv_id" TEXT COLLATE "C",
    "since" TIMESTAMPTZ(3),
    "uid_validity" BIGINT,
    "last_uid" BIGINT NOT NULL DEFAULT 0,
    "status" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "mailboxes_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "mails" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "mailbox_id" TEXT COLLATE "C" NOT NULL,
    "owner_id" TEXT COLLATE "C" NOT NULL,
    "fingerprint" TEXT COLLATE "C" NOT NULL,
    "from_address" TEXT,
    "from_name" TEXT,
    "is_from_proved" BOOLEAN NOT NULL,
    "recipients" TEXT[],
    "subject" TEXT,
    "text" TEXT,
    "sent_at" TIMESTAMPTZ(3),
    "problem" JSONB,
    "dismissed_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "mails_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "mail_attachments" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "mail_id" TEXT COLLATE "C" NOT NULL,
    "index" INTEGER NOT NULL,
    "company_id" TEXT COLLATE "C",
    "state" TEXT NOT NULL,
    "document_id" TEXT COLLATE "C",
    "filename" TEXT,
    "content_type" TEXT NOT NULL,
    "size" INTEGER NOT NULL,
    "sha256" TEXT COLLATE "C" NOT NULL,
    "is_forwarded" BOOLEAN NOT NULL,
    "invoice" JSONB,

    CONSTRAINT "mail_attachments_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "mail_senders" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "address" TEXT NOT NULL,
    "decision" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "mail_senders_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "mail_sellers" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "address" TEXT NOT NULL,
    "tax_key" TEXT NOT NULL,

    CONSTRAINT "mail_sellers_pkey" PRIMARY KEY ("tenant_id","address","tax_key")
);

CREATE INDEX "mailboxes_tenant_id_id_idx" ON "mailboxes"("tenant_id", "id");

CREATE INDEX "mails_tenant_id_id_idx" ON "mails"("tenant_id", "id");

CREATE UNIQUE INDEX "mails_tenant_id_owner_id_fingerprint_key" ON "mails"("tenant_id", "owner_id", "fingerprint");

CREATE INDEX "mail_attachments_tenant_id_state_id_idx" ON "mail_attachments"("tenant_id", "state", "id");

CREATE UNIQUE INDEX "mail_attachments_mail_id_index_key" ON "mail_attachments"("mail_id", "index");

CREATE UNIQUE INDEX "mail_senders_company_id_address_key" ON "mail_senders"("company_id", "address");

ALTER TABLE "mailboxes" ADD CONSTRAINT "mailboxes_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "mail_senders" ADD CONSTRAINT "mail_senders_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;
