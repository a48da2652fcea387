import { Certificates, Details, Notices } from '../../as2/peer-facts.js';
import { AddressFields, readAs2Fields, SettingsFields } from '../../as2/peer-fields.js';
import { as2Peers } from '../../texts/as2-peers.js';
import type { ChannelScreens } from './channel.js';

export const AS2: ChannelScreens = {
  help: as2Peers.help,
  AddressFields,
  SettingsFields,
  read: readAs2Fields,
  Address: ({ peer }) => peer.as2?.id,
  Notices,
  Details,
  SideCard: Certificates,
  test: as2Peers.test,
};
