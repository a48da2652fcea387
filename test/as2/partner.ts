// Identities and a partner for tests of the AS2 library and of the channel.
import {
  As2Error,
  type As2Certificate,
  type As2Identity,
  generateIdentity,
  type HttpHeaders,
  newMessageId,
  type OutgoingMessage,
  type Policy,
  readHead,
  readMessage,
  toBuffer,
  writeMdn,
  writeMessage,
} from '../../src/as2/index.js';

const identities = new Map<string, Promise<As2Identity>>();

/** Making a key is slow, so each name gets one for the whole process. */
export function testIdentity(name: 'us' | 'partner' | 'other') {
  if (!identities.has(name)) identities.set(name, generateIdentity({ commonName: name }));

  return identities.get(name)!;
}

/** Has every kind of line end, bytes that are no text, and a last CR that a careless reader would take for a line end. */
export const AWKWARD = Buffer.from('<a>\n<b>\r\n\r--x\n\xf1\x00\xff</b> \n</a>\r', 'latin1');

export const ALLOW_ALL: Policy = { allowUnsigned: true, allowUnencrypted: true, allowSha1: true, allow3Des: true };

export const COMBINATIONS = [true, false].flatMap((signed) =>
  [true, false].flatMap((encrypted) =>
    (['none', 'before-signing', 'after-signing'] as const)
      .filter((compression) => signed || compression !== 'after-signing')
      .map((compression) => ({ signed, encrypted, compression })),
  ),
);

/** Plays one side of an exchange with `peer`. It sends signed and encrypted, and asks for a signed MDN, unless told otherwise. */
export function playPartner(id: string, identity: As2Identity, peer: { id: string; certificate: As2Certificate }) {
  const read = (headers: HttpHeaders, body: Buffer, policy?: Policy) =>
    readMessage(headers, body, { identities: [identity], partnerCertificates: [peer.certificate], policy });

  return {
    identity,
    certificate: identity.certificate,
    read,

    async send(changes: Partial<OutgoingMessage> = {}) {
      const message = {
        from: id,
        to: peer.id,
        messageId: newMessageId(),
        content: AWKWARD,
        contentType: 'application/xml',
        sign: { identity },
        encrypt: { certificate: peer.certificate },
        mdn: { signed: true },
        ...changes,
      };
      const written = await writeMessage(message);
      const expectation = {
        messageId: message.messageId,
        mics: written.acceptedMics,
        partnerCertificates: [peer.certificate],
      };

      return { ...written, body: await toBuffer(written.body), expectation };
    },

    /** Reads a message, and writes the positive or negative MDN for it. */
    async answer(headers: HttpHeaders, body: Buffer, policy?: Policy) {
      const head = readHead(headers);

      try {
        const message = await read(headers, body, policy);

        return {
          head,
          message,
          mdn: await writeMdn({ head, result: message, identity, allowSha1: policy?.allowSha1 }),
        };
      } catch (error) {
        if (!(error instanceof As2Error)) throw error;

        return { head, error, mdn: await writeMdn({ head, result: { error }, identity }) };
      }
    },
  };
}

export async function twoPartners() {
  const [ours, theirs] = await Promise.all([testIdentity('us'), testIdentity('partner')]);

  return {
    us: playPartner('US', ours, { id: 'PARTNER', certificate: theirs.certificate }),
    partner: playPartner('PARTNER', theirs, { id: 'US', certificate: ours.certificate }),
  };
}
