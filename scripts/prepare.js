// Makes a checkout ready to run: installs and builds, each only when needed. It compares contents, because a clone or
// a copy changes every file's time. The syntax is kept old enough for an unsupported Node to reach the version check.
import { spawnSync } from 'child_process';
import { createHash } from 'crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'fs';
import path from 'path';
import { fileURLToPath } from 'url';
import { nodeVersionProblem } from './node-version.js';

const root = fileURLToPath(new URL('..', import.meta.url));

const BUILD_INPUTS = [
  'src',
  'LICENSE',
  'prisma/schema.prisma',
  'scripts/build.js',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'tsconfig.build.json',
];
const GENERATED_CLIENT = path.join(root, 'src/store/generated');
const BUILD_STAMP = path.join(root, 'dist/.sources-sha256');

function readJson(file) {
  return JSON.parse(readFileSync(path.join(root, file), 'utf8'));
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Sends all output to standard error, so that standard output carries only that of the command being prepared for. */
function run(description, command, parameters, options) {
  console.error(`${description}...`);

  const result = spawnSync(command, parameters, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (result.status !== 0) fail(`${description} failed${result.error ? `: ${result.error.message}` : '.'}`);
}

function checkNodeVersion() {
  const problem = nodeVersionProblem(process.versions.node, readJson('package.json').engines.node);

  if (problem !== undefined) fail(problem);
}

/** npm writes node_modules/.package-lock.json last, so an interrupted installation does not count. */
function isInstalled() {
  if (!existsSync(path.join(root, 'node_modules/.package-lock.json'))) return false;

  const wanted = readJson('package-lock.json').packages;
  const installed = readJson('node_modules/.package-lock.json').packages;

  const matches = ([location, entry]) => {
    const found = installed[location];

    // Most optional packages are binaries for other platforms.
    if (found === undefined) return location === '' || entry.optional === true;

    return (
      found.version === entry.version && found.integrity === entry.integrity && existsSync(path.join(root, location))
    );
  };

  return Object.entries(wanted).every(matches) && Object.keys(installed).every((location) => location in wanted);
}

function install() {
  const parameters = ['ci', '--include=dev', '--include=optional', '--no-audit', '--no-fund'];

  // Prisma's install script would download its schema engine, which neither the build nor the gateway uses.
  const env = { ...process.env, CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };

  // On Windows npm is a batch file, which only a shell can run.
  run('Installing dependencies', `npm ${parameters.join(' ')}`, [], { env, shell: true });
}

function listFiles(location) {
  if (location === GENERATED_CLIENT || !existsSync(location)) return [];
  if (!statSync(location).isDirectory()) return [location];

  return readdirSync(location)
    .sort()
    .flatMap((name) => listFiles(path.join(location, name)));
}

function hashSources() {
  const hash = createHash('sha256');

  for (const file of BUILD_INPUTS.flatMap((input) => listFiles(path.join(root, input)))) {
    const contents = readFileSync(file);
    hash.update(`${path.relative(root, file)}\0${contents.length}\0`).update(contents);
  }

  return hash.digest('hex');
}

function isBuilt(sources) {
  const entryPoints = ['dist/cli/main.js', 'dist/dashboard/index.html'].map((file) => path.join(root, file));
  const outputs = [BUILD_STAMP, GENERATED_CLIENT, ...entryPoints];

  return outputs.every((output) => existsSync(output)) && readFileSync(BUILD_STAMP, 'utf8') === sources;
}

checkNodeVersion();

if (!isInstalled()) install();

const sources = hashSources();
if (!isBuilt(sources)) {
  run('Building', process.execPath, [path.join(root, 'scripts/build.js')]);
  writeFileSync(BUILD_STAMP, sources);
}
