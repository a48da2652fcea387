import { useState } from 'react';
import type { Paging } from '../navigation/paging.js';

interface LocalPage<Row> {
  rows: Row[];
  /** For `Pager`. */
  pager: { paging: Paging; nextCursor: string | null };
  toStart: () => void;
}

/** Pages a list that the API gives whole. */
export function useLocalPaging<Row>(all: Row[], limit: number): LocalPage<Row> {
  const [wanted, setWanted] = useState(0);

  // The list may have shrunk since the page was chosen.
  const page = Math.min(wanted, Math.max(Math.ceil(all.length / limit) - 1, 0));
  const end = (page + 1) * limit;

  const paging = {
    query: { limit, cursor: page === 0 ? undefined : String(page) },
    forward: () => setWanted(page + 1),
    back: () => setWanted(page - 1),
  };

  return {
    rows: all.slice(end - limit, end),
    pager: { paging, nextCursor: end < all.length ? String(page + 1) : null },
    toStart: () => setWanted(0),
  };
}
