ALTER TABLE "user_links" ADD COLUMN "resets_owner" BOOLEAN NOT NULL DEFAULT false;
