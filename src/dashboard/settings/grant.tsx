// A role and the companies that it is for, as a user has them and as a group's rule gives them.
import { X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Input } from '../../client/index.js';
import { CompanyName } from '../companies/company-name.js';
import { CompanyPicker } from '../companies/company-picker.js';
import { roleName, roles, users } from '../texts/settings.js';
import { words } from '../texts/words.js';
import { IconButton } from '../ui/button.js';
import { Fact } from '../ui/facts.js';
import { Choice, Choices } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';

type Role = Input<'inviteUser'>['body']['role'];

interface Grant {
  role: string;
  /** Null for every company. */
  companyIds: string[] | null;
}

export function CompanyAccess({ companyIds }: Grant): ReactNode {
  return companyIds && companyIds.length > 1 ? (
    users.companyCount(companyIds.length)
  ) : (
    <CompanyName id={companyIds?.[0] ?? null} />
  );
}

export function GrantFacts(grant: Grant): ReactNode {
  return (
    <>
      <Fact label={users.role}>{roleName(grant.role)}</Fact>
      <Fact label={words.companies}>
        <CompanyAccess {...grant} />
      </Fact>
    </>
  );
}

export function GrantFields({ grant }: { grant: Grant | undefined }): ReactNode {
  const [role, setRole] = useState(grant?.role ?? 'member');
  const [companyIds, setCompanyIds] = useState(grant?.companyIds ?? []);

  return (
    <>
      <Choices label={users.role}>
        {Object.entries(roles).map(([value, { name, help }]) => (
          <Choice
            key={value}
            type="radio"
            name="role"
            value={value}
            label={name}
            hint={help}
            checked={role === value}
            onChange={() => setRole(value)}
          />
        ))}
      </Choices>
      {role !== 'owner' && <CompanyLimits companyIds={companyIds} onChange={setCompanyIds} />}
    </>
  );
}

export function readGrant(values: FormValues): Grant & { role: Role } {
  return { role: values.text('role') as Role, companyIds: values.has('companyIds') ? values.all('companyIds') : null };
}

function CompanyLimits(props: { companyIds: string[]; onChange: (companyIds: string[]) => void }): ReactNode {
  const { companyIds, onChange } = props;
  const without = (id: string): string[] => companyIds.filter((other) => other !== id);

  return (
    <div className="stack-tight">
      <CompanyPicker
        label={users.limitTo}
        hint={users.limitToHint}
        optional
        value={undefined}
        onPick={(id) => {
          if (id !== undefined) onChange([...without(id), id]);
        }}
      />
      {companyIds.map((id) => (
        <div key={id} className="copyable">
          <input type="hidden" name="companyIds" value={id} />
          <CompanyName id={id} />
          <IconButton label={users.removeCompany} icon={X} onClick={() => onChange(without(id))} />
        </div>
      ))}
    </div>
  );
}
