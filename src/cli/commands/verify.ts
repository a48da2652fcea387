import { verifyEvidence } from '../../evidence/verify.js';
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
    '',
    ...facts({
      Document: verdict.documentId,
      File: verdict.filename,
      Size: `${verdict.size} ${verdict.size === 1 ? 'byte' : 'bytes'}`,
      'SHA-256': verdict.sha256,
      Sender: verdict.senderDeviceId,
      Receiver: verdict.receiverDeviceId,
      'Stored at': verdict.storedAt,
      'Exported by': `the ${verdict.exportedBy}`,
    }),
    '',
    'Anybody can make a Device ID. Compare these two with those that the companies gave each other.',
    ...(verdict.exportedBy === 'receiver'
      ? ["Who sent it is the receiver's word: the sender has signed nothing here."]
      : []),
  ]);

  return EXIT.ok;
}
