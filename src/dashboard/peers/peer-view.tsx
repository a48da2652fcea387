import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { CompanyName } from '../companies/company-name.js';
import { LatestDocuments } from '../documents/latest-documents.js';
import { formatBytes } from '../formats/numbers.js';
import { usePathParameter } from '../navigation/parameters.js';
import { withScope } from '../navigation/scope.js';
import { SendButton } from '../sending/send-button.js';
import { common } from '../texts/common.js';
import { peers } from '../texts/peers.js';
import { textFor } from '../texts/say.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { Copyable } from '../ui/copy.js';
import { Fact, Facts } from '../ui/facts.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { RelativeTime } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { PeerBacklog } from './backlog.js';
import { DeliveryTrouble } from './delivery-trouble.js';
import { PeerMenu, PeerRemedy } from './peer-controls.js';
import { peerName } from './peer-reference.js';
import { PeerState, transportName } from './peer-state.js';
import { TaxIdNotice } from '../companies/tax-id-field.js';

export function PeerView(): ReactNode {
  const { change } = useRights();
  const [companyId, peerId] = [usePathParameter('companyId'), usePathParameter('peerId')];
  const answer = useAnswer('getPeer', { params: { id: companyId, peerId } }, { pace: 'brisk' });
  const back = { to: withScope('/peers', companyId), label: words.peers };

  const peer = usable(answer);
  if (!peer) return <PendingPage title={words.peer} back={back} from={answer} />;

  const actions = change && (
    <>
      <PeerRemedy peer={peer} isPaused={peer.paused} />
      <SendButton destination={{ from: companyId, to: peerId }} />
      <PeerMenu peer={peer} listPath={back.to} />
    </>
  );

  return (
    <Page
      title={peerName(peer)}
      companyId={companyId}
      description={peer.taxId}
      back={back}
      badges={<PeerState peer={peer} />}
      actions={actions}
    >
      {peer.lastError && (
        <DeliveryTrouble tone="warning" error={peer.lastError} nextAttemptAt={peer.nextAttemptAt}>
          <PeerBacklog peer={peer} />
        </DeliveryTrouble>
      )}
      <TaxIdNotice of={peer} peersOf={companyId} />
      <div className="halves">
        <Connection peer={peer} />
        <Configuration peer={peer} />
      </div>
      <LatestDocuments companyId={companyId} peerDeviceId={peer.deviceId} />
    </Page>
  );
}

function Connection({ peer }: { peer: Peer }): ReactNode {
  return (
    <Card title={peers.connection}>
      <Facts>
        <Fact label={peers.lastSeen}>
          {peer.lastSeenAt === null ? common.never : <RelativeTime at={peer.lastSeenAt} />}
        </Fact>
        <Fact label={peers.transport}>{transportName(peer)}</Fact>
        <Fact label={peers.sent}>{formatBytes(peer.bytesSent)}</Fact>
        <Fact label={peers.received}>{formatBytes(peer.bytesReceived)}</Fact>
        <Fact label={peers.remoteAddress}>{peer.remoteAddress && <code>{peer.remoteAddress}</code>}</Fact>
        <Fact label={peers.knownAddresses} wide>
          {peer.knownAddresses.length > 0 && <KnownAddresses peer={peer} />}
        </Fact>
      </Facts>
    </Card>
  );
}

function KnownAddresses({ peer }: { peer: Peer }): ReactNode {
  return (
    <ul className="stack-tight">
      {peer.knownAddresses.map(({ address, source, lastResult }) => (
        <li key={`${source} ${address}`}>
          <TwoLines second={textFor(peers.sources, source)}>
            <code>{address}</code>{' '}
            {lastResult === null ? (
              <Badge>{peers.addressUntried}</Badge>
            ) : lastResult.error === null ? (
              <Badge tone="good">{peers.addressWorked}</Badge>
            ) : (
              <Badge tone="warning">{peers.addressFailed}</Badge>
            )}
          </TwoLines>
        </li>
      ))}
    </ul>
  );
}

function Configuration({ peer }: { peer: Peer }): ReactNode {
  const rate = (bytesPerSecond: number | null): string | null =>
    bytesPerSecond === null ? null : `${formatBytes(bytesPerSecond)}/s`;

  return (
    <Card title={common.details}>
      <Facts>
        <Fact label={words.deviceId} wide>
          <Copyable label={words.deviceId}>{peer.deviceId}</Copyable>
        </Fact>
        <Fact label={peers.peerOf} wide>
          <CompanyName id={peer.companyId} />
        </Fact>
        <Fact label={peers.addresses} wide>
          {peer.addresses.map((address) => (
            <p key={address}>{address === 'dynamic' ? peers.automatic : <code>{address}</code>}</p>
          ))}
        </Fact>
        <Fact label={peers.allowedNetworks}>{peer.allowedNetworks.join(', ') || peers.anyNetwork}</Fact>
        <Fact label={peers.sharedKey}>{peer.hasSharedKey ? common.yes : common.no}</Fact>
        <Fact label={peers.sendLimit}>{rate(peer.sendBytesPerSecond)}</Fact>
        <Fact label={peers.receiveLimit}>{rate(peer.receiveBytesPerSecond)}</Fact>
      </Facts>
    </Card>
  );
}
