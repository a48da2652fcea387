import { readSettings } from '../../server/read-settings.js';
import type { Invocation } from '../invocation.js';

/** Imports the gateway only after the settings are validated, so that a bad setting is reported at once. */
export async function serveCommand({ args }: Invocation): Promise<number> {
  const settings = readSettings(args, process.env);
  const { serve } = await withNavigator(() => import('../../server/serve.js'));

  return serve(settings);
}

/** Node 20 has no `navigator`. Without one, `pg` tells where it runs by making a `Response`, which loads all of fetch. */
async function withNavigator<Module>(load: () => Promise<Module>): Promise<Module> {
  if ('navigator' in globalThis) return load();

  Object.assign(globalThis, { navigator: { userAgent: 'Node.js/20' } });

  return load().finally(() => Reflect.deleteProperty(globalThis, 'navigator'));
}
