import { verifyEvidence, type Proof } from '../../evidence/verify.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { facts } from '../terminal.js';
import { as2VerdictLines } from './as2/verdict.js';

export async function verify(invocation: Invocation): Promise<number> {
  const verdict = await verifyEvidence(invocation.operand);

  if (!verdict.valid) {
    invocation.answer(verdict, [`${invocation.operand} is NOT valid. ${verdict.problem}`]);

    return EXIT.failed;
  }

  if ('channel' in verdict) {
    invocation.answer(verdict, as2VerdictLines(invocation.operand, verdict));

    return EXIT.ok;
  }

  invocation.answer(verdict, [
    `${invocation.operand} is valid: the receiver signed for exactly these bytes.`,
    senderLine(verdict),
    '',
    ...facts({
      Document: verdict.documentId,
      File: verdict.filename,
      Size: `${verdict.size} ${verdict.size === 1 ? 'byte' : 'bytes'}`,
      'SHA-256': verdict.sha256,
      Sender: verdict.senderDeviceId,
      Receiver: verdict.receiverDeviceId,
      'Sent as': verdict.signedBySender?.filename,
      'Sent at': verdict.signedBySender?.sentAt,
      'Stored at': verdict.storedAt,
      'Exported by': `the ${verdict.exportedBy}`,
    }),
    '',
    'Anybody can make a Device ID. Compare these two with those that the companies gave each other.',
  ]);

  return EXIT.ok;
}

function senderLine({ senderProved, signedBySender }: Proof): string {
  if (signedBySender) return 'The sender is proved: it signed these bytes, for this receiver.';

  return senderProved
    ? 'The sender is proved: it sealed this archive.'
    : "The sender is NOT proved: it has signed nothing here, so who sent it is the receiver's word.";
}
