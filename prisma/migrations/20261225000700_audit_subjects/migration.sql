ALTER TABLE "audit_entries"
    ADD COLUMN "tenant_name" TEXT,
    ADD COLUMN "subject_type" TEXT,
    ADD COLUMN "subject_id" TEXT COLLATE "C",
    ADD COLUMN "subject_name" TEXT;

-- The stored entries get their subjects. Only the new columns are written.
ALTER TABLE "audit_entries" DISABLE TRIGGER "append_only";

-- A path is /v1/{collection}/{id}/… or /v1/companies/{id}/peers/{id}/…, and only an id has an underscore.
WITH identified AS MATERIALIZED (
    SELECT id, created_id, changes, coalesce(
        created_id,
        CASE
            WHEN path LIKE '/v1/companies/%/peers/%' THEN split_part(path, '/', 6)
            WHEN strpos(path, '_') > 0 THEN split_part(path, '/', 4)
            WHEN path LIKE '/v1/auth/%' THEN actor_id
            WHEN path = '/v1/tenant' THEN tenant_id
        END,
        changes ->> 'companyId'
    ) COLLATE "C" AS subject
    FROM audit_entries
),
-- `given` is the name that an entry's own request gave to its subject.
typed AS (
    SELECT identified.*, type, CASE
        WHEN type = 'webhook' THEN changes ->> 'url'
        WHEN type = 'user' THEN lower(trim(changes ->> 'email'))
        WHEN type = 'peer' THEN coalesce(changes ->> 'name', changes ->> 'deviceId')
        ELSE changes ->> 'name'
    END AS given
    FROM identified
    JOIN (VALUES
        ('ten', 'tenant'), ('com', 'company'), ('peer', 'peer'), ('pend', 'pending_peer'), ('wh', 'webhook'),
        ('key', 'api_key'), ('usr', 'user'), ('doc', 'document')
    ) AS kinds (prefix, type) ON prefix = split_part(subject, '_', 1)
),
-- A key or a user that is gone may still be named as the actor of other entries.
actors AS (
    SELECT actor_id, min(actor_name) AS actor_name FROM audit_entries WHERE actor_id IS NOT NULL GROUP BY actor_id
),
-- The name at the time is the last that was given before. Today's name will do only if no entry has ever changed it.
named AS (
    SELECT id, type, subject, coalesce(
        CASE WHEN created_id IS NOT NULL THEN given END,
        (max(ARRAY[id, given]) FILTER (WHERE given IS NOT NULL) OVER earlier)[2],
        CASE WHEN type = 'user' OR count(given) OVER (PARTITION BY subject) = 0 THEN coalesce(actor_name, CASE type
            WHEN 'tenant' THEN (SELECT name FROM tenants WHERE id = subject)
            WHEN 'company' THEN (SELECT name FROM companies WHERE id = subject)
            WHEN 'peer' THEN (SELECT coalesce(name, device_id) FROM peers WHERE id = subject)
            WHEN 'pending_peer' THEN (SELECT device_id FROM pending_peers WHERE id = subject)
            WHEN 'api_key' THEN (SELECT name FROM api_keys WHERE id = subject)
            WHEN 'user' THEN (SELECT email FROM users WHERE id = subject)
            WHEN 'document' THEN coalesce(
                (SELECT filename FROM documents WHERE id = subject),
                (SELECT facts ->> 'number' FROM invoices WHERE document_id = subject AND index = 0)
            )
        END) END
    ) AS name
    FROM typed LEFT JOIN actors ON actor_id = subject
    WINDOW earlier AS (PARTITION BY subject ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
)
UPDATE audit_entries
SET subject_type = type, subject_id = subject, subject_name = name,
    tenant_name = CASE WHEN actor_type = 'operator' THEN coalesce(
        CASE WHEN type = 'tenant' THEN name END,
        (SELECT tenants.name FROM tenants WHERE tenants.id = tenant_id)
    ) END
FROM named WHERE named.id = audit_entries.id;

ALTER TABLE "audit_entries" ENABLE TRIGGER "append_only";

CREATE OR REPLACE FUNCTION "keep_audit_entries"() RETURNS TRIGGER LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' AND OLD.actor_type <> 'operator'
        AND EXISTS (SELECT FROM tenants WHERE id = OLD.tenant_id AND deleted_at IS NOT NULL) THEN
        RETURN OLD;
    END IF;
    RAISE EXCEPTION 'the audit log is append-only';
END
$$;
