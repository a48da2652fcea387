// Replaces the compiled `valija serve` with a bundle of it: Node takes longer to find and link a thousand modules than to
// run them. Other commands, the library, child processes and worker threads load the modules in dist as they are.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig, normalizePath } from 'vite';

const DIST = fileURLToPath(new URL('../../dist', import.meta.url));

/** The way to a compiled module from any file of the bundle, since all are two folders below dist. */
const wayTo = (file) => `../../${normalizePath(path.relative(DIST, file))}`;

/** Modules find migrations, fonts and other programs from where they are, so each keeps the URL that it had. */
const keepLocations = {
  name: 'keep-locations',
  transform: {
    filter: { code: 'import.meta.url' },
    handler: (code, file) => ({
      code: code.replaceAll('import.meta.url', `new URL('${wayTo(file)}', import.meta.url).href`),
      map: null,
    }),
  },
};

/** The command line knows a `StartupError` by its class, so the bundle must not have a copy of that. */
const shareStartupError = {
  name: 'share-startup-error',
  enforce: 'pre',
  resolveId: {
    filter: { id: /\/startup-error\.js$/ },
    handler: () => ({ id: wayTo(path.join(DIST, 'base/startup-error.js')), external: true }),
  },
};

/**
 * Prisma imports its WebAssembly as a module of base64, whose source and value Node would keep for good. The bundle
 * reads that file instead. All WebAssembly starts with "AGFzbQ" in base64.
 */
const readPrismaWasm = {
  name: 'read-prisma-wasm',
  transform: {
    filter: { code: 'wasm-base64.mjs' },
    handler(code) {
      const text = "process.getBuiltinModule('fs').readFileSync(new URL(import.meta.resolve($1)), 'latin1')";
      const module = `{ wasm: /AGFzbQ[A-Za-z0-9+/=]+/.exec(${text})[0] }`;

      return { code: code.replace(/await import\(("[^"]+wasm-base64\.mjs")\)/, module), map: null };
    },
  },
};

export default defineConfig({
  root: DIST,
  plugins: [keepLocations, shareStartupError, readPrismaWasm],
  // Libraries stay in node_modules, where npm audits and updates them. TypeBox only builds schemas, in 370 modules.
  ssr: { noExternal: ['typebox'] },
  build: {
    ssr: true,
    outDir: DIST,
    emptyOutDir: false,
    target: 'esnext',
    sourcemap: true,
    license: { fileName: 'cli/bundle/LICENSES.md' },
    rolldownOptions: {
      input: {
        'cli/commands/serve': path.join(DIST, 'cli/commands/serve.js'),
        // For tests, which start the bundle with options that no setting reaches.
        'cli/bundle/read-settings': path.join(DIST, 'server/read-settings.js'),
      },
      makeAbsoluteExternalsRelative: false,
      output: {
        chunkFileNames: 'cli/bundle/[name].js',
        sourcemapExcludeSources: true,
        // Errors are named after their classes.
        keepNames: true,
        // V8 keeps a file's text in memory, at two bytes a character if any is beyond Latin-1.
        comments: false,
        charset: 'ascii',
      },
    },
  },
});
