import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { weaknesses } from '../texts/as2-peers.js';
import { Notice } from '../ui/notice.js';

export type As2Settings = NonNullable<Peer['as2']>;

/** Says plainly what each protection that is switched off lets happen. */
export function Weaknesses({ of }: { of: Partial<As2Settings> }): ReactNode {
  const found = [
    of.allowUnsigned && weaknesses.allowUnsigned,
    of.allowUnencrypted && weaknesses.allowUnencrypted,
    !of.sign && weaknesses.unsigned,
    !of.encrypt && weaknesses.unencrypted,
    (!of.signedMdn || of.allowMissingMic) && weaknesses.weakMdn,
    (of.allowSha1 === true || of.digest === 'sha1') && weaknesses.sha1,
    (of.allow3Des === true || of.cipher === 'des-ede3-cbc') && weaknesses.tripleDes,
  ].filter((text) => typeof text === 'string');

  return (
    found.length > 0 && (
      <Notice tone="warning" title={weaknesses.title} role="status">
        {found.map((text) => (
          <p key={text}>{text}</p>
        ))}
      </Notice>
    )
  );
}
