import { useState, type ReactNode } from 'react';
import { factsOf } from '../api/field-faults.js';
import { TranslatedError } from '../api/problems.js';
import { mailConnection as texts } from '../texts/mail-connection.js';
import { textFor } from '../texts/say.js';
import { Field, Select, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';

type Protocol = 'smtp' | 'imap';
type Security = keyof typeof texts.securities;
type Login = keyof typeof texts.logins;

/** A connection as the API shows it. */
export interface MailConnection {
  host: string;
  port: number;
  security: Security;
  login: Login;
  username: string | null;
  tokenUrl: string | null;
  clientId: string | null;
  scope: string | null;
}

type Secrets = Partial<Record<'password' | 'clientSecret' | 'refreshToken', string>>;

const GMAIL = { login: 'password', tokenUrl: 'https://oauth2.googleapis.com/token' } as const;
const MICROSOFT = {
  login: 'oauth',
  tokenUrl: 'https://login.microsoftonline.com/TENANT/oauth2/v2.0/token',
  scope: 'https://outlook.office365.com/.default',
} as const;

const PRESETS: Record<Protocol, Record<string, Partial<MailConnection>>> = {
  smtp: {
    other: { port: 587, security: 'starttls' },
    gmail: { ...GMAIL, host: 'smtp.gmail.com', port: 465, security: 'tls' },
    microsoft: { ...MICROSOFT, host: 'smtp.office365.com', port: 587, security: 'starttls' },
  },
  imap: {
    other: { port: 993, security: 'tls' },
    gmail: { ...GMAIL, host: 'imap.gmail.com', port: 993, security: 'tls' },
    microsoft: { ...MICROSOFT, host: 'outlook.office365.com', port: 993, security: 'tls' },
  },
};

/** The inputs for a mail server or a mailbox. `saved` is the connection that is being edited. */
export function ConnectionFields({ protocol, saved }: { protocol: Protocol; saved?: MailConnection }): ReactNode {
  const presets = PRESETS[protocol];
  const savedProvider = Object.keys(presets).find((name) => presets[name]?.host === saved?.host) ?? 'other';
  const [provider, setProvider] = useState(savedProvider);
  const kept = provider === savedProvider ? saved : undefined;

  return (
    <>
      <Field label={texts.provider} hint={textFor(texts.providerHints, provider)}>
        {(control) => (
          <Select
            {...control}
            options={{ other: texts.otherProvider, gmail: 'Gmail', microsoft: 'Microsoft 365' }}
            value={provider}
            onChange={(event) => setProvider(event.target.value)}
          />
        )}
      </Field>
      <ServerFields
        key={provider}
        protocol={protocol}
        start={kept ?? presets[provider] ?? {}}
        savedLogin={kept?.login}
      />
    </>
  );
}

function ServerFields(props: { protocol: Protocol; start: Partial<MailConnection>; savedLogin?: Login }): ReactNode {
  const { protocol, start, savedLogin } = props;
  const [login, setLogin] = useState(start.login ?? 'password');

  const { password, oauth } = texts.logins;
  const keptHint = login === savedLogin ? texts.secretKept : undefined;
  const secret = { type: 'password', autoComplete: 'new-password', hint: keptHint };

  return (
    <>
      <TextField
        label={texts.host}
        name="host"
        placeholder={`${protocol}.firm.example`}
        defaultValue={start.host}
        required
      />
      <TextField label={texts.port} name="port" type="number" min={1} max={65_535} defaultValue={start.port} required />
      <Field label={texts.security}>
        {(control) => <Select {...control} name="security" options={texts.securities} defaultValue={start.security} />}
      </Field>
      <Field label={texts.login}>
        {(control) => (
          <Select
            {...control}
            name="login"
            options={protocol === 'smtp' ? texts.logins : { password, oauth }}
            value={login}
            onChange={(event) => setLogin(event.target.value as Login)}
          />
        )}
      </Field>
      {login !== 'none' && (
        <TextField
          label={texts.username}
          name="username"
          defaultValue={start.username ?? ''}
          {...(protocol === 'imap' ? { optional: true, hint: texts.usernameHint } : { required: true })}
        />
      )}
      {login === 'password' && <TextField label={texts.password} name="password" {...secret} required={!keptHint} />}
      {login === 'oauth' && (
        <>
          <TextField label={texts.tokenUrl} name="tokenUrl" type="url" defaultValue={start.tokenUrl ?? ''} required />
          <TextField label={texts.clientId} name="clientId" defaultValue={start.clientId ?? ''} required />
          <TextField label={texts.clientSecret} name="clientSecret" {...secret} />
          <TextField
            label={texts.refreshToken}
            name="refreshToken"
            {...secret}
            hint={keptHint ?? texts.refreshTokenHint}
            optional
          />
          <TextField label={texts.scope} name="scope" defaultValue={start.scope ?? ''} optional />
        </>
      )}
    </>
  );
}

/** A secret that was left empty is left out, so that the stored one stays. */
export function readConnection(values: FormValues): MailConnection & Secrets {
  return {
    host: values.text('host'),
    port: values.numberOrNull('port') ?? 0,
    security: values.text('security') as Security,
    login: values.text('login') as Login,
    username: values.textOrNull('username'),
    tokenUrl: values.textOrNull('tokenUrl'),
    clientId: values.textOrNull('clientId'),
    scope: values.textOrNull('scope'),
    password: values.exact('password') || undefined,
    clientSecret: values.text('clientSecret') || undefined,
    refreshToken: values.text('refreshToken') || undefined,
  };
}

/** For the `catch` of a call that saves a connection: says why the address guard has refused its host. */
export function explainRefusedHost(error: unknown): never {
  const { field, rule } = factsOf(error);

  throw field === 'host' && rule === 'not_allowed' ? new TranslatedError(texts.notPublic) : error;
}
