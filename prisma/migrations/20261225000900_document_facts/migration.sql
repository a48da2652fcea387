ALTER TABLE "documents" ADD COLUMN "sent_by" TEXT COLLATE "C", ADD COLUMN "dismissed_at" TIMESTAMPTZ(3);

CREATE INDEX "documents_sent_by_user_idx" ON "documents"("sent_by", "status", "position") WHERE (sent_by >= 'usr_'::text);
CREATE INDEX "documents_dismissed_idx" ON "documents"("tenant_id", "status", "position") WHERE (dismissed_at IS NOT NULL);
CREATE INDEX "documents_held_idx" ON "documents"("tenant_id", "status", "position") WHERE legal_hold;

ALTER TABLE "tenants" ADD COLUMN "refused_bytes" INTEGER, ADD COLUMN "refused_at" TIMESTAMPTZ(3);

CREATE TABLE "former_names" (
    "id" TEXT COLLATE "C" NOT NULL,
    "tenant_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT NOT NULL,

    CONSTRAINT "former_names_pkey" PRIMARY KEY ("id")
);

ALTER TABLE "former_names" ADD CONSTRAINT "former_names_tenant_id_fkey"
FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Its argument is the column that holds the name.
CREATE FUNCTION keep_name() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO former_names (id, tenant_id, name)
    SELECT OLD.id, tenants.id, former FROM tenants, jsonb_extract_path_text(to_jsonb(OLD), TG_ARGV[0]) AS former
    WHERE tenants.id = OLD.tenant_id AND deleted_at IS NULL AND former IS NOT NULL
    ON CONFLICT DO NOTHING;

    RETURN NULL;
END
$$;

CREATE TRIGGER "keep_name" AFTER DELETE ON "peers" FOR EACH ROW EXECUTE FUNCTION keep_name('name');
CREATE TRIGGER "keep_name" AFTER DELETE ON "api_keys" FOR EACH ROW EXECUTE FUNCTION keep_name('name');
CREATE TRIGGER "keep_name" AFTER DELETE ON "users" FOR EACH ROW EXECUTE FUNCTION keep_name('email');

-- The audit log still knows the names of the peers that were removed under release 0.1.0.
INSERT INTO "former_names"
SELECT "subject_id", "tenants"."id", "subject_name" FROM "audit_entries" JOIN "tenants" ON "tenants"."id" = "tenant_id"
WHERE "action" = 'deletePeer' AND "subject_id" IS NOT NULL AND "subject_name" !~ '^([A-Z2-7]{7}-){7}[A-Z2-7]{7}$'
ON CONFLICT DO NOTHING;
