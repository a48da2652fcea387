import { useNavigate, useSearchParams } from 'react-router';

export const SCOPE_PARAMETER = 'company';

/** Navigate synchronously: a deleted item's view must unmount before the refresh, or it would fetch the item again. */
const AT_ONCE = { flushSync: true };

/** The company chosen in the switcher. It is kept in the URL, so that a shared link shows the same company. */
export function useScope(): string | undefined {
  return useSearchParams()[0].get(SCOPE_PARAMETER) ?? undefined;
}

export function withScope(to: string, companyId: string | undefined): string {
  const url = new URL(to, location.origin);
  if (companyId !== undefined && !url.searchParams.has(SCOPE_PARAMETER)) {
    url.searchParams.set(SCOPE_PARAMETER, companyId);
  }

  return url.pathname + url.search;
}

/** Goes to another view, keeping the chosen company. */
export function useScopedNavigate(): (to: string) => void {
  const navigate = useNavigate();
  const companyId = useScope();

  return (to) => void navigate(withScope(to, companyId), AT_ONCE);
}

/** Goes to another view, and clears the chosen company. */
export function useUnscopedNavigate(): (to: string) => void {
  const navigate = useNavigate();

  return (to) => void navigate(to, AT_ONCE);
}
