import type { ReactNode } from 'react';
import { LANGUAGES } from '../../../base/channels.js';
import type { Peer } from '../../../client/index.js';
import { language } from '../../preferences/language.js';
import { mailPeers } from '../../texts/channels.js';
import { Copyable } from '../../ui/copy.js';
import { Fact } from '../../ui/facts.js';
import { Field, Select, TextField } from '../../ui/fields.js';
import type { ChannelFieldsProps, ChannelScreens } from './channel.js';

export const EMAIL: ChannelScreens = {
  help: mailPeers.help,
  AddressFields,
  SettingsFields,
  read: (values) => ({
    email: values.text('email'),
    language: LANGUAGES.find((each) => each === values.text('language')) ?? null,
  }),
  Address: ({ peer }) => peer.email,
  Details,
  test: mailPeers.test,
};

function AddressFields({ peer }: ChannelFieldsProps): ReactNode {
  return (
    <TextField
      label={mailPeers.email}
      hint={mailPeers.emailHint}
      name="email"
      type="email"
      defaultValue={peer?.email ?? ''}
      required
    />
  );
}

/** A peer that is new to mail starts with the dashboard's language. */
function SettingsFields({ peer }: ChannelFieldsProps): ReactNode {
  const chosen = peer?.language ?? (peer?.channel === 'email' ? '' : language);
  const options = { ...(chosen === '' && { '': mailPeers.noLanguage }), ...mailPeers.languages };

  return (
    <Field label={mailPeers.language}>
      {(control) => <Select {...control} name="language" options={options} defaultValue={chosen} />}
    </Field>
  );
}

function Details({ peer }: { peer: Peer }): ReactNode {
  return (
    <>
      <Fact label={mailPeers.email} wide>
        {peer.email && <Copyable label={mailPeers.email}>{peer.email}</Copyable>}
      </Fact>
      <Fact label={mailPeers.language}>{peer.language && mailPeers.languages[peer.language]}</Fact>
    </>
  );
}
