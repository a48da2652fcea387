import { readSettings } from '../../server/read-settings.js';
import type { Invocation } from '../invocation.js';

/** The gateway is loaded only once its settings have passed, so that a bad one is answered at once. */
export async function serveCommand({ args }: Invocation): Promise<number> {
  const settings = readSettings(args, process.env);

  return (await import('../../server/serve.js')).serve(settings);
}
