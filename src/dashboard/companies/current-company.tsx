import { Archive, Files } from 'lucide-react';
import type { ReactNode } from 'react';
import { Navigate, useSearchParams } from 'react-router';
import type { Company } from '../../client/index.js';
import { AboutCompany } from '../navigation/about-company.js';
import { searchWith } from '../navigation/parameters.js';
import { SCOPE_PARAMETER, useScope, withScope } from '../navigation/scope.js';
import { companies } from '../texts/companies.js';
import { words } from '../texts/words.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Page } from '../ui/page.js';
import { Empty, Failure, Loading } from '../ui/states.js';
import { useCompany, useCurrentCompanyId, useEveryCompany, useFirstCompanies } from './use-companies.js';

/**
 * Around the views that act for the company that the switcher names, which a retired company cannot use. With
 * `choosesFirst`, a view that always needs a company gets the oldest one when none is chosen.
 */
export function ForCurrentCompany({ choosesFirst, children }: { choosesFirst?: true; children: ReactNode }): ReactNode {
  const companyId = useCurrentCompanyId();
  const chosen = useCompany(useScope());
  const every = useEveryCompany();
  const first = useFirstCompanies().data?.data[0];
  const sender = useSearchParams()[0].get('from');

  const choose = (id: string): ReactNode => (
    <Navigate replace to={{ search: searchWith({ [SCOPE_PARAMETER]: id, from: undefined }) }} />
  );

  // Bookmarks from release 0.1.0 name the sending company in `from`.
  if (sender !== null) return choose(sender);

  const needed = chosen.isEnabled ? chosen : every;
  if (!needed.data) return needed.error ? <Failure from={needed} /> : <Loading />;

  if (chosen.data?.retiredAt) return <RetiredCompanyNotice company={chosen.data} />;
  if (choosesFirst && companyId === undefined && first) return choose(first.id);

  return <AboutCompany id={companyId}>{children}</AboutCompany>;
}

function RetiredCompanyNotice({ company: { id, name } }: { company: Company }): ReactNode {
  const documents = (
    <ButtonLink icon={Files} to={withScope('/documents', id)}>
      {words.documents}
    </ButtonLink>
  );

  return (
    <Page title={name} companyId={id}>
      <Card flush>
        <Empty icon={Archive} title={companies.retired} action={documents}>
          {companies.retiredHelp}
        </Empty>
      </Card>
    </Page>
  );
}
