import type { ReactNode } from 'react';
import { entering } from '../texts/sign-in/entering.js';
import { Notice } from '../ui/notice.js';

/** In place of a button that would leave for the provider, at an address to which the provider does not come back. */
export function OtherOrigin({ url }: { url: URL }): ReactNode {
  const link = (
    <a className="button" href={url.href}>
      {entering.goTo(url.host)}
    </a>
  );

  return (
    <Notice tone="info" actions={link}>
      {entering.continuesAt(url.host)}
    </Notice>
  );
}
