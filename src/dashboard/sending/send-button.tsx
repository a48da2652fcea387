import { Send } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { withScope } from '../navigation/scope.js';
import { sending } from '../texts/sending.js';
import { ButtonLink } from '../ui/button.js';

export function sendPath({ from, ...rest }: Record<string, string> = {}): string {
  return withScope(`/documents/send?${new URLSearchParams(rest).toString()}`, from);
}

export function SendButton({ destination }: { destination?: { from: string; to: string } }): ReactNode {
  return (
    useRights().change && (
      <ButtonLink variant="primary" icon={Send} to={sendPath(destination)}>
        {sending.title}
      </ButtonLink>
    )
  );
}
