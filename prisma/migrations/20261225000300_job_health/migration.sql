ALTER TABLE "workers" ADD COLUMN "jobs_trouble" JSONB;
