import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { normalizePath, type Plugin } from 'vite';

const SRC = normalizePath(fileURLToPath(new URL('../../src/', import.meta.url)));
const DIST = normalizePath(fileURLToPath(new URL('../../dist/', import.meta.url)));

/**
 * Gives a test the compiled file for each one that it imports from `src`. Node then loads the gateway by itself, which
 * spares Vite's transform and the getter that Vite puts in front of every imported name. The dashboard has no compiled
 * files, so its sources go through Vite as usual.
 */
export function useTheBuild(): Plugin {
  return {
    name: 'use-the-build',
    enforce: 'pre',

    config: () => ({ test: { server: { deps: { external: [new RegExp(`^${DIST.replace(/[^\w/]/g, '\\$&')}`)] } } } }),

    async resolveId(source, importer, options) {
      const resolved = await this.resolve(source, importer, options);
      if (!resolved?.id.startsWith(SRC)) return resolved;

      const compiled = DIST + resolved.id.slice(SRC.length).replace(/\.ts$/, '.js');

      return existsSync(compiled) ? compiled : resolved;
    },
  };
}
