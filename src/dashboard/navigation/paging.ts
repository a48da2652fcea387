import { useLocation, useNavigate, useSearchParams } from 'react-router';
import { CURSOR_PARAMETER, searchWith } from './parameters.js';

const PAGE_SIZE = 25;

export interface Paging {
  query: { limit: number; cursor: string | undefined };
  forward: (cursor: string) => void;
  back: () => void;
}

/** The API's cursors only lead forward, so the earlier pages' cursors are kept in the browser's history state. */
export function usePaging(parameter = CURSOR_PARAMETER): Paging {
  const [parameters] = useSearchParams();
  const navigate = useNavigate();
  const trails = (useLocation().state ?? {}) as Record<string, string[] | undefined>;

  const cursor = parameters.get(parameter) ?? undefined;
  const trail = trails[parameter] ?? [];

  const show = (wanted: string | undefined, before: string[]): void =>
    void navigate({ search: searchWith({ [parameter]: wanted }) }, { state: { ...trails, [parameter]: before } });

  return {
    query: { limit: PAGE_SIZE, cursor },
    forward: (next) => show(next, cursor === undefined ? [] : [...trail, cursor]),
    back: () => show(trail.at(-1), trail.slice(0, -1)),
  };
}
