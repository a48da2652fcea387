import { FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';
import { TEST_PARTNER } from '../../base/channels.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useScopedNavigate } from '../navigation/scope.js';
import { peerPath } from '../peers/peer-reference.js';
import { testPartner } from '../texts/test-partner.js';
import { Button, ButtonLink } from '../ui/button.js';
import { Item } from '../ui/item.js';
import { useSetTestPartner } from './use-test-partner.js';

/** A line of a `ul.items` that leads to the company's test partner, and first adds it if need be. */
export function TestPartnerOffer({ companyId }: { companyId: string }): ReactNode {
  const { change } = useRights();
  const go = useScopedNavigate();
  const add = useSetTestPartner(companyId, ({ peerId }) => go(peerPath({ id: peerId, companyId })));

  const found = useAnswer('listPeers', { params: { id: companyId }, query: { taxId: TEST_PARTNER.taxId } });
  const peer = found.data?.data.find(({ test }) => test);

  const action = peer ? (
    <ButtonLink small to={peerPath(peer)}>
      {testPartner.open}
    </ButtonLink>
  ) : (
    change &&
    !found.isPending && (
      <Button small busy={add.busy} onClick={() => add.run({})}>
        {testPartner.add}
      </Button>
    )
  );

  return (
    <Item tone="neutral" icon={FlaskConical} title={testPartner.offer} actions={action}>
      <small>{testPartner.about}</small>
    </Item>
  );
}
