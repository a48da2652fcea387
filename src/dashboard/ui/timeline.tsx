import type { ReactNode } from 'react';
import { Mark, type Appearance } from './badge.js';

/** An entry of an `ol.timeline`. */
export function TimelineItem({
  title,
  children,
  ...mark
}: Appearance & { title: string; children?: ReactNode }): ReactNode {
  return (
    <li>
      <Mark {...mark} />
      <div className="lines">
        <strong>{title}</strong>
        {children}
      </div>
    </li>
  );
}
