import { Building2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation, useNavigate } from 'react-router';
import { CompanyOptions } from '../companies/company-picker.js';
import { useCompany, useCurrentCompanyId } from '../companies/use-companies.js';
import { CURSOR_PARAMETER, searchWith } from '../navigation/parameters.js';
import { SCOPE_PARAMETER, withScope } from '../navigation/scope.js';
import { common } from '../texts/common.js';
import { companies } from '../texts/companies.js';
import { Popover } from '../ui/popover.js';
import { initialsOf, SidebarButton } from './sidebar-button.js';

export function CompanySwitcher({ tenantName }: { tenantName: string }): ReactNode {
  const navigate = useNavigate();
  const { pathname } = useLocation();
  const companyId = useCurrentCompanyId();
  const { data: company, error } = useCompany(companyId);

  const switchTo = (id: string | undefined): void => {
    const [, section = '', rest] = pathname.split('/');

    // A detail view shows an item of the previous company, so go up to the section's list.
    if (rest !== undefined && section !== 'settings') void navigate(withScope(`/${section}`, id));
    else void navigate({ search: searchWith({ [SCOPE_PARAMETER]: id, [CURSOR_PARAMETER]: undefined }) });
  };

  const placeholder = error ? companies.retired : common.loading;

  return (
    <div>
      <Popover
        align="start"
        trigger={(attributes) => (
          <SidebarButton
            title={companies.switch}
            avatar={company ? initialsOf(company.name) : <Building2 />}
            first={companyId === undefined ? companies.all : (company?.name ?? placeholder)}
            second={company?.taxId ?? tenantName}
            {...attributes}
          />
        )}
      >
        {(close) => (
          <CompanyOptions
            none={companies.all}
            onPick={(id) => {
              close();
              switchTo(id);
            }}
          />
        )}
      </Popover>
    </div>
  );
}
