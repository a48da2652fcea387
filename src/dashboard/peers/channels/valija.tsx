import type { ReactNode } from 'react';
import { ShortDeviceId } from '../../companies/short-device-id.js';
import { useCompany } from '../../companies/use-companies.js';
import { LedgerCard } from '../../ledger/ledger-card.js';
import { TrustCard } from '../../pairing/trust-card.js';
import { common } from '../../texts/common.js';
import { peers } from '../../texts/peers.js';
import { Disclosure } from '../../ui/disclosure.js';
import { Choice, TextArea, TextField } from '../../ui/fields.js';
import type { FormValues } from '../../ui/form-values.js';
import { DeviceIdField } from '../device-id-field.js';
import type { ChannelFieldsProps, ChannelScreens, PeerBody } from './channel.js';
import { Connection, Details } from './valija-facts.js';

const KILOBYTE = 1000;

/** The channel `zcatp2p`, which users know by the product's name. */
export const VALIJA: ChannelScreens = {
  help: peers.addHelp,
  AddressFields,
  SettingsFields,
  read,
  Address: ({ peer }) => <ShortDeviceId deviceId={peer.deviceId} />,
  TopCard: LedgerCard,
  Details,
  SideCard: Connection,
  BottomCard: TrustCard,
};

function read(values: FormValues): PeerBody {
  // People often have only "host:port", so add the scheme for them.
  const addresses = values.list('addresses').map((each) => (/^dynamic$|:\/\//.test(each) ? each : `tcp://${each}`));

  return {
    deviceId: values.text('deviceId') || undefined,
    addresses: addresses.length > 0 ? addresses : ['dynamic'],
    allowedNetworks: values.list('allowedNetworks'),
    sharedKey: values.has('removesSharedKey') ? null : values.text('sharedKey') || undefined,
    sendBytesPerSecond: values.numberOrNull('sendBytesPerSecond', KILOBYTE),
    receiveBytesPerSecond: values.numberOrNull('receiveBytesPerSecond', KILOBYTE),
    compression: values.has('compression'),
  };
}

/** A peer's Device ID never changes. */
function AddressFields({ companyId, peer }: ChannelFieldsProps): ReactNode {
  const company = useCompany(companyId).data;

  return !peer?.deviceId && <DeviceIdField ownDeviceId={company?.deviceId} />;
}

function SettingsFields({ peer }: ChannelFieldsProps): ReactNode {
  const addresses = peer?.addresses.join('\n') ?? '';

  const rateField = (name: 'sendBytesPerSecond' | 'receiveBytesPerSecond', label: string): ReactNode => (
    <TextField
      label={`${label} (kB/s)`}
      name={name}
      type="number"
      min={1}
      step="any"
      placeholder={common.noLimit}
      defaultValue={peer?.[name] ? peer[name] / KILOBYTE : ''}
    />
  );

  return (
    <>
      <TextArea
        label={peers.addresses}
        hint={peers.addressesHint}
        optional
        name="addresses"
        className="input mono"
        placeholder="tcp://partner.example:22000"
        defaultValue={addresses === 'dynamic' ? '' : addresses}
        spellCheck={false}
      />
      <Disclosure label={common.advanced}>
        <TextField
          label={peers.allowedNetworks}
          hint={peers.allowedNetworksHint}
          name="allowedNetworks"
          defaultValue={peer?.allowedNetworks.join(', ')}
        />
        <TextField
          label={peers.sharedKey}
          hint={peer?.hasSharedKey ? peers.sharedKeyKept : peers.sharedKeyHint}
          name="sharedKey"
        />
        {peer?.hasSharedKey && <Choice label={peers.removeSharedKey} name="removesSharedKey" />}
        <div className="field-grid">
          {rateField('sendBytesPerSecond', peers.sendLimit)}
          {rateField('receiveBytesPerSecond', peers.receiveLimit)}
        </div>
        <Choice label={peers.compression} name="compression" defaultChecked={peer?.compression ?? true} />
      </Disclosure>
    </>
  );
}
