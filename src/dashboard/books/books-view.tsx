import type { ReactNode } from 'react';
import { useCompany, useCurrentCompanyId, useEveryCompany } from '../companies/use-companies.js';
import { books } from '../texts/books/books.js';
import { Page } from '../ui/page.js';
import { Loaded, usable } from '../ui/states.js';
import { useChosenQuarter } from '../worklist/quarters.js';
import { ClientsBooks } from './clients-books.js';
import { CompanyBooks } from './company-books.js';

/** The books of the company that the switcher names, which may be a retired one. With all chosen, a row for each. */
export function BooksView(): ReactNode {
  const chosen = useChosenQuarter();
  const companyId = useCurrentCompanyId();
  const every = useEveryCompany();
  const answer = useCompany(companyId);
  const company = usable(answer);

  if (company) return <CompanyBooks company={company} chosen={chosen} />;
  if (companyId === undefined && every.data) return <ClientsBooks chosen={chosen} />;

  return (
    <Page title={books.title}>
      <Loaded<unknown> from={companyId === undefined ? every : answer}>{() => null}</Loaded>
    </Page>
  );
}
