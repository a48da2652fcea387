import type { ReactNode } from 'react';
import { common } from '../texts/common.js';
import { Copyable } from './copy.js';
import { Dialog, DialogButtons } from './dialog.js';
import { Notice } from './notice.js';

interface SecretDialogProps {
  title: string;
  description: string;
  /** Each secret, keyed by its label. */
  secrets: Record<string, string>;
  children?: ReactNode;
}

/** For what the API shows only once: a key, a signing secret, a one-time link. */
export function SecretDialog({ title, description, secrets, children }: SecretDialogProps): ReactNode {
  return (
    <Dialog title={title} description={description}>
      {children}
      {Object.entries(secrets).map(([label, secret]) => (
        <div key={label} className="field">
          <strong>{label}</strong>
          <Copyable label={label}>{secret}</Copyable>
        </div>
      ))}
      <Notice tone="warning">{common.shownOnce}</Notice>
      <DialogButtons />
    </Dialog>
  );
}
