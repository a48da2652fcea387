import type { ReactNode } from 'react';
import type { Input, Peer } from '../../client/index.js';
import { TaxIdField } from '../companies/tax-id-field.js';
import { common } from '../texts/common.js';
import { peers } from '../texts/peers.js';
import { Disclosure } from '../ui/disclosure.js';
import { Choice, TextArea, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';

const KILOBYTE = 1000;

export function readPeerFields(values: FormValues): NonNullable<Input<'changePeer'>['body']> {
  // People often have only "host:port", so add the scheme for them.
  const addresses = values.list('addresses').map((each) => (/^dynamic$|:\/\//.test(each) ? each : `tcp://${each}`));

  return {
    name: values.textOrNull('name'),
    taxId: values.textOrNull('taxId'),
    addresses: addresses.length > 0 ? addresses : ['dynamic'],
    allowedNetworks: values.list('allowedNetworks'),
    sharedKey: values.has('removesSharedKey') ? null : values.text('sharedKey') || undefined,
    sendBytesPerSecond: values.numberOrNull('sendBytesPerSecond', KILOBYTE),
    receiveBytesPerSecond: values.numberOrNull('receiveBytesPerSecond', KILOBYTE),
    compression: values.has('compression'),
  };
}

export function PeerFields(props: { companyId: string; peer?: Peer; nameHint?: string }): ReactNode {
  const { companyId, peer, nameHint } = props;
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
      <div className="field-grid">
        <TextField label={common.name} hint={nameHint} name="name" defaultValue={peer?.name ?? ''} maxLength={200} />
        <TaxIdField of={peer} peersOf={companyId} hint={peers.taxIdHint} />
      </div>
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
