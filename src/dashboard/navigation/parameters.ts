import { useNavigate, useParams, useSearchParams } from 'react-router';
import { useKeptOrigin } from './origin.js';

export type Changes = Record<string, string | undefined>;

export const CURSOR_PARAMETER = 'cursor';

/** Reads the address bar and not the last render, so that two quick changes do not overwrite each other. */
export function searchWith(changes: Changes): string {
  const parameters = new URLSearchParams(location.search);

  for (const [name, value] of Object.entries(changes)) {
    if (value) parameters.set(name, value);
    else parameters.delete(name);
  }

  return parameters.toString();
}

/** A view's filters, kept in its URL. Changing one goes back to the first page. */
export function useFilters(): [filters: Changes, change: (changes: Changes) => void] {
  const [parameters] = useSearchParams();
  const navigate = useNavigate();
  const state = useKeptOrigin();

  return [
    Object.fromEntries(parameters),
    (changes) => {
      const search = searchWith({ ...changes, [CURSOR_PARAMETER]: undefined });

      void navigate({ search }, { state, replace: true, preventScrollReset: true });
    },
  ];
}

export function usePathParameter(name: string): string {
  const value = useParams()[name];
  if (value === undefined) throw new Error(`This route has no :${name}.`);

  return value;
}
