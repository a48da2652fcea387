import type { StartChannel } from './channel.js';
import { startEmail } from './email/channel.js';
import { startZcatp2p } from './zcatp2p/channel.js';

/** Every channel, under the name that its peers have in `peers.channel`. */
export const CHANNELS: Record<string, StartChannel> = {
  zcatp2p: startZcatp2p,
  email: startEmail,
};
