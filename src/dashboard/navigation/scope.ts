import { useLocation, useNavigate, useParams, useSearchParams } from 'react-router';

export const SCOPE_PARAMETER = 'company';

/** The parameters that mean nothing in another company: those that name a peer or a document, and lists' cursors. */
const OF_ONE_COMPANY = /^(peer\w+|to|replyTo|\w*cursor)$/i;

/** Navigate synchronously: a deleted item's view must unmount before the refresh, or it would fetch the item again. */
const AT_ONCE = { flushSync: true };

/** The company chosen in the switcher. Only the URL holds it, so Back, a reload and a shared link all agree. */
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

/** Chooses another company, or all. The view and its filters stay, except for what belonged to the previous company. */
export function useSwitchCompany(): (companyId: string | undefined) => void {
  const navigate = useNavigate();
  const { pathname, search } = useLocation();
  const showsOneItem = Object.keys(useParams()).length > 0;
  const chosen = useScope();

  return (companyId) => {
    if (companyId === chosen) return;

    const kept = [...new URLSearchParams(search)].filter(
      ([name]) => name !== SCOPE_PARAMETER && !OF_ONE_COMPANY.test(name),
    );
    const [, section = ''] = pathname.split('/');
    const view = showsOneItem ? `/${section}` : `${pathname}?${new URLSearchParams(kept).toString()}`;

    void navigate(withScope(view, companyId));
  };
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
