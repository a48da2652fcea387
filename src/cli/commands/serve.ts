import { readSettings } from '../../server/read-settings.js';
import type { Invocation } from '../invocation.js';

/** Imports the gateway only after the settings are validated, so that a bad setting is reported at once. */
export async function serveCommand({ args }: Invocation): Promise<number> {
  const settings = readSettings(args, process.env);

  return (await import('../../server/serve.js')).serve(settings);
}
