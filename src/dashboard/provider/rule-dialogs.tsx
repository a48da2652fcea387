import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { isProvidersUser, useUser } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { formatCount } from '../formats/numbers.js';
import { GrantFacts, GrantFields, readGrant } from '../settings/grant.js';
import { common } from '../texts/common.js';
import { provider as providerTexts } from '../texts/sign-in/provider.js';
import { groupRules as texts } from '../texts/sign-in/rules.js';
import { FormDialog } from '../ui/dialog.js';
import { Facts } from '../ui/facts.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { changeProvider, kindOf, type Provider, type Rule } from './saving.js';

/** Edits `rule`, or adds one that starts with `group`. */
export function RuleDialog({ provider, rule, group }: { provider: Provider; rule?: Rule; group?: string }): ReactNode {
  const valija = useValija();

  const save = (values: FormValues): Promise<unknown> =>
    changeProvider(valija, provider, ({ rules }) => {
      const typed = { group: values.text('group'), ...readGrant(values) };
      if (rule) return { rules: rules.with(placeOf(rule, rules), typed) };

      const most = LIMITS.signIn.groupRules;
      if (rules.length >= most) throw new TranslatedError(texts.full(formatCount(most)));

      // First, so that it is in sight however long the list is.
      return { rules: [typed, ...rules.filter((other) => !isSame(other, typed))] };
    });

  return (
    <FormDialog
      title={rule ? texts.edit : texts.add}
      description={provider.enabled && texts.appliesAtOnce}
      submitLabel={rule ? common.save : texts.add}
      submit={save}
      success={texts.saved}
    >
      <TextField
        label={texts.group}
        hint={texts.groupHints[kindOf(provider)]}
        name="group"
        defaultValue={rule?.group ?? group}
        autoCapitalize="off"
        spellCheck={false}
        required
      />
      <GrantFields grant={rule} />
      {rule && <OwnRuleWarning rule={rule} />}
    </FormDialog>
  );
}

export function RemoveRuleDialog({ provider, rule }: { provider: Provider; rule: Rule }): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={texts.removeTitle(rule.group)}
      description={texts.removeHelp}
      danger
      submitLabel={texts.remove}
      submit={() =>
        changeProvider(valija, provider, ({ rules }) => ({ rules: rules.toSpliced(placeOf(rule, rules), 1) }))
      }
      success={texts.removed}
    >
      <Facts>
        <GrantFacts {...rule} />
      </Facts>
      <OwnRuleWarning rule={rule} />
    </FormDialog>
  );
}

function OwnRuleWarning({ rule }: { rule: Rule }): ReactNode {
  return isProvidersUser(useUser()) && rule.role === 'owner' && <Notice tone="warning">{texts.mayBeYours}</Notice>;
}

function isSame(one: Rule, other: Rule): boolean {
  return one.group === other.group && one.role === other.role && one.companyIds?.join() === other.companyIds?.join();
}

/** Rules have no ids, and another tab may have moved this one. */
function placeOf(rule: Rule, rules: Rule[]): number {
  const index = rules.findIndex((other) => isSame(other, rule));
  if (index === -1) throw new TranslatedError(providerTexts.changedElsewhere);

  return index;
}
