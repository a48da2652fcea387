// Generates the Prisma client, compiles src into dist, and bundles `valija serve` and the dashboard. It uses no network.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a tool's script with this Node, because the shims in node_modules/.bin need a shell on Windows. */
function run(script, parameters, environment = {}) {
  const result = spawnSync(process.execPath, [path.join(root, 'node_modules', script), ...parameters], {
    cwd: root,
    env: { ...process.env, ...environment },
    encoding: 'utf8',
  });
  if (result.error) throw result.error;
  if (result.status === 0) return;

  console.error(`${result.stdout}${result.stderr}\nThe build failed in: ${script} ${parameters.join(' ')}`);
  process.exit(result.status ?? 1);
}

run('prisma/build/index.js', ['generate', '--schema', 'prisma/schema.prisma', '--no-hints'], {
  CHECKPOINT_DISABLE: '1',
  // Generating does not use the schema engine, yet Prisma downloads it unless this names a file that exists.
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
});

// tsc leaves the output of a deleted source file behind.
rmSync(path.join(root, 'dist'), { recursive: true, force: true });
run('typescript-7/bin/tsc', ['-p', 'tsconfig.build.json']);

// The fonts of an invoice's PDF. Their package has 20 MB of other weights and formats, which an installation is spared.
for (const file of ['TTF/SourceSans3-Regular.ttf', 'TTF/SourceSans3-Semibold.ttf', 'LICENSE.md']) {
  const copy = path.join(root, 'dist/invoice/paper/fonts', path.basename(file));

  cpSync(path.join(root, 'node_modules/source-sans', file), copy);
}

// These three files make dist/client the package `valija-client`, which can so be packed from any installation.
const { version, license } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
const clientManifest = {
  name: 'valija-client',
  version,
  description: 'A client for the HTTP API and the webhooks of a Valija gateway',
  license,
  type: 'module',
  engines: { node: '>=20' },
  sideEffects: false,
  main: './index.js',
  types: './index.d.ts',
  exports: { '.': { types: './index.d.ts', default: './index.js' }, './package.json': './package.json' },
};

writeFileSync(path.join(root, 'dist/client/package.json'), `${JSON.stringify(clientManifest, null, 2)}\n`);
for (const file of ['LICENSE', 'src/client/README.md'])
  cpSync(path.join(root, file), path.join(root, 'dist/client', path.basename(file)));

run('vite/bin/vite.js', ['build', 'src/cli']);

// Under a test runner NODE_ENV is "test", for which Vite would bundle React's development build.
run('vite/bin/vite.js', ['build', 'src/dashboard'], { NODE_ENV: 'production' });

chmodSync(path.join(root, 'dist/cli/main.js'), 0o755);
