import { Building2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { codeOf } from '../api/problems.js';
import { CompanyOptions } from '../companies/company-picker.js';
import { useCompany, useCurrentCompanyId } from '../companies/use-companies.js';
import { useSwitchCompany } from '../navigation/scope.js';
import { common } from '../texts/common.js';
import { companies } from '../texts/companies.js';
import { Popover } from '../ui/popover.js';
import { initialsOf, SidebarButton } from './sidebar-button.js';

export function CompanySwitcher({ tenantName }: { tenantName: string }): ReactNode {
  const switchTo = useSwitchCompany();
  const companyId = useCurrentCompanyId();
  const { data: company, error } = useCompany(companyId);

  const placeholder = codeOf(error) === 'not_found' ? companies.unknown : common.loading;

  return (
    <div className="switcher">
      <Popover
        align="start"
        trigger={(attributes) => (
          <SidebarButton
            title={companies.switch}
            avatar={company ? initialsOf(company.name) : <Building2 />}
            first={companyId === undefined ? companies.all : (company?.name ?? placeholder)}
            second={company?.retiredAt ? companies.retired : (company?.taxId ?? tenantName)}
            {...attributes}
          />
        )}
      >
        {(close) => (
          <CompanyOptions
            includeRetired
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
