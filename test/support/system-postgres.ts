import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';

const DEBIAN = '/usr/lib/postgresql';

/** The oldest Postgres that Debian installed and Valija supports, unless TEST_POSTGRES_PREFIX names another. */
export const SYSTEM_POSTGRES: string | undefined =
  process.env.TEST_POSTGRES_PREFIX ??
  (existsSync(DEBIAN) ? readdirSync(DEBIAN) : [])
    .filter((major) => Number(major) >= 15)
    .sort()
    .map((major) => path.join(DEBIAN, major))
    .find((prefix) => existsSync(path.join(prefix, 'bin/postgres')));
