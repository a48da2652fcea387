import { useState, type ReactNode } from 'react';
import { DEFAULT_AS2_OPTIONS } from '../../base/as2/options.js';
import type { ChannelFieldsProps, PeerBody } from '../peers/channels/channel.js';
import { as2 } from '../texts/as2-identity.js';
import { as2Peers, cipherNames, digestNames } from '../texts/as2-peers.js';
import { common } from '../texts/common.js';
import { Disclosure } from '../ui/disclosure.js';
import { Choice, Field, Select, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { CertificateField } from './certificate-field.js';
import { useAs2State } from './use-identity.js';
import { Weaknesses, type As2Settings } from './weaknesses.js';

/** Each has its label under the same name in `as2Peers`. */
const SWITCHES = [
  'sign',
  'encrypt',
  'signedAttributes',
  'signedMdn',
  'allowMissingMic',
  'allowUnsigned',
  'allowUnencrypted',
  'allowSha1',
  'allow3Des',
] as const;

const MENUS = {
  digest: { label: as2Peers.signature, options: digestNames },
  cipher: { label: as2Peers.encryption, options: cipherNames },
  compression: { label: as2Peers.compression, options: as2Peers.compressions },
  transferEncoding: { label: as2Peers.transferEncoding, options: as2Peers.transferEncodings },
  mdn: { label: as2Peers.mdn, options: as2Peers.mdnModes },
} satisfies { [Name in keyof As2Settings]?: { label: string; options: Record<As2Settings[Name] & string, string> } };

export function readAs2Fields(values: FormValues): PeerBody {
  const switches = SWITCHES.map((name) => [name, values.has(`as2.${name}`)] as const);
  const menus = Object.keys(MENUS).map((name) => [name, values.text(`as2.${name}`)] as const);

  return {
    as2: {
      id: values.text('as2.id'),
      url: values.text('as2.url'),
      certificate: values.textOrNull('as2.certificate'),
      nextCertificate: values.textOrNull('as2.nextCertificate'),
      mdnWaitSeconds: values.numberOrNull('as2.mdnWaitSeconds') ?? undefined,
      username: values.textOrNull('as2.username'),
      password: values.exact('as2.password') || undefined,
      ...Object.fromEntries<boolean | string>([...switches, ...menus]),
    },
  };
}

export function AddressFields({ companyId, peer }: ChannelFieldsProps): ReactNode {
  const isOff = useAs2State(companyId).data?.identity === null;
  const stored = peer?.as2;

  return (
    <>
      {isOff && (
        <Notice tone="warning" title={as2.isOff}>
          {as2.isOffHelp} {as2.switchOnWhere}
        </Notice>
      )}
      <TextField label={as2Peers.id} name="as2.id" defaultValue={stored?.id} spellCheck={false} required />
      <TextField
        label={as2Peers.url}
        name="as2.url"
        inputMode="url"
        placeholder="https://as2.partner.example/in"
        defaultValue={stored?.url}
        required
      />
      <CertificateField
        label={as2Peers.certificate}
        hint={as2Peers.certificateHint}
        name="as2.certificate"
        companyId={companyId}
        stored={stored?.certificates[0]}
      />
    </>
  );
}

export function SettingsFields({ companyId, peer }: ChannelFieldsProps): ReactNode {
  const stored = peer?.as2;
  const [chosen, setChosen] = useState<Pick<As2Settings, keyof typeof DEFAULT_AS2_OPTIONS>>(
    stored ?? DEFAULT_AS2_OPTIONS,
  );

  const checkbox = (name: (typeof SWITCHES)[number], hint?: string): ReactNode => (
    <Choice
      label={as2Peers[name]}
      hint={hint}
      name={`as2.${name}`}
      checked={chosen[name]}
      onChange={({ target }) => setChosen({ ...chosen, [name]: target.checked })}
    />
  );

  const menu = (name: keyof typeof MENUS): ReactNode => (
    <Field label={MENUS[name].label}>
      {(control) => (
        <Select
          {...control}
          name={`as2.${name}`}
          options={MENUS[name].options}
          value={chosen[name]}
          onChange={({ target }) => setChosen({ ...chosen, [name]: target.value })}
        />
      )}
    </Field>
  );

  return (
    <>
      <Disclosure label={as2Peers.secondCertificate} open={Boolean(stored?.nextCertificate)}>
        <CertificateField
          label={as2Peers.nextCertificate}
          hint={as2Peers.nextCertificateHint}
          name="as2.nextCertificate"
          companyId={companyId}
          stored={stored?.certificates[1]}
        />
      </Disclosure>
      <Disclosure label={common.advanced}>
        <h3>{as2Peers.sending}</h3>
        <div className="field-grid">
          {checkbox('sign')}
          {checkbox('encrypt')}
          {menu('digest')}
          {menu('cipher')}
          {menu('compression')}
          {menu('transferEncoding')}
          <TextField label={as2Peers.username} optional name="as2.username" defaultValue={stored?.username ?? ''} />
          <TextField
            label={as2Peers.password}
            hint={stored?.hasPassword ? as2Peers.passwordKept : undefined}
            optional
            name="as2.password"
            type="password"
            autoComplete="new-password"
          />
        </div>
        {checkbox('signedAttributes', as2Peers.signedAttributesHint)}

        <h3>{as2Peers.receipts}</h3>
        <div className="field-grid">
          {menu('mdn')}
          <TextField
            label={as2Peers.mdnWait}
            name="as2.mdnWaitSeconds"
            type="number"
            min={1}
            defaultValue={chosen.mdnWaitSeconds}
            required
          />
          {checkbox('signedMdn')}
          {checkbox('allowMissingMic')}
        </div>

        <h3>{as2Peers.receiving}</h3>
        <div className="field-grid">
          {checkbox('allowUnsigned')}
          {checkbox('allowUnencrypted')}
          {checkbox('allowSha1')}
          {checkbox('allow3Des')}
        </div>
      </Disclosure>
      <Weaknesses of={chosen} />
    </>
  );
}
