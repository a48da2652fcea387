import type { ReactNode } from 'react';
import type { Peer } from '../../../client/index.js';
import { formatBytes } from '../../formats/numbers.js';
import { DeclaredFacts } from '../../pairing/declared-facts.js';
import { common } from '../../texts/common.js';
import { peers } from '../../texts/peers.js';
import { textFor } from '../../texts/say.js';
import { words } from '../../texts/words.js';
import { Badge } from '../../ui/badge.js';
import { Card } from '../../ui/card.js';
import { Copyable } from '../../ui/copy.js';
import { Fact, Facts } from '../../ui/facts.js';
import { RelativeTime } from '../../ui/time.js';
import { TwoLines } from '../../ui/two-lines.js';
import { transportName } from '../peer-state.js';

export function Connection({ peer }: { peer: Peer }): ReactNode {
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

export function Details({ peer }: { peer: Peer }): ReactNode {
  const rate = (bytesPerSecond: number | null): string | null =>
    bytesPerSecond === null ? null : `${formatBytes(bytesPerSecond)}/s`;

  return (
    <>
      <Fact label={words.deviceId} wide>
        <Copyable label={words.deviceId}>{peer.deviceId}</Copyable>
      </Fact>
      <Fact label={peers.addresses} wide>
        {peer.addresses.map((address) => (
          <p key={address}>{address === 'dynamic' ? peers.automatic : <code>{address}</code>}</p>
        ))}
      </Fact>
      <DeclaredFacts peer={peer} />
      <Fact label={peers.allowedNetworks}>{peer.allowedNetworks.join(', ') || peers.anyNetwork}</Fact>
      <Fact label={peers.sharedKey}>{peer.hasSharedKey ? common.yes : common.no}</Fact>
      <Fact label={peers.sendLimit}>{rate(peer.sendBytesPerSecond)}</Fact>
      <Fact label={peers.receiveLimit}>{rate(peer.receiveBytesPerSecond)}</Fact>
    </>
  );
}
