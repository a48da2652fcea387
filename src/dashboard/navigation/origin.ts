import { useLocation } from 'react-router';

/** The history state that a list gives the links to its items, so that an item's page can lead back to that list. */
interface Origin {
  list?: string;
}

export interface Back {
  to: string;
  label: string;
}

export function useOriginState(): Origin {
  const { pathname, search } = useLocation();

  return { list: pathname + search };
}

/** For a page that changes its own URL, which would otherwise forget where the user came from. */
export function useKeptOrigin(): Origin {
  const { list } = (useLocation().state ?? {}) as Origin;

  return { list };
}

/** Of the lists that lead to this page, the one that the user came from, with its filters and page. Else `usual`. */
export function useWayBack(usual: Back, others: Back[] = []): Back {
  const { list = usual.to } = useKeptOrigin();
  const origin = [usual, ...others].find(({ to }) => to.split('?')[0] === list.split('?')[0]);

  return origin ? { to: list, label: origin.label } : usual;
}
