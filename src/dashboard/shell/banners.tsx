import type { ReactNode } from 'react';
import { useLiveUpdates } from '../api/live-updates.js';
import { codeOf } from '../api/problems.js';
import { useCompany } from '../companies/use-companies.js';
import { useScope, useSwitchCompany } from '../navigation/scope.js';
import { companies } from '../texts/companies.js';
import { problems } from '../texts/problems.js';
import { shell } from '../texts/shell.js';
import { Button } from '../ui/button.js';
import { Notice } from '../ui/notice.js';

/** Keeps the screen up to date, and says why for as long as it cannot. */
export function LiveUpdatesBanner(): ReactNode {
  const obstacle = useLiveUpdates();

  if (obstacle === 'tenant_suspended') return <Notice tone="danger">{problems.tenant_suspended}</Notice>;

  if (obstacle === 'other_user') {
    // Loads the page anew, so that nothing of the previous user's is left in it.
    const proceed = <Button onClick={() => location.assign('/')}>{shell.continueAsOther}</Button>;

    return (
      <Notice tone="danger" role="alert" actions={proceed}>
        {problems.other_user}
      </Notice>
    );
  }

  return (
    obstacle === 'unreachable' && (
      <Notice tone="warning" role="alert" title={shell.unreachable}>
        {shell.unreachableHelp}
      </Notice>
    )
  );
}

export function UnknownCompanyBanner(): ReactNode {
  const switchCompany = useSwitchCompany();
  const { error } = useCompany(useScope());
  if (codeOf(error) !== 'not_found') return null;

  return (
    <Notice tone="warning" actions={<Button onClick={() => switchCompany(undefined)}>{companies.all}</Button>}>
      {companies.unknownHelp}
    </Notice>
  );
}
