import type { Input, Schemas, Valija } from '../../client/index.js';
import { factsOf, fieldFaultOf } from '../api/field-faults.js';
import { rewording, TranslatedError } from '../api/problems.js';
import { textFor } from '../texts/say.js';
import { providerFaults, ruleFieldAdvice } from '../texts/sign-in/faults.js';
import { provider as texts } from '../texts/sign-in/provider.js';
import { groupRules } from '../texts/sign-in/rules.js';

export type Settings = Schemas['SignInSettings'];
export type Provider = Schemas['SignInProvider'];
export type Rule = Provider['rules'][number];

type Body = Input<'setSignInProvider'>['body'];
export type ProviderFields = Omit<Body, 'rules'> & { rules: Rule[] };

export function kindOf({ kind }: Provider): 'oidc' | 'ldap' {
  return kind === 'ldap' ? 'ldap' : 'oidc';
}

/**
 * The API replaces everything at once. So `change` is applied to what the gateway has now, and leaves alone what another
 * tab has saved since `seen` was shown. If that tab has replaced the provider itself, nothing is saved.
 */
export async function changeProvider(
  valija: Valija,
  seen: Provider | null,
  change: (current: ProviderFields) => Partial<ProviderFields>,
): Promise<Settings> {
  const current = await requireSameProvider(valija, seen);
  const { name = '', enabled = false, rules = [] } = current ?? {};

  const before = { name, enabled, rules, oidc: current?.oidc ?? undefined, ldap: current?.ldap ?? undefined };
  const fields = { ...before, ...change(before) };

  return valija
    .call('setSignInProvider', { body: fields as Body })
    .catch(rewording('invalid_webhook_url', `${providerFaults.guard.cause}. ${providerFaults.guard.remedy}`))
    .catch((error: unknown) => {
      throw namingTheRule(error, fields.rules);
    });
}

export async function requireSameProvider(valija: Valija, seen: Provider | null): Promise<Provider | null> {
  const { provider } = await valija.call('getSignInSettings');
  const isSame = provider?.kind === seen?.kind && provider?.oidc?.issuer === seen?.oidc?.issuer;
  if (!isSame) throw new TranslatedError(texts.changedElsewhere);

  return provider;
}

/** The gateway names a rule by its place in the list, as in `rules.3.group`. */
function namingTheRule(error: unknown, rules: Rule[]): unknown {
  const { field = '', rule: broken = '' } = factsOf(error);
  const [list, index, member = ''] = field.split('.');
  const rule = list === 'rules' ? rules[Number(index)] : undefined;
  if (!rule) return error;

  const advice = textFor(ruleFieldAdvice, `${member} ${broken}`) ?? fieldFaultOf(error)?.advice ?? '';

  return new TranslatedError(`${groupRules.check(rule.group)} ${advice}`, { cause: error });
}
