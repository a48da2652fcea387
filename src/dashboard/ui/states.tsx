import { CircleAlert, RotateCw, SearchX, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { explainProblem, isTemporaryError } from '../api/problems.js';
import { common } from '../texts/common.js';
import { Mark, type Tone } from './badge.js';
import { Button } from './button.js';

export interface Loadable<Data> {
  data: Data | undefined;
  error: Error | null;
  isFetching: boolean;
  refetch: () => Promise<unknown>;
}

interface EmptyProps {
  icon: LucideIcon;
  tone?: Tone;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function Empty({ icon, tone = 'neutral', title, action, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Mark tone={tone} icon={icon} />
      <strong>{title}</strong>
      {children && <p className="muted">{children}</p>}
      {action && <div className="row">{action}</div>}
    </div>
  );
}

export function NoMatches({ action }: { action?: ReactNode }): ReactNode {
  return (
    <Empty icon={SearchX} title={common.noMatches} action={action}>
      {common.noMatchesHelp}
    </Empty>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="skeleton" role="status" aria-busy="true">
      <span className="unseen">{common.loading}</span>
      <i />
      <i />
      <i />
      <i />
    </div>
  );
}

export function Failure({ from }: { from: Loadable<unknown> }): ReactNode {
  const retry = isTemporaryError(from.error) && (
    <Button icon={RotateCw} busy={from.isFetching} onClick={() => void from.refetch()}>
      {common.tryAgain}
    </Button>
  );

  return (
    <div role="alert">
      <Empty icon={CircleAlert} tone="danger" title={common.couldNotLoad} action={retry}>
        {explainProblem(from.error)}
      </Empty>
    </div>
  );
}

/** The data to show. It is kept through a temporary error, but not after a lasting one such as "not found". */
export function usable<Data>({ data, error }: Loadable<Data>): Data | undefined {
  return error && !isTemporaryError(error) ? undefined : data;
}

export function Loaded<Data>(props: { from: Loadable<Data>; children: (data: Data) => ReactNode }): ReactNode {
  const { from, children } = props;
  const data = usable(from);
  if (data !== undefined) return children(data);

  return from.error ? <Failure from={from} /> : <Loading />;
}
