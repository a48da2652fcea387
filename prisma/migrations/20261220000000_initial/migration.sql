CREATE EXTENSION IF NOT EXISTS pg_trgm;

-- CACHE must stay 1: a cached value could be smaller than one that another connection has committed.
CREATE SEQUENCE "positions" CACHE 1;

-- The same form as src/store/ids.ts: milliseconds, then 80 random bits.
CREATE FUNCTION "new_id"(prefix TEXT) RETURNS TEXT LANGUAGE sql VOLATILE AS $$
    SELECT prefix || '_' || lpad(to_hex((date_part('epoch', clock_timestamp()) * 1000)::bigint), 12, '0')
        || encode(substring(uuid_send(gen_random_uuid()) FROM 10), 'hex')
        || encode(substring(uuid_send(gen_random_uuid()) FOR 3), 'hex')
$$;

-- Hands a large body over to its document, or fails the commit if the chunks have been cleared away meanwhile.
CREATE FUNCTION "finish_upload"(id TEXT) RETURNS BOOLEAN LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM uploads WHERE document_id = id;
    IF NOT FOUND THEN
        RAISE EXCEPTION 'the upload of % has expired', id;
    END IF;
    RETURN true;
END
$$;

-- Identifiers use the "C" collation, so that they compare as bytes whatever the database's locale.

CREATE TABLE "deployment" (
    "singleton" BOOLEAN NOT NULL DEFAULT true,
    "id" TEXT COLLATE "C" NOT NULL,
    "master_key_check" BYTEA NOT NULL,
    "public_url" TEXT NOT NULL DEFAULT '',
    "sending_paused" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "deployment_pkey" PRIMARY KEY ("singleton")
);

CREATE TABLE "tenants" (
    "id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT NOT NULL,
    "retention_days" INTEGER,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "suspended" BOOLEAN NOT NULL DEFAULT false,
    "requests_per_second" INTEGER,
    "max_backlog" INTEGER,
    "max_storage_bytes" BIGINT,
    "deleted_at" TIMESTAMPTZ(3),

    CONSTRAINT "tenants_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "api_keys" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT NOT NULL,
    "hash" TEXT COLLATE "C" NOT NULL,
    "prefix" TEXT NOT NULL,
    "scopes" TEXT[] NOT NULL,
    "company_id" TEXT COLLATE "C",
    "expires_at" TIMESTAMPTZ(3),
    "last_used_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "companies" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT NOT NULL,
    "tax_id" TEXT COLLATE "C",
    "tax_key" TEXT COLLATE "C",
    "device_id" TEXT COLLATE "C" NOT NULL,
    "certificate_pem" TEXT NOT NULL,
    "sealed_private_key" BYTEA NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "port" INTEGER,
    "retired_at" TIMESTAMPTZ(3),

    CONSTRAINT "companies_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "peers" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "device_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT,
    "tax_id" TEXT COLLATE "C",
    "tax_key" TEXT COLLATE "C",
    "addresses" TEXT[] NOT NULL,
    "paused" BOOLEAN NOT NULL DEFAULT false,
    "allowed_networks" TEXT[] NOT NULL,
    "compression" BOOLEAN NOT NULL DEFAULT true,
    "sealed_shared_key" BYTEA,
    "send_bytes_per_second" INTEGER,
    "receive_bytes_per_second" INTEGER,
    "revision" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "peers_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "pending_peers" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "device_id" TEXT COLLATE "C" NOT NULL,
    "declared_name" TEXT,
    "remote_address" TEXT,
    "ignored" BOOLEAN NOT NULL DEFAULT false,
    "first_seen_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "last_seen_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "pending_peers_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "peer_certificates" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "device_id" TEXT COLLATE "C" NOT NULL,
    "certificate_pem" TEXT NOT NULL,

    CONSTRAINT "peer_certificates_pkey" PRIMARY KEY ("tenant_id","device_id")
);

CREATE TABLE "webhooks" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C",
    "url" TEXT NOT NULL,
    "event_types" TEXT[] NOT NULL,
    "content_types" TEXT[] NOT NULL,
    "ordered" BOOLEAN NOT NULL DEFAULT false,
    "sealed_secret" BYTEA NOT NULL,
    "sealed_previous_secret" BYTEA,
    "previous_secret_expires_at" TIMESTAMPTZ(3),
    "sealed_headers" BYTEA,
    "disabled_reason" TEXT,
    "health" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "webhooks_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "documents" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "peer_id" TEXT COLLATE "C" NOT NULL,
    "peer_device_id" TEXT COLLATE "C" NOT NULL,
    "position" BIGINT NOT NULL,
    "status" TEXT COLLATE "C" NOT NULL,
    "content_type" TEXT NOT NULL,
    "filename" TEXT,
    "size" INTEGER NOT NULL,
    "sha256" TEXT COLLATE "C" NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "lane_position" BIGINT,
    "ttl_seconds" INTEGER,
    "expires_at" TIMESTAMPTZ(3),
    "may_have_arrived" BOOLEAN NOT NULL DEFAULT false,
    "delivered_at" TIMESTAMPTZ(3),
    "receipt_stored_at" TIMESTAMPTZ(3),
    "receipt_signature" BYTEA,
    "last_error" JSONB,
    "sender_document_id" TEXT COLLATE "C",
    "duplicate_of" TEXT COLLATE "C",
    "reply_to" TEXT COLLATE "C",
    "no_invoice_reason" JSONB,
    "legal_hold" BOOLEAN NOT NULL DEFAULT false,
    "body_erased_at" TIMESTAMPTZ(3),

    CONSTRAINT "documents_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "invoices" (
    "document_id" TEXT COLLATE "C" NOT NULL,
    "index" INTEGER NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "position" BIGINT NOT NULL,
    "inbound" BOOLEAN NOT NULL,
    "facts" JSON NOT NULL,
    "number" TEXT NOT NULL,
    "parties" TEXT NOT NULL,
    "issue_date" DATE,
    "total" DECIMAL(30,10),
    "seller_tax_key" TEXT,
    "seller_country" TEXT,
    "buyer_tax_key" TEXT,
    "buyer_country" TEXT,
    "identity" TEXT COLLATE "C",
    "duplicate_of" TEXT COLLATE "C",
    "peer_tax_id" TEXT COLLATE "C",
    "status" TEXT COLLATE "C" NOT NULL DEFAULT 'pending',
    "status_reason" TEXT,
    "paid_on" DATE,
    "status_at" TIMESTAMPTZ(3),

    CONSTRAINT "invoices_pkey" PRIMARY KEY ("document_id","index")
);

CREATE TABLE "invoice_status_changes" (
    "status_document_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "document_id" TEXT COLLATE "C" NOT NULL,
    "index" INTEGER NOT NULL,
    "status" TEXT COLLATE "C" NOT NULL,
    "reason" TEXT,
    "paid_on" DATE,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "invoice_status_changes_pkey" PRIMARY KEY ("status_document_id")
);

CREATE TABLE "document_search" (
    "document_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "position" BIGINT NOT NULL,
    "text" TEXT NOT NULL,
    "parties" TEXT[] NOT NULL,

    CONSTRAINT "document_search_pkey" PRIMARY KEY ("document_id")
);

CREATE TABLE "parties" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "text" TEXT NOT NULL,
    "position" BIGINT NOT NULL,

    CONSTRAINT "parties_pkey" PRIMARY KEY ("tenant_id","text","position")
);

CREATE TABLE "body_chunks" (
    "document_id" TEXT COLLATE "C" NOT NULL,
    "index" INTEGER NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "compressed" BOOLEAN NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "body_chunks_pkey" PRIMARY KEY ("document_id","index")
);

CREATE TABLE "uploads" (
    "document_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "touched_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "uploads_pkey" PRIMARY KEY ("document_id")
);

CREATE TABLE "idempotency_keys" (
    "company_id" TEXT COLLATE "C" NOT NULL,
    "key" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "document_id" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "idempotency_keys_pkey" PRIMARY KEY ("company_id","key")
);

CREATE TABLE "duplicate_keys" (
    "sender_document_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "sender_device_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "document_id" TEXT COLLATE "C" NOT NULL,
    "sha256" TEXT COLLATE "C" NOT NULL,
    "size" INTEGER NOT NULL,
    "stored_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "duplicate_keys_pkey" PRIMARY KEY ("sender_document_id","company_id","sender_device_id")
);

CREATE TABLE "workers" (
    "id" TEXT COLLATE "C" NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "network" JSONB,

    CONSTRAINT "workers_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "lanes" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "kind" TEXT NOT NULL,
    "owner" TEXT COLLATE "C",
    "epoch" INTEGER NOT NULL DEFAULT 0,
    "sent_through" BIGINT NOT NULL DEFAULT 0,
    "failures" INTEGER NOT NULL DEFAULT 0,
    "retry_at" TIMESTAMPTZ(3),
    "reconnect_at" TIMESTAMPTZ(3),
    "last_error" JSONB,
    "session_started_at" TIMESTAMPTZ(3),
    "waiting_since" TIMESTAMPTZ(3),
    "unreachable_raised" BOOLEAN NOT NULL DEFAULT false,
    "session_rank" INTEGER NOT NULL DEFAULT 0,
    "transport" TEXT,
    "remote_address" TEXT,
    "last_seen_at" TIMESTAMPTZ(3),
    "bytes_sent" BIGINT NOT NULL DEFAULT 0,
    "bytes_received" BIGINT NOT NULL DEFAULT 0,

    CONSTRAINT "lanes_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "outbox" (
    "lane_id" TEXT COLLATE "C" NOT NULL,
    "position" BIGINT NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "document_id" TEXT COLLATE "C" NOT NULL,
    "size" INTEGER NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "outbox_pkey" PRIMARY KEY ("lane_id","position")
);

CREATE TABLE "inbox" (
    "peer_id" TEXT COLLATE "C" NOT NULL,
    "position" BIGINT NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "document_id" TEXT COLLATE "C" NOT NULL,
    "stored_at" TIMESTAMPTZ(3) NOT NULL,
    "worth_reading" BOOLEAN NOT NULL,

    CONSTRAINT "inbox_pkey" PRIMARY KEY ("peer_id","position")
);

CREATE TABLE "attempts" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "lane_id" TEXT COLLATE "C" NOT NULL,
    "document_id" TEXT COLLATE "C",
    "outcome" TEXT NOT NULL,
    "error" JSONB,
    "at" TIMESTAMPTZ(6) NOT NULL,

    CONSTRAINT "attempts_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "events" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "position" BIGINT NOT NULL,
    "company_id" TEXT COLLATE "C",
    "type" TEXT NOT NULL,
    "document_id" TEXT COLLATE "C",
    "details" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "events_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "webhook_calls" (
    "lane_id" TEXT COLLATE "C" NOT NULL,
    "due_at" TIMESTAMPTZ(3) NOT NULL,
    "position" BIGINT NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "event_id" TEXT COLLATE "C" NOT NULL,
    "failures" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "webhook_calls_pkey" PRIMARY KEY ("lane_id","due_at","position")
);

CREATE TABLE "webhook_attempts" (
    "webhook_id" TEXT COLLATE "C" NOT NULL,
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "event_id" TEXT COLLATE "C" NOT NULL,
    "document_id" TEXT COLLATE "C",
    "outcome" TEXT NOT NULL,
    "status_code" INTEGER,
    "error" TEXT,
    "response" TEXT,
    "next_attempt_at" TIMESTAMPTZ(3),
    "duration_ms" INTEGER NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "webhook_attempts_pkey" PRIMARY KEY ("webhook_id","id")
);

CREATE TABLE "presences" (
    "company_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "worker_id" TEXT COLLATE "C" NOT NULL,
    "status" JSONB,

    CONSTRAINT "presences_pkey" PRIMARY KEY ("company_id")
);

CREATE TABLE "device_addresses" (
    "device_id" TEXT COLLATE "C" NOT NULL,
    "source" TEXT NOT NULL,
    "address" TEXT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "dialled_at" TIMESTAMPTZ(3),
    "dial_error" TEXT,
    "failures" INTEGER NOT NULL DEFAULT 0,
    "retry_at" TIMESTAMPTZ(3),

    CONSTRAINT "device_addresses_pkey" PRIMARY KEY ("device_id","source","address")
);

CREATE TABLE "device_lookups" (
    "device_id" TEXT COLLATE "C" NOT NULL,
    "look_up_after" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "device_lookups_pkey" PRIMARY KEY ("device_id")
);

CREATE TABLE "connection_tests" (
    "peer_id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "requested_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "worker_id" TEXT COLLATE "C",
    "steps" JSONB,

    CONSTRAINT "connection_tests_pkey" PRIMARY KEY ("peer_id")
);

CREATE TABLE "tally_changes" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "position" BIGINT NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "queued" BIGINT NOT NULL DEFAULT 0,
    "failed" BIGINT NOT NULL DEFAULT 0,
    "bytes" BIGINT NOT NULL DEFAULT 0,
    "sent" BIGINT NOT NULL DEFAULT 0,
    "received" BIGINT NOT NULL DEFAULT 0,
    "delivered" BIGINT NOT NULL DEFAULT 0,
    "failures" BIGINT NOT NULL DEFAULT 0,
    "within_second" BIGINT NOT NULL DEFAULT 0,
    "within_minute" BIGINT NOT NULL DEFAULT 0,
    "within_hour" BIGINT NOT NULL DEFAULT 0,
    "within_day" BIGINT NOT NULL DEFAULT 0,
    "delivery_ms" BIGINT NOT NULL DEFAULT 0,

    CONSTRAINT "tally_changes_pkey" PRIMARY KEY ("tenant_id","position")
);

CREATE TABLE "tallies" (
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "company_id" TEXT COLLATE "C" NOT NULL,
    "hour" TIMESTAMPTZ(0) NOT NULL,
    "queued" BIGINT NOT NULL DEFAULT 0,
    "failed" BIGINT NOT NULL DEFAULT 0,
    "bytes" BIGINT NOT NULL DEFAULT 0,
    "sent" BIGINT NOT NULL DEFAULT 0,
    "received" BIGINT NOT NULL DEFAULT 0,
    "delivered" BIGINT NOT NULL DEFAULT 0,
    "failures" BIGINT NOT NULL DEFAULT 0,
    "within_second" BIGINT NOT NULL DEFAULT 0,
    "within_minute" BIGINT NOT NULL DEFAULT 0,
    "within_hour" BIGINT NOT NULL DEFAULT 0,
    "within_day" BIGINT NOT NULL DEFAULT 0,
    "delivery_ms" BIGINT NOT NULL DEFAULT 0,

    CONSTRAINT "tallies_pkey" PRIMARY KEY ("tenant_id","company_id","hour")
);

CREATE TABLE "users" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "email" TEXT NOT NULL,
    "name" TEXT,
    "role" TEXT NOT NULL,
    "company_ids" TEXT[] NOT NULL,
    "password_hash" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "users_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "user_links" (
    "hash" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "user_id" TEXT COLLATE "C",
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "user_links_pkey" PRIMARY KEY ("hash")
);

CREATE TABLE "sign_ins" (
    "hash" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "user_id" TEXT COLLATE "C" NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sign_ins_pkey" PRIMARY KEY ("hash")
);

CREATE TABLE "sign_in_throttles" (
    "key" TEXT COLLATE "C" NOT NULL,
    "attempts" INTEGER NOT NULL,
    "resets_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sign_in_throttles_pkey" PRIMARY KEY ("key")
);

CREATE TABLE "audit_entries" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C",
    "actor_type" TEXT NOT NULL,
    "actor_id" TEXT COLLATE "C",
    "actor_name" TEXT,
    "action" TEXT NOT NULL,
    "path" TEXT NOT NULL,
    "created_id" TEXT COLLATE "C",
    "changes" JSONB,
    "ip" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "audit_entries_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "api_keys_hash_key" ON "api_keys"("hash");

CREATE INDEX "api_keys_tenant_id_id_idx" ON "api_keys"("tenant_id", "id");

CREATE UNIQUE INDEX "companies_port_key" ON "companies"("port");

CREATE INDEX "companies_tenant_id_tax_key_idx" ON "companies"("tenant_id", "tax_key");

CREATE UNIQUE INDEX "companies_tenant_id_id_key" ON "companies"("tenant_id", "id");

CREATE UNIQUE INDEX "companies_active_device_id_key" ON "companies"("device_id") WHERE (retired_at IS NULL);

CREATE INDEX "peers_company_id_tax_key_idx" ON "peers"("company_id", "tax_key");

CREATE INDEX "peers_device_id_idx" ON "peers"("device_id");

CREATE UNIQUE INDEX "peers_company_id_device_id_key" ON "peers"("company_id", "device_id");

CREATE INDEX "pending_peers_tenant_id_id_idx" ON "pending_peers"("tenant_id", "id");

CREATE UNIQUE INDEX "pending_peers_company_id_device_id_key" ON "pending_peers"("company_id", "device_id");

CREATE INDEX "webhooks_tenant_id_company_id_idx" ON "webhooks"("tenant_id", "company_id");

CREATE INDEX "documents_tenant_id_status_position_idx" ON "documents"("tenant_id", "status", "position");

CREATE INDEX "documents_company_id_status_position_idx" ON "documents"("company_id", "status", "position");

CREATE INDEX "documents_peer_device_id_status_position_idx" ON "documents"("peer_device_id", "status", "position");

CREATE INDEX "documents_reply_to_status_position_idx" ON "documents"("reply_to", "status", "position") WHERE (reply_to IS NOT NULL);

CREATE INDEX "documents_plain_sha256_idx" ON "documents"("company_id", "sha256", "position") WHERE ((status = 'received'::text) AND (sender_document_id IS NULL));

CREATE INDEX "documents_erasable_idx" ON "documents"("tenant_id", "created_at") WHERE ((body_erased_at IS NULL) AND (NOT legal_hold) AND ((status = 'delivered'::text) OR (status = 'received'::text)));

CREATE INDEX "invoices_tenant_id_position_idx" ON "invoices"("tenant_id", "position");

CREATE INDEX "invoices_company_id_identity_position_idx" ON "invoices"("company_id", "identity", "position");

CREATE INDEX "invoices_tenant_id_issue_date_position_idx" ON "invoices"("tenant_id", "issue_date", "position");

CREATE INDEX "invoices_tenant_id_total_idx" ON "invoices"("tenant_id", "total");

CREATE INDEX "invoices_tenant_id_status_position_idx" ON "invoices"("tenant_id", "status", "position") WHERE (status <> 'pending'::text);

CREATE INDEX "invoice_status_changes_document_id_at_idx" ON "invoice_status_changes"("document_id", "at");

CREATE INDEX "document_search_tenant_id_position_idx" ON "document_search"("tenant_id", "position");

CREATE INDEX "document_search_text_parties_idx" ON "document_search" USING GIN ("text" gin_trgm_ops, "parties");

CREATE INDEX "parties_text_idx" ON "parties" USING GIN ("text" gin_trgm_ops);

CREATE INDEX "lanes_tenant_id_idx" ON "lanes"("tenant_id");

CREATE INDEX "outbox_expires_at_idx" ON "outbox"("expires_at");

CREATE INDEX "attempts_lane_id_document_id_at_idx" ON "attempts"("lane_id", "document_id", "at");

CREATE INDEX "attempts_document_id_idx" ON "attempts"("document_id") WHERE (document_id IS NOT NULL);

CREATE INDEX "events_company_id_position_idx" ON "events"("company_id", "position");

CREATE UNIQUE INDEX "events_tenant_id_position_key" ON "events"("tenant_id", "position");

CREATE INDEX "webhook_attempts_document_id_idx" ON "webhook_attempts"("document_id") WHERE (document_id IS NOT NULL);

CREATE UNIQUE INDEX "presences_tenant_id_company_id_key" ON "presences"("tenant_id", "company_id");

CREATE INDEX "users_tenant_id_id_idx" ON "users"("tenant_id", "id");

CREATE UNIQUE INDEX "users_email_tenant_id_key" ON "users"("email", "tenant_id");

CREATE UNIQUE INDEX "user_links_user_id_key" ON "user_links"("user_id");

CREATE INDEX "sign_ins_user_id_idx" ON "sign_ins"("user_id");

CREATE INDEX "audit_entries_tenant_id_id_idx" ON "audit_entries"("tenant_id", "id");

ALTER TABLE "api_keys" ADD CONSTRAINT "api_keys_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "companies" ADD CONSTRAINT "companies_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "peers" ADD CONSTRAINT "peers_tenant_id_company_id_fkey" FOREIGN KEY ("tenant_id", "company_id") REFERENCES "companies"("tenant_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "pending_peers" ADD CONSTRAINT "pending_peers_tenant_id_company_id_fkey" FOREIGN KEY ("tenant_id", "company_id") REFERENCES "companies"("tenant_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "peer_certificates" ADD CONSTRAINT "peer_certificates_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_tenant_id_company_id_fkey" FOREIGN KEY ("tenant_id", "company_id") REFERENCES "companies"("tenant_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "lanes" ADD CONSTRAINT "lanes_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "presences" ADD CONSTRAINT "presences_tenant_id_company_id_fkey" FOREIGN KEY ("tenant_id", "company_id") REFERENCES "companies"("tenant_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "users" ADD CONSTRAINT "users_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "user_links" ADD CONSTRAINT "user_links_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "user_links" ADD CONSTRAINT "user_links_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "sign_ins" ADD CONSTRAINT "sign_ins_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "deployment" ADD CONSTRAINT "deployment_singleton_check" CHECK ("singleton");

CREATE FUNCTION "keep_audit_entries"() RETURNS TRIGGER LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' AND EXISTS (SELECT FROM tenants WHERE id = OLD.tenant_id AND deleted_at IS NOT NULL) THEN
        RETURN OLD;
    END IF;
    RAISE EXCEPTION 'the audit log is append-only';
END
$$;

CREATE TRIGGER "append_only" BEFORE UPDATE OR DELETE ON "audit_entries"
    FOR EACH ROW EXECUTE FUNCTION "keep_audit_entries"();

-- Bodies arrive compressed, and a small one is read faster from its own row than from the TOAST table.
ALTER TABLE "body_chunks" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;
ALTER TABLE "body_chunks" SET (toast_tuple_target = 8160);

-- A table is analysed each time it has grown by a tenth, which sorts a sample of each column. No plan depends on these.
ALTER TABLE "documents"
    ALTER COLUMN "content_type" SET STATISTICS 0,
    ALTER COLUMN "filename" SET STATISTICS 0,
    ALTER COLUMN "size" SET STATISTICS 0,
    ALTER COLUMN "sha256" SET STATISTICS 0,
    ALTER COLUMN "lane_position" SET STATISTICS 0,
    ALTER COLUMN "expires_at" SET STATISTICS 0,
    ALTER COLUMN "receipt_stored_at" SET STATISTICS 0,
    ALTER COLUMN "receipt_signature" SET STATISTICS 0,
    ALTER COLUMN "no_invoice_reason" SET STATISTICS 0;
ALTER TABLE "invoices"
    ALTER COLUMN "identity" SET STATISTICS 0;
ALTER TABLE "body_chunks"
    ALTER COLUMN "bytes" SET STATISTICS 0;
ALTER TABLE "idempotency_keys"
    ALTER COLUMN "key" SET STATISTICS 0,
    ALTER COLUMN "document_id" SET STATISTICS 0;
ALTER TABLE "duplicate_keys"
    ALTER COLUMN "document_id" SET STATISTICS 0,
    ALTER COLUMN "sha256" SET STATISTICS 0,
    ALTER COLUMN "stored_at" SET STATISTICS 0;
ALTER TABLE "webhook_attempts"
    ALTER COLUMN "duration_ms" SET STATISTICS 0;

-- Queue tables turn over completely: vacuum them by dead rows, not by share, and never lock them to truncate.
ALTER TABLE "outbox" SET (
    autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000, autovacuum_vacuum_cost_delay = 0,
    vacuum_truncate = false
);
ALTER TABLE "inbox" SET (
    autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000, autovacuum_vacuum_cost_delay = 0,
    vacuum_truncate = false
);
ALTER TABLE "webhook_calls" SET (
    autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000, autovacuum_vacuum_cost_delay = 0,
    vacuum_truncate = false
);
ALTER TABLE "lanes" SET (
    autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000, autovacuum_vacuum_cost_delay = 0,
    vacuum_truncate = false
);
ALTER TABLE "tally_changes" SET (
    autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000, autovacuum_vacuum_cost_delay = 0,
    vacuum_truncate = false
);
