import { formatFingerprint } from '../../../base/as2/certificate-text.js';
import type { Answer } from '../../../client/index.js';
import { facts } from '../../terminal.js';

type Exchange = NonNullable<Answer<'getDocumentTimeline'>['as2']>;

/** What a partner asks for when it looks for a message, and the receiver's answer to it. */
export function exchangeLines({ messageId, mic, mdn }: Exchange): string[] {
  return facts({
    'Message-ID': messageId,
    MIC: mic,
    MDN: mdn?.disposition ?? 'none',
    'MDN says': mdn?.text || undefined,
    'MDN signed by': mdn?.signer && `${formatFingerprint(mdn.signer.fingerprint)} (${mdn.signer.subject})`,
    'MDN posting': mdn?.posting,
  });
}
