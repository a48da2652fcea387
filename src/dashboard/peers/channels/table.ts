import type { Peer } from '../../../client/index.js';
import { AS2 } from './as2.js';
import type { ChannelScreens } from './channel.js';
import { EMAIL } from './email.js';
import { VALIJA } from './valija.js';

/** The channels that a peer can be given here, in the order in which they are offered. */
export const CHANNELS: Partial<Record<Peer['channel'], ChannelScreens>> = {
  zcatp2p: VALIJA,
  email: EMAIL,
  as2: AS2,
};

export const OFFERED_CHANNELS = Object.keys(CHANNELS) as Peer['channel'][];
