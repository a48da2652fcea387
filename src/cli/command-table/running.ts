import type { Command } from '../invocation.js';
import { JSON_OUTPUT } from './flags.js';

export const RUNNING_COMMANDS: Command[] = [
  {
    name: 'serve',
    about: 'Run the gateway',
    takesSettings: true,
    load: async () => (await import('../commands/serve.js')).serveCommand,
  },
  {
    name: 'doctor',
    about: "Check the network, with the gateway's settings",
    flags: {
      peer: { value: 'ID', about: 'Also try to reach this peer, by its id, Device ID or e-mail address' },
      ...JSON_OUTPUT,
    },
    takesSettings: true,
    load: async () => (await import('../commands/doctor.js')).doctor,
  },
];
