import type { ReactNode } from 'react';
import { Card } from './card.js';
import { Page } from './page.js';
import { Failure, Loading, type Loadable } from './states.js';

interface PendingPageProps {
  title: string;
  back?: { to: string; label: string };
  from: Loadable<unknown>;
}

/** Replaces a detail view while its data is loading or cannot be loaded. */
export function PendingPage({ from, ...page }: PendingPageProps): ReactNode {
  return (
    <Page {...page}>
      <Card flush>{from.error ? <Failure from={from} /> : <Loading />}</Card>
    </Page>
  );
}
