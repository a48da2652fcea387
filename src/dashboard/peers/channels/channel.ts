import type { ReactNode } from 'react';
import type { Answer, Input, Peer } from '../../../client/index.js';
import type { FormValues } from '../../ui/form-values.js';

export type PeerBody = NonNullable<Input<'changePeer'>['body']>;

export interface ChannelFieldsProps {
  companyId: string;
  /** Undefined for a new peer. While its channel is being changed, it still has the old one. */
  peer?: Peer;
}

export interface TestWording {
  title: string;
  running: string;
  passed: string;
  /** What a passed test does not show. */
  passedHelp?: string;
  /** The steps that this channel names in its own way. */
  kinds?: Partial<Record<Answer<'testPeer'>['steps'][number]['kind'], string>>;
}

/** All that the peers' screens need to know of a channel. table.ts lists the channels. */
export interface ChannelScreens {
  /** Shown when the channel is chosen: what the partner needs for it. */
  help: string;
  /** The fields that say who the partner is. They come before its name. */
  AddressFields: (props: ChannelFieldsProps) => ReactNode;
  /** The channel's other fields, which come last. */
  SettingsFields: (props: ChannelFieldsProps) => ReactNode;
  /** Reads both groups of fields. */
  read: (values: FormValues) => PeerBody;
  /** The peer's address in a list. */
  Address: (props: { peer: Peer }) => ReactNode;
  /** Warnings at the top of the peer's page. */
  Notices?: (props: { peer: Peer }) => ReactNode;
  /** A card of full width, above the details. */
  TopCard?: (props: { peer: Peer }) => ReactNode;
  /** The channel's `Fact`s among the details on the peer's page. */
  Details: (props: { peer: Peer }) => ReactNode;
  /** A card beside those details. */
  SideCard?: (props: { peer: Peer }) => ReactNode;
  /** A card of full width, below the details. */
  BottomCard?: (props: { peer: Peer }) => ReactNode;
  test?: TestWording;
}
