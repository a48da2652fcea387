import { FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';
import { testPartner } from '../texts/test-partner.js';
import { Badge } from '../ui/badge.js';

/** For a peer or a document. */
export function TestBadge({ of }: { of: { test: boolean } }): ReactNode {
  return (
    of.test && (
      <Badge tone="warning" icon={FlaskConical}>
        {testPartner.badge}
      </Badge>
    )
  );
}
