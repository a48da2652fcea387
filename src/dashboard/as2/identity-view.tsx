import { Link2, Pencil, PowerOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { Navigate } from 'react-router';
import type { Company } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useCompany } from '../companies/use-companies.js';
import { usePathParameter } from '../navigation/parameters.js';
import { as2 } from '../texts/as2-identity.js';
import { words } from '../texts/words.js';
import { MoreMenu } from '../ui/menu.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { As2Card } from './company-card.js';
import { ChangeIdDialog, NewUrlDialog, SwitchOffDialog } from './identity-dialogs.js';
import { Rollover } from './rollover.js';
import { LocalUrlNotice, Sheet } from './sheet.js';
import { useAs2State } from './use-identity.js';

export function As2View(): ReactNode {
  const id = usePathParameter('id');
  const answer = useCompany(id);
  const company = usable(answer);
  const back = { to: `/companies/${id}`, label: company?.name ?? words.company };

  if (!company) return <PendingPage title={as2.title} back={back} from={answer} />;
  if (company.retiredAt !== null) return <Navigate to={back.to} replace />;

  return <ActiveCompany company={company} back={back} />;
}

function ActiveCompany({ company, back }: { company: Company; back: { to: string; label: string } }): ReactNode {
  const { change } = useRights();
  const answer = useAs2State(company.id);
  const state = usable(answer);
  if (!state) return <PendingPage title={as2.title} back={back} from={answer} />;

  const { identity, peers } = state;
  const about = { company, peers };

  const menu = identity && change && (
    <MoreMenu
      entries={[
        { label: as2.changeId, icon: Pencil, opens: <ChangeIdDialog {...about} id={identity.id} /> },
        { label: as2.newUrl, icon: Link2, opens: <NewUrlDialog {...about} /> },
        { label: as2.switchOff, icon: PowerOff, danger: true, opens: <SwitchOffDialog {...about} /> },
      ]}
    />
  );

  return (
    <Page title={as2.titleOf(company.name)} companyId={company.id} back={back} actions={menu}>
      {identity ? (
        <>
          <LocalUrlNotice identity={identity} />
          <div className={change ? 'columns' : undefined}>
            <Sheet company={company} identity={identity} />
            {change && (
              <div>
                <Rollover companyId={company.id} identity={identity} peers={peers} />
              </div>
            )}
          </div>
        </>
      ) : (
        <As2Card company={company} />
      )}
    </Page>
  );
}
