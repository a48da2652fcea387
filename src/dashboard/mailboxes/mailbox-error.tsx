import type { ReactNode } from 'react';
import { mailboxes as texts } from '../texts/mailboxes.js';
import { textFor } from '../texts/say.js';
import { TechnicalDetail } from '../ui/disclosure.js';

export function MailboxError({ error: { code, message } }: { error: { code: string; message: string } }): ReactNode {
  return (
    <>
      <span>{textFor(texts.errors, code) ?? texts.otherError}</span>
      <TechnicalDetail>{message}</TechnicalDetail>
    </>
  );
}
