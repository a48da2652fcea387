ALTER TABLE "webhooks" ALTER COLUMN "previous_secret_expires_at" TYPE TIMESTAMPTZ(3)[]
USING array_remove(ARRAY["previous_secret_expires_at"], NULL);

ALTER TABLE "webhooks" RENAME COLUMN "previous_secret_expires_at" TO "previous_secrets_expire_at";
