import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

export type Tone = 'neutral' | 'good' | 'warning' | 'danger' | 'info';

export interface Appearance {
  tone: Tone;
  icon: LucideIcon;
}

export function Badge({ tone, icon: Icon, children }: Partial<Appearance> & { children: ReactNode }): ReactNode {
  return (
    <span className="badge" data-tone={tone ?? 'neutral'}>
      {Icon && <Icon />}
      {children}
    </span>
  );
}

/** A decorative icon on a coloured disc. The text beside it must carry the meaning. */
export function Mark({ tone, icon: Icon }: Appearance): ReactNode {
  return (
    <span className="mark" data-tone={tone}>
      <Icon />
    </span>
  );
}
