import { createContext, use, useEffect, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { searchWith } from './parameters.js';
import { SCOPE_PARAMETER, useScope } from './scope.js';

/** A company's id. Null is every company, and undefined is for what has nothing to do with companies. */
export type Subject = string | null | undefined;

const SubjectContext = createContext<Subject>(undefined);

export function useSubjectCompany(): Subject {
  return use(SubjectContext);
}

/** Says which company its children are about. Every dialog that they open names that company. */
export function AboutCompany({ id, children }: { id: Subject; children: ReactNode }): ReactNode {
  const outer = useSubjectCompany();

  return <SubjectContext value={id === undefined ? outer : id}>{children}</SubjectContext>;
}

/** A link can lead to one company's item while another company is chosen. Then the choice follows the item. */
export function useScopeFollowing(companyId: Subject): void {
  const navigate = useNavigate();
  const chosen = useScope();

  useEffect(() => {
    if (typeof companyId !== 'string' || chosen === undefined || chosen === companyId) return;

    void navigate({ search: searchWith({ [SCOPE_PARAMETER]: companyId }) }, { replace: true });
  }, [companyId, chosen, navigate]);
}
