CREATE TABLE "mailboxes" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C",
    "address" TEXT NOT NULL,
    "connection" JSONB NOT NULL,
    "sealed_credentials" BYTEA,
    "folder" TEXT NOT NULL,
    "authserv_id" TEXT COLLATE "C",
    "since" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "uid_validity" BIGINT,
    "last_uid" BIGINT NOT NULL DEFAULT 0,
    "first_new_uid" BIGINT NOT NULL DEFAULT 0,
    "tries" INTEGER NOT NULL DEFAULT 0,
    "status" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "mailboxes_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "mails" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "mailbox_id" TEXT COLLATE "C" NOT NULL,
    "uid_validity" BIGINT NOT NULL,
    "uid" BIGINT NOT NULL,
    "is_wanted" BOOLEAN NOT NULL DEFAULT false,
    "owner_id" TEXT COLLATE "C" NOT NULL,
    "company_ids" TEXT[],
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
    "cause" TEXT,
    "body_id" TEXT COLLATE "C",
    "held_at" TIMESTAMPTZ(3),
    "document_id" TEXT COLLATE "C",
    "filename" TEXT NOT NULL,
    "content_type" TEXT NOT NULL,
    "size" INTEGER NOT NULL,
    "is_forwarded" BOOLEAN NOT NULL,
    "is_sale" BOOLEAN NOT NULL,
    "not_unpacked" JSONB,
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

CREATE INDEX "mail_attachments_mail_id_index_idx" ON "mail_attachments"("mail_id", "index");

CREATE INDEX "mails_wanted_idx" ON "mails"("mailbox_id") WHERE is_wanted;

CREATE INDEX "mails_problems_idx" ON "mails"("tenant_id", "id") WHERE ((problem IS NOT NULL) AND (dismissed_at IS NULL));

CREATE INDEX "mails_erasable_idx" ON "mails"("tenant_id", "created_at") WHERE (text IS NOT NULL);

CREATE INDEX "peers_tenant_id_email_idx" ON "peers"("tenant_id", "email") WHERE (email IS NOT NULL);

CREATE UNIQUE INDEX "mail_senders_company_id_address_key" ON "mail_senders"("company_id", "address");

ALTER TABLE "mailboxes" ADD CONSTRAINT "mailboxes_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "mail_senders" ADD CONSTRAINT "mail_senders_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;
