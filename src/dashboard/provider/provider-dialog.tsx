import { useState, type ReactNode } from 'react';
import { useValija } from '../api/connection.js';
import { common } from '../texts/common.js';
import { provider, providerForm as texts } from '../texts/sign-in/provider.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice, Field, NameField, Select, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Address } from './address.js';
import { firstIssuer, LdapFields, OpenIdFields, readConnection, serverKey, type Server } from './connection-fields.js';
import { nameOf, productOf, PRODUCTS, type ProductId } from './products.js';
import { changeProvider, type Provider, type Settings } from './saving.js';
import { WhoLosesAccess } from './switch-dialogs.js';

const PRODUCT_LABELS = Object.entries(PRODUCTS).map(([id, { label }]): [string, string] => [id, label]);

/** Sets a provider up, or edits its details. Whether it is on stays as it is. */
export function ProviderDialog({ settings }: { settings: Settings }): ReactNode {
  const valija = useValija();
  const saved = settings.provider;
  const [productId, setProductId] = useState<ProductId>(saved ? productOf(saved) : 'entra');
  const [typed, setTyped] = useState<Server>({});

  const product = PRODUCTS[productId];
  const shown = startingPoint(saved, productId);
  const server =
    product.kind === 'oidc' ? { issuer: firstIssuer(product, shown?.oidc), ...typed } : { ...shown?.ldap, ...typed };

  const isSameKind = saved?.kind === product.kind;
  const isSameServer = isSameKind && serverKey(server) === serverKey({ ...saved.oidc, ...saved.ldap });
  const replaced = isSameServer || (isSameKind && product.kind === 'ldap') ? null : saved;

  const save = (values: FormValues): Promise<unknown> =>
    changeProvider(valija, saved, ({ rules }) => ({
      ...readConnection(values),
      name: values.text('name'),
      secret: values.exact('secret') || undefined,
      rules: isSameKind ? rules : [],
    }));

  const choose = (id: ProductId): void => {
    setProductId(id);
    setTyped({});
  };

  const fields = {
    onServer: (changes: Server) => setTyped({ ...typed, ...changes }),
    children: (
      <TextField
        label={product.kind === 'oidc' ? texts.clientSecret : texts.bindPassword}
        hint={isSameServer ? texts.secretKept : isSameKind ? texts.secretAgain : texts.secretNew}
        name="secret"
        type="password"
        autoComplete="new-password"
        required={!isSameServer}
      />
    ),
  };

  return (
    <FormDialog
      title={saved ? provider.edit : provider.setUp}
      description={saved?.name}
      danger={replaced !== null}
      submitLabel={common.save}
      submit={save}
      success={common.saved}
    >
      <Field label={texts.product}>
        {(control) => (
          <Select
            {...control}
            options={PRODUCT_LABELS}
            value={productId}
            onChange={({ target }) => choose(target.value as ProductId)}
          />
        )}
      </Field>
      <div key={productId} className="stack">
        {product.kind === 'oidc' && <Address of="redirectUri" settings={settings} />}
        <NameField hint={texts.nameHint} defaultValue={shown?.name ?? nameOf(productId)} />
        {product.kind === 'oidc' ? (
          <OpenIdFields product={product} saved={shown?.oidc} {...fields} />
        ) : (
          <LdapFields product={product} saved={shown?.ldap} {...fields} />
        )}
      </div>
      {replaced && (
        <>
          <WhoLosesAccess title={texts.replaces(replaced.name)} fate={provider.unties}>
            {!isSameKind && replaced.rules.length > 0 && <span>{texts.dropsRules(replaced.rules.length)}</span>}
          </WhoLosesAccess>
          <Choice label={texts.confirmReplacing(replaced.name)} required />
        </>
      )}
    </FormDialog>
  );
}

/** The saved details fill the form, unless another product is chosen. Directories differ only in their examples. */
function startingPoint(saved: Provider | null, id: ProductId): Provider | undefined {
  if (!saved) return undefined;

  return productOf(saved) === id || (saved.kind === 'ldap' && PRODUCTS[id].kind === 'ldap') ? saved : undefined;
}
