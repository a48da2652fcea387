import { FileBadge, Power } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Company } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { as2 } from '../texts/as2-identity.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Facts } from '../ui/facts.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { SwitchOnDialog } from './identity-dialogs.js';
import { AddressFacts, LocalUrlNotice } from './sheet.js';
import { as2Path, useAs2State } from './use-identity.js';

export function As2Card({ company }: { company: Company }): ReactNode {
  const { change } = useRights();
  const state = useAs2State(company.id);

  const action = state.data?.identity ? (
    <SheetLink companyId={company.id} />
  ) : (
    state.data &&
    change && (
      <DialogButton icon={Power} opens={<SwitchOnDialog company={company} />}>
        {as2.switchOn}
      </DialogButton>
    )
  );

  return (
    <Card title={as2.title} description={as2.help} actions={action}>
      <Loaded from={state}>
        {({ identity, peers }) =>
          identity ? (
            <>
              <LocalUrlNotice identity={identity} />
              <Facts>
                <AddressFacts identity={identity} />
              </Facts>
            </>
          ) : peers > 0 ? (
            <Notice tone="warning" title={as2.isOff}>
              {as2.isOffHelp}
            </Notice>
          ) : (
            <p className="muted">{as2.isOff}</p>
          )
        }
      </Loaded>
    </Card>
  );
}

export function SheetLink({ companyId }: { companyId: string }): ReactNode {
  return (
    <ButtonLink icon={FileBadge} to={as2Path(companyId)}>
      {as2.open}
    </ButtonLink>
  );
}
