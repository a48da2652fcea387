import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { TaxIdField } from '../companies/tax-id-field.js';
import { channels, mailPeers } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { claims } from '../texts/pairing/claims.js';
import { peers } from '../texts/peers.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Segments } from '../ui/segments.js';
import type { ChannelFieldsProps, PeerBody } from './channels/channel.js';
import { CHANNELS } from './channels/table.js';

type Channel = Peer['channel'];

export type Party = Pick<Peer, 'name' | 'taxId'>;

export function readPeerFields(channel: Channel, values: FormValues): PeerBody {
  return {
    name: values.textOrNull('name'),
    taxId: values.textOrNull('taxId'),
    email: values.textOrNull('email'),
    ...CHANNELS[channel]?.read(values),
  };
}

interface PeerFieldsProps extends ChannelFieldsProps {
  channel: Channel;
  /** What a new peer's name and tax id start as. */
  party?: Party;
  nameHint?: string;
  taxIdHint?: string;
  /** For a pending peer, whose address is known. */
  withoutAddress?: true;
}

export function PeerFields(props: PeerFieldsProps): ReactNode {
  const { channel, companyId, peer, party, nameHint, withoutAddress } = props;
  const { taxIdHint = peer?.taxIdClaimed ? claims.fieldHint : peers.taxIdHint } = props;
  const { AddressFields, SettingsFields } = CHANNELS[channel] ?? {};
  const known = peer ?? party;

  return (
    <>
      {AddressFields && !withoutAddress && <AddressFields companyId={companyId} peer={peer} />}
      <div className="field-grid">
        <TextField label={common.name} hint={nameHint} name="name" defaultValue={known?.name ?? ''} maxLength={200} />
        <TaxIdField of={known} peersOf={companyId} hint={taxIdHint} />
      </div>
      {channel !== 'email' && (
        <TextField
          label={mailPeers.knownEmail}
          hint={mailPeers.knownEmailHint}
          optional
          name="email"
          type="email"
          defaultValue={peer?.email ?? ''}
        />
      )}
      {SettingsFields && <SettingsFields companyId={companyId} peer={peer} />}
    </>
  );
}

interface ChannelChoiceProps {
  among: Channel[];
  value: Channel;
  onChange: (channel: Channel) => void;
}

export function ChannelChoice({ among, value, onChange }: ChannelChoiceProps): ReactNode {
  const options = among.map((channel) => ({ value: channel, label: channels.names[channel] }));

  return (
    <div className="stack-tight">
      <div className="row">
        <Segments label={channels.channel} value={value} options={options} onChange={onChange} />
      </div>
      <small aria-live="polite">{CHANNELS[value]?.help}</small>
    </div>
  );
}
