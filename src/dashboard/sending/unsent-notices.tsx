import type { ReactNode } from 'react';
import { useLocation } from 'react-router';
import { CompanyName } from '../companies/company-name.js';
import { common } from '../texts/common.js';
import { sending } from '../texts/sending.js';
import { Button, ButtonLink } from '../ui/button.js';
import { Notice } from '../ui/notice.js';
import { sendPath } from './send-button.js';
import { isLeftOver } from './upload.js';
import { useUploadList, useUploads } from './uploads-host.js';

/** The views that list the files themselves. */
const SENDING_VIEWS = ['/documents/send', '/start'];

/** Reminds the user, on every other view, of files that were dropped and not sent. */
export function UnsentReminder(): ReactNode {
  return !SENDING_VIEWS.includes(useLocation().pathname) && <UnsentNotices />;
}

export function UnsentNotices({ exceptFor }: { exceptFor?: string }): ReactNode {
  const list = useUploadList();
  const unsent = useUploads().filter((upload) => isLeftOver(upload) && upload.companyId !== exceptFor);

  return [...Map.groupBy(unsent, ({ companyId }) => companyId)].map(([companyId, uploads]) => {
    const actions = (
      <>
        <ButtonLink small to={sendPath({ from: companyId })}>
          {common.view}
        </ButtonLink>
        <Button small onClick={() => list.remove(uploads)}>
          {sending.clear}
        </Button>
      </>
    );

    return (
      <Notice key={companyId} tone="warning" title={sending.leftOver(uploads.length)} actions={actions}>
        <CompanyName id={companyId} />
      </Notice>
    );
  });
}
