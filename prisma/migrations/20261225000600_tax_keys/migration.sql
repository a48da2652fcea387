-- Release 0.1.0 took the first two letters of some national ids for a country, and kept Greece and the United Kingdom
-- under two prefixes each. These functions follow src/base/tax-id.ts, for the ids that it now reads differently.
CREATE FUNCTION whole_national_id(tax_id TEXT) RETURNS TEXT LANGUAGE sql IMMUTABLE AS $$
    SELECT plain FROM regexp_replace(upper(tax_id COLLATE "C"), '[^A-Z0-9]', '', 'g') AS plain
    WHERE plain ~ '^[A-Z]{6}[0-9L-V]{2}[A-Z][0-9L-V]{2}[A-Z][0-9L-V]{3}[A-Z]$'
        OR plain ~ '^[A-Z]{3,4}[0-9]{2}(0[1-9]|1[0-2])[0-3][0-9](?![0-9]{3})[A-Z0-9]{3}$'
$$;

CREATE FUNCTION prefix_country(prefix TEXT) RETURNS TEXT LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE prefix WHEN 'EL' THEN 'GR' WHEN 'XI' THEN 'GB' WHEN 'UK' THEN 'GB' ELSE prefix END
$$;

UPDATE "companies" SET "tax_key" = whole_national_id("tax_id") WHERE whole_national_id("tax_id") <> "tax_key";
UPDATE "peers" SET "tax_key" = whole_national_id("tax_id") WHERE whole_national_id("tax_id") <> "tax_key";

UPDATE "invoices" SET "seller_country" = prefix_country("seller_country"), "buyer_country" = prefix_country("buyer_country")
WHERE "seller_country" IN ('EL', 'XI', 'UK') OR "buyer_country" IN ('EL', 'XI', 'UK');

UPDATE "invoices" SET "buyer_tax_key" = whole_national_id("facts" ->> 'buyerTaxId'), "buyer_country" = NULL
WHERE whole_national_id("facts" ->> 'buyerTaxId') <> "buyer_tax_key";

-- The identity is the hash that `identityOf` in src/queue/documents/invoice-rows.ts makes.
UPDATE "invoices"
SET "seller_tax_key" = whole_national_id("facts" ->> 'sellerTaxId'), "seller_country" = NULL,
    "identity" = CASE WHEN "identity" IS NOT NULL THEN left(encode(sha256(convert_to('[' || concat_ws(',',
        ("facts" ->> 'kind' = 'cancellation')::text,
        to_json(whole_national_id("facts" ->> 'sellerTaxId')),
        coalesce(to_json(upper("facts" ->> 'series')), 'null'),
        to_json(upper("facts" ->> 'number')),
        coalesce(to_json("facts" ->> 'issueDate'), 'null')
    ) || ']', 'UTF8')), 'base64'), 22) END
WHERE whole_national_id("facts" ->> 'sellerTaxId') <> "seller_tax_key";

-- These sellers were wrongly said not to be the peer that sent the invoice.
UPDATE "invoices" SET "peer_tax_id" = NULL
FROM (
    SELECT "document_id", "index", regexp_replace(upper("peer_tax_id"), '[^A-Z0-9]', '', 'g') AS "peer" FROM "invoices"
    WHERE "peer_tax_id" IS NOT NULL
) AS "warned"
WHERE ("invoices"."document_id", "invoices"."index") = ("warned"."document_id", "warned"."index") AND (
    "peer" = "seller_tax_key"
    OR substr("peer", 3) = "seller_tax_key" AND whole_national_id("peer") IS NULL AND CASE
        WHEN "seller_country" IS NULL THEN whole_national_id("seller_tax_key") IS NOT NULL
        ELSE prefix_country(left("peer", 2)) = "seller_country"
    END
);

DROP FUNCTION whole_national_id, prefix_country;
