import type { ReactNode } from 'react';
import { common } from '../texts/common.js';
import { providerForm as texts } from '../texts/sign-in/provider.js';
import { Disclosure } from '../ui/disclosure.js';
import { Choice, TextArea, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import type { DirectoryProduct, OpenIdProduct } from './products.js';
import type { Provider, ProviderFields } from './saving.js';

const AS_TYPED = { spellCheck: false, autoCapitalize: 'off' };
const NEEDED = { ...AS_TYPED, required: true };

/** What has been typed of the settings that decide where the secret is sent. */
export type Server = Partial<{ issuer: string; url: string; startTls: boolean; certificate: string | null }>;

interface FieldsProps<Product, Saved> {
  product: Product;
  saved: Saved | undefined;
  onServer: (changes: Server) => void;
  /** The secret's field. */
  children: ReactNode;
}

export function firstIssuer({ issuer }: OpenIdProduct, saved: Provider['oidc'] | undefined): string {
  return 'value' in issuer ? issuer.value : (saved?.issuer ?? '');
}

export function OpenIdFields({
  product,
  saved,
  onServer,
  children,
}: FieldsProps<OpenIdProduct, Provider['oidc']>): ReactNode {
  const { issuer, groupsClaim, hints } = product;

  return (
    <>
      <TextField
        {...NEEDED}
        label={texts.issuer}
        hint={texts.issuerHints[hints]}
        name="oidc.issuer"
        inputMode="url"
        placeholder={'example' in issuer ? issuer.example : undefined}
        defaultValue={firstIssuer(product, saved)}
        onChange={({ target }) => onServer({ issuer: target.value })}
      />
      <TextField {...NEEDED} label={texts.clientId} name="oidc.clientId" defaultValue={saved?.clientId} />
      {children}
      <TextField
        {...NEEDED}
        label={texts.groupsClaim}
        hint={texts.claimHints[hints]}
        name="oidc.groupsClaim"
        defaultValue={saved?.groupsClaim ?? groupsClaim}
      />
      <Disclosure label={common.advanced}>
        <TextField
          {...AS_TYPED}
          label={texts.scopes}
          hint={texts.scopesHint}
          optional
          name="oidc.scopes"
          defaultValue={saved?.scopes.join(' ')}
        />
      </Disclosure>
    </>
  );
}

export function LdapFields({
  product,
  saved,
  onServer,
  children,
}: FieldsProps<DirectoryProduct, Provider['ldap']>): ReactNode {
  const exemplified = (name: keyof DirectoryProduct['examples']): object => ({
    ...NEEDED,
    name: `ldap.${name}`,
    hint: texts[`${name}Hint`],
    placeholder: product.examples[name],
    defaultValue: saved?.[name],
  });

  return (
    <>
      <TextField {...exemplified('url')} label={texts.url} onChange={({ target }) => onServer({ url: target.value })} />
      <TextField {...exemplified('bindDn')} label={texts.bindDn} />
      {children}
      <TextField {...exemplified('baseDn')} label={texts.baseDn} />
      <TextArea
        {...AS_TYPED}
        label={texts.certificate}
        hint={texts.certificateHint}
        optional
        name="ldap.certificate"
        placeholder="-----BEGIN CERTIFICATE-----"
        defaultValue={saved?.certificate ?? ''}
        onChange={({ target }) => onServer({ certificate: target.value })}
      />
      <Disclosure label={common.advanced}>
        <TextField
          {...AS_TYPED}
          label={texts.loginAttribute}
          hint={texts.loginAttributeHint}
          optional
          name="ldap.loginAttribute"
          defaultValue={saved?.loginAttribute ?? ''}
        />
        <Choice
          label={texts.startTls}
          name="ldap.startTls"
          defaultChecked={saved?.startTls ?? true}
          onChange={({ target }) => onServer({ startTls: target.checked })}
        />
      </Disclosure>
    </>
  );
}

export function readConnection(values: FormValues): Pick<ProviderFields, 'oidc' | 'ldap'> {
  if (values.has('oidc.issuer')) {
    const oidc = {
      issuer: values.text('oidc.issuer'),
      clientId: values.text('oidc.clientId'),
      groupsClaim: values.text('oidc.groupsClaim'),
      scopes: values.list('oidc.scopes'),
    };

    return { oidc, ldap: undefined };
  }

  const ldap = {
    url: values.text('ldap.url'),
    startTls: values.has('ldap.startTls'),
    certificate: values.textOrNull('ldap.certificate'),
    bindDn: values.text('ldap.bindDn'),
    baseDn: values.text('ldap.baseDn'),
    loginAttribute: values.textOrNull('ldap.loginAttribute'),
  };

  return { ldap, oidc: undefined };
}

/** Equal for settings that name the same server. It allows for the spellings that the gateway evens out. */
export function serverKey({ issuer, url = '', startTls, certificate }: Server): string {
  const normal = (address: string): string =>
    (URL.canParse(address) ? new URL(address).href : address).replace(/\/$/, '');

  return issuer === undefined
    ? [normal(url.trim().toLowerCase()), startTls, certificate?.replace(/\s/g, '') ?? ''].join(' ')
    : normal(issuer.trim().replace(/\/\.well-known\/openid-configuration$/, ''));
}
