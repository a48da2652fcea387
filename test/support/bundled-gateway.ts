import { existsSync } from 'node:fs';
import { symlink, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import lockfile from 'proper-lockfile';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** How the global set-up tells the test processes where to keep the bundle. */
export const BUNDLE_VARIABLE = 'TEST_BUNDLE_DIRECTORY';

/** These load files of their own at run time, or Valija reaches into them. */
const UNBUNDLED = ['@fastify/swagger-ui', 'libxml2-wasm', 'lz4-napi', 'msgpackr-extract', 'pg-native', 'postgres'];

const LOCK_OPTIONS = { realpath: false, stale: 240_000, retries: { retries: 1200, factor: 1, minTimeout: 200 } };

let bundling: Promise<string> | undefined;

/**
 * The build's server, with its libraries, in a few files. Node takes longer to find and link 1,500 modules than to run
 * them. Resolves to a directory that stands in for `dist/server`, or to nothing outside vitest.
 */
export function bundledServer(): Promise<string> | undefined {
  const parent = process.env[BUNDLE_VARIABLE];

  return parent === undefined ? undefined : (bundling ??= bundleOnce(parent));
}

async function bundleOnce(parent: string): Promise<string> {
  const directory = path.join(parent, 'server');
  const manifest = path.join(directory, 'package.json');

  // The first test process to come bundles, and the others wait. The manifest is written last.
  const unlock = await lockfile.lock(directory, LOCK_OPTIONS);

  try {
    if (!existsSync(manifest)) {
      await bundleInto(directory);
      await symlink(path.join(ROOT, 'node_modules'), path.join(directory, 'node_modules'), 'junction');
      await writeFile(manifest, '{ "type": "module" }');
    }
  } finally {
    await unlock();
  }

  return directory;
}

async function bundleInto(outDir: string): Promise<void> {
  const { build } = await import('vite');

  await build({
    root: ROOT,
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true, external: UNBUNDLED, resolve: { conditions: ['node'] } },
    resolve: { mainFields: ['main'] },
    plugins: [
      {
        name: 'keep-locations',
        transform: { filter: { code: /import\.meta\.url|__dirname/ }, handler: keepLocation },
      },
    ],
    build: {
      ssr: true,
      outDir,
      target: 'esnext',
      rolldownOptions: {
        input: ['dist/server/serve.js', 'dist/server/read-settings.js'].map((file) => path.join(ROOT, file)),
      },
    },
  });
}

/** Modules find migrations, fonts and other programs from where they are, so each keeps the location that it had. */
function keepLocation(code: string, file: string): string {
  return code
    .replaceAll('import.meta.url', JSON.stringify(pathToFileURL(file).href))
    .replace(/(?<!['".]|(?:const|let|var) )\b__dirname\b/g, () => JSON.stringify(path.dirname(file)));
}
