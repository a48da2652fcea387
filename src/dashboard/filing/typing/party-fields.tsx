import { useState, type ReactNode } from 'react';
import { LIMITS } from '../../../base/limits.js';
import { taxIdsMatch } from '../../../base/tax-id.js';
import type { TypedFields } from '../../../invoice/model/typed-totals.js';
import { accountText } from '../../../invoice/paper/tables.js';
import { typing } from '../../texts/filing.js';
import { taxIds } from '../../texts/tax-ids.js';
import type { Tone } from '../../ui/badge.js';
import { Button } from '../../ui/button.js';
import { TextField } from '../../ui/fields.js';
import { isMistypedIban, plainAccount } from './paper-values.js';
import { useKnownParties, useSettled, useTaxIdCheck, type KnownParty } from './party-lookups.js';

const SHOWN_ACCOUNTS = 3;

export interface PartyTexts {
  /** Undefined until the user types one. The name is then that of the known party with this tax id. */
  name: string | undefined;
  taxId: string;
}

interface PartyProps {
  companyId: string;
  direction: TypedFields['direction'];
  party: PartyTexts;
}

function partyWith(taxId: string, parties: KnownParty[]): KnownParty | undefined {
  return parties.find((party) => party.taxId !== null && taxIdsMatch(party.taxId, taxId));
}

export function PartyFields({
  companyId,
  direction,
  party,
  onChange,
}: PartyProps & { onChange: (party: PartyTexts) => void }): ReactNode {
  const { taxId } = party;
  const byTaxId = useKnownParties(companyId, taxId);
  const byName = useKnownParties(companyId, taxId === '' ? (party.name ?? '') : '');
  const isInvalid = useTaxIdCheck(taxId)?.invalid === true;

  const known = partyWith(taxId, byTaxId);
  const name = party.name ?? known?.name ?? '';
  const offered = (known ? [known] : [...byTaxId, ...byName]).filter(
    (each) => (each.name ?? name) !== name || (each !== known && each.taxId !== null),
  );

  return (
    <div className="stack-tight">
      <div className="field-grid">
        <TextField
          label={typing.partyTaxId[direction]}
          hint={isInvalid ? taxIds.invalid : undefined}
          hintTone="warning"
          name="taxId"
          maxLength={LIMITS.taxIdLength}
          value={taxId}
          onChange={({ target }) => onChange({ name: party.name || undefined, taxId: target.value })}
        />
        <TextField
          label={typing.partyName[direction]}
          name="party"
          maxLength={LIMITS.nameLength}
          required={direction === 'inbound' && taxId.trim() === ''}
          value={name}
          onChange={({ target }) => onChange({ taxId, name: target.value })}
        />
      </div>
      {offered.length > 0 && (
        <div className="row known-parties" role="group" aria-label={typing.knownParties}>
          <small>{typing.knownParties}:</small>
          {offered.map((each) => (
            <Button
              key={each.taxId ?? each.name}
              small
              onClick={() => onChange({ name: each.name ?? party.name, taxId: each.taxId ?? '' })}
            >
              {[each.name, each.taxId].filter(Boolean).join(' · ')}
            </Button>
          ))}
        </div>
      )}
    </div>
  );
}

/** It is never filled in from what is known, since that would hide a changed account on the paper. */
export function AccountField({
  companyId,
  direction,
  party: { taxId },
  first,
}: PartyProps & { first: string }): ReactNode {
  const [account, setAccount] = useState(first);
  const seller = partyWith(taxId, useKnownParties(companyId, direction === 'inbound' ? taxId : ''));

  const [hintTone, hint] = hintOf(useSettled(account), seller?.accounts ?? []);

  return (
    <TextField
      label={typing.account}
      optional
      hint={hint}
      hintTone={hintTone}
      name="account"
      maxLength={60}
      value={account}
      onChange={({ target }) => setAccount(target.value)}
    />
  );
}

function hintOf(account: string, known: string[]): [Tone, string] {
  const listed = known.slice(0, SHOWN_ACCOUNTS).map(accountText).join(', ');

  if (isMistypedIban(account)) return ['warning', typing.badIban];
  if (known.length === 0) return ['neutral', typing.accountHelp];
  if (account.trim() === '') return ['neutral', typing.knownAccounts(listed)];

  return known.map(plainAccount).includes(plainAccount(account))
    ? ['good', typing.sameAccount]
    : ['danger', typing.otherAccount(listed)];
}
