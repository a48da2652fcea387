import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { expect, test } from 'vitest';

const GATEWAY = new URL('../../dist/cli/bundle/serve.js', import.meta.url);

/** Each costs every gateway time and memory. Import any other with `await import`, where it is first needed. */
const LOADED_AT_START = `
  @fastify/busboy @fastify/static @fastify/swagger @fastify/swagger-ui @noble/ciphers @noble/hashes @prisma/adapter-pg
  @prisma/client ajv big.js bullmq content-disposition cookie csv-parse csv-stringify env-paths fast-json-stringify fastify
  iconv-lite ipaddr.js lz4-napi pg pino postal-mime postgres prom-client yauzl yazl
`;

function librariesOf(file: URL): string[] {
  const specifiers = readFileSync(file, 'utf8').match(/(?<=^import (.* from )?")[^"]+/gm) ?? [];

  return specifiers
    .filter((specifier) => !isBuiltin(specifier))
    .flatMap((specifier) =>
      specifier.startsWith('.')
        ? librariesOf(new URL(specifier, file))
        : specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/'),
    );
}

test('the start loads only the libraries that are listed for it', () => {
  expect(new Set(librariesOf(GATEWAY))).toEqual(new Set(LOADED_AT_START.trim().split(/\s+/)));
});
