import { startAs2 } from './as2/channel.js';
import { openAs2Endpoint } from './as2/endpoint.js';
import type { OpenEndpoint, StartChannel } from './channel.js';
import { startEmail } from './email/channel.js';
import { startZcatp2p } from './zcatp2p/channel.js';

/** Every channel, under the name that its peers have in `peers.channel`. */
export const CHANNELS: Record<string, StartChannel> = {
  zcatp2p: startZcatp2p,
  email: startEmail,
  as2: startAs2,
};

/** Of the channels whose peers call over HTTP. Every process that serves the API serves these too. */
export const ENDPOINTS: OpenEndpoint[] = [openAs2Endpoint];
