import { QueryCache, QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { createContext, use, useState, type ReactNode } from 'react';
import { Valija } from '../../client/index.js';
import { codeOf, isTemporaryError } from './problems.js';

const ClientContext = createContext<Valija | undefined>(undefined);

export function useValija(): Valija {
  const valija = use(ClientContext);
  if (!valija) throw new Error('There is no Connection above this component.');

  return valija;
}

/**
 * Without a token, the client uses the sign-in cookie, for as long as that is of the user whom it first saw. It does
 * not retry, because a person is waiting for the result.
 */
export function clientFor(token?: string): Valija {
  return new Valija({ url: '', apiKey: token, keepsUser: true, retries: 0 });
}

interface ConnectionProps {
  token?: string;
  /** Called when a query is answered with `unauthorized`, as when the sign-in has expired. */
  onUnauthorized?: () => void;
  children: ReactNode;
}

/** Provides the API client and query cache. Both end with this component, so the next user sees no cached data. */
export function Connection({ token, onUnauthorized, children }: ConnectionProps): ReactNode {
  const [valija] = useState(() => clientFor(token));
  const [queries] = useState(() => newCache(onUnauthorized));

  return (
    <ClientContext value={valija}>
      <QueryClientProvider client={queries}>{children}</QueryClientProvider>
    </ClientContext>
  );
}

function newCache(onUnauthorized: (() => void) | undefined): QueryClient {
  const queries: QueryClient = new QueryClient({
    queryCache: new QueryCache({
      onError: (error) => {
        if (codeOf(error) === 'unauthorized') onUnauthorized?.();

        // The answer to this puts the set-up in the dashboard's place.
        if (codeOf(error) === 'two_step_required')
          void queries.invalidateQueries({ queryKey: ['getSignIn'] }, { cancelRefetch: false });
      },
    }),
    // A browser that is "offline" still reaches a gateway on the same machine.
    defaultOptions: {
      queries: { networkMode: 'always', staleTime: 1000, retry: deservesRetry },
      mutations: { networkMode: 'always' },
    },
  });

  return queries;
}

/** Retries once, also on `unauthorized`: changing the password replaces the cookie, which fails a request in flight. */
function deservesRetry(failures: number, error: Error): boolean {
  return failures === 0 && (isTemporaryError(error) || codeOf(error) === 'unauthorized');
}
