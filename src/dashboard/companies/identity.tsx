import type { ReactNode } from 'react';
import type { Answer, Company } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { companies } from '../texts/companies.js';
import { words } from '../texts/words.js';
import { Copyable } from '../ui/copy.js';
import { Notice } from '../ui/notice.js';
import { QrCode } from '../ui/qr-code.js';

/** What a partner needs in order to add a company. */
export function Identity({ company: { id, deviceId } }: { company: Company }): ReactNode {
  const { data: reach } = useAnswer('getCompanyAddresses', { params: { id } });

  return (
    <div className="identity">
      <div className="stack-tight">
        <Copyable label={words.deviceId}>{deviceId}</Copyable>
        <small>{companies.identityHelp}</small>
        {reach && <Addresses {...reach} />}
      </div>
      <QrCode label={companies.qrCode} text={deviceId} />
    </div>
  );
}

function Addresses({ addresses, ports: [port], discovery }: Answer<'getCompanyAddresses'>): ReactNode {
  return (
    <>
      {addresses.length > 0 ? (
        <strong>{companies.reachableAt}</strong>
      ) : (
        <Notice tone="info" title={companies.noAddress}>
          <p>{companies.noAddressHelp}</p>
          <p>{port === undefined ? companies.notListening : companies.advertiseHelp(port)}</p>
        </Notice>
      )}
      {addresses.map((address) => (
        <Copyable key={address} label={companies.address}>
          {address}
        </Copyable>
      ))}
      {discovery.global && <small>{companies.foundGlobally}</small>}
      {discovery.local && <small>{companies.foundLocally}</small>}
    </>
  );
}
