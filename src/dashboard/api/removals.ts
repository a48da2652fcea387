import type { Query, QueryClient, QueryKey } from '@tanstack/react-query';

/** By the id of each thing that this tab is deleting or retiring: a promise that resolves when its queries may go on. */
const removals = new Map<string, Promise<void>>();

/** `getCompany` also finds a retired company. Its answer is what takes the active company's views off the screen. */
function isAbout(id: string, key: QueryKey): boolean {
  return key[0] !== 'getCompany' && JSON.stringify(key).includes(id);
}

/** Resolves at once, unless the query is about something that is being removed. */
export async function afterRemovals(key: QueryKey): Promise<void> {
  for (const [id, ended] of removals) if (isAbout(id, key)) await ended;
}

/**
 * Holds the queries about `id`, which the gateway would answer with "not found" while their views are still on screen.
 * Call the result when the removal has succeeded or failed. It refreshes everything else first, which unmounts the views
 * of what is gone, and then the held queries that still have a view.
 */
export function holdQueriesAbout(id: string, queries: QueryClient): () => Promise<void> {
  const isHeld = ({ queryKey }: Query): boolean => isAbout(id, queryKey);
  let release = (): void => undefined;
  const ended = new Promise<void>((resolve) => (release = resolve));

  removals.set(id, ended);
  void queries.cancelQueries({ predicate: isHeld });

  return async () => {
    await queries.invalidateQueries({ predicate: (query) => !isHeld(query) });

    // Views learn of new answers through a timer, which this one follows.
    await new Promise((resolve) => setTimeout(resolve));

    // The user may have tried again meanwhile.
    if (removals.get(id) === ended) removals.delete(id);
    release();

    await queries.invalidateQueries({ predicate: isHeld });
  };
}
