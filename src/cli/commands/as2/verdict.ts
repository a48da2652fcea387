import { formatFingerprint } from '../../../base/as2/certificate-text.js';
import type { As2Proof } from '../../../evidence/as2/verify.js';
import { facts } from '../../terminal.js';

/** What `valija verify` prints for a valid archive of an AS2 document. */
export function as2VerdictLines(file: string, proof: As2Proof): string[] {
  const { sender, receiver, mdn } = proof;
  const findings = [senderFinding(proof), receiverFinding(proof)];
  const proved = findings.flatMap((finding) => finding.proved ?? []);

  const unproved = [
    ...findings.flatMap((finding) => finding.unproved ?? []),
    'Whose the certificates are. Anybody can make one: compare each fingerprint with the one that its company gave.',
    `The AS2 ids, the document's id and all times. They are the word of the ${proof.exportedBy}, which exported this.`,
  ];

  return [
    `${file} is valid: ${headlineOf(proof)}`,
    '',
    ...facts({
      Document: proof.documentId,
      File: proof.filename ?? 'erased before the export',
      Size: `${proof.size} ${proof.size === 1 ? 'byte' : 'bytes'}`,
      'SHA-256': proof.sha256,
      'Message-ID': proof.messageId,
      'AS2 ids': `from ${proof.from} to ${proof.to}`,
      "Sender's certificate": sender && `${formatFingerprint(sender.fingerprint)} (${sender.subject})`,
      "Receiver's certificate": receiver && `${formatFingerprint(receiver.fingerprint)} (${receiver.subject})`,
      MDN: mdn?.disposition,
      MIC: mdn?.mic,
      'Sealed by': proof.sealedBy,
    }),
    '',
    'Proved:',
    ...proved.map((line) => `  ${line}`),
    'Not proved:',
    ...unproved.map((line) => `  ${line}`),
  ];
}

interface Finding {
  proved?: string;
  unproved?: string;
}

function headlineOf({ sender, receiverSignedForBytes }: As2Proof): string {
  if (sender && receiverSignedForBytes)
    return 'the sender signed exactly these bytes, and the receiver signed for them.';
  if (sender) return 'the sender signed exactly these bytes. It does NOT prove that they arrived.';
  if (receiverSignedForBytes) return 'the receiver signed for exactly these bytes. It does NOT prove who sent them.';

  return 'the receiver signed for a message. It does NOT prove what that message held.';
}

function senderFinding({ sender, filename }: As2Proof): Finding {
  if (sender) return { proved: "The holder of the sender's certificate signed a message with exactly these bytes." };

  const cause = filename === null ? 'The content was erased, and any signed message with it.' : 'It was not signed.';

  return { unproved: `Who sent the message. ${cause}` };
}

function receiverFinding({ receiver, receiverSignedForBytes, mdn, filename }: As2Proof): Finding {
  if (!receiver) return { unproved: `That it arrived. ${mdn ? 'The MDN is not signed.' : 'There is no MDN.'}` };

  const signed = "The holder of the receiver's certificate signed an MDN that accepts this Message-ID";
  if (receiverSignedForBytes) return { proved: `${signed}, with the MIC of these bytes.` };

  const cause =
    mdn?.mic === null
      ? 'The MDN has no MIC.'
      : filename === null
        ? 'The content was erased, so the MIC cannot be computed again.'
        : 'The MIC of an unsigned message cannot be computed again from what was kept.';

  return { proved: `${signed}.`, unproved: `Which bytes the receiver got. ${cause}` };
}
