// What the envelope of an AS2 document holds. Its `answer` is the MDN, as one MIME entity.
import { sameMic, type Cipher, type Compression, type Digest, type Mic, type Parties } from '../../as2/index.js';
import type { MdnMode } from './settings.js';

/** The facts of a sent or a received message. Certificates are named by fingerprint: see `keptCertificates`. */
export interface As2Facts extends Parties {
  protocol: 'as2';
  messageId: string;
  /** What the sender asked for. */
  mdnMode: MdnMode | 'none';
  /** A received message has one. A sent one has another for each attempt that changed its MIC, the latest last. */
  forms: MessageForm[];
  /** The certificates that may have signed the MDN. */
  mdnSigners: string[];
  /** Sent: the certificates that the partner has refused for this message, while another is left to try. */
  refusedCertificates?: string[];
  /** Received: the HTTP headers of our MDN, so that a repeat gets the same answer. */
  mdnHeaders?: Record<string, string>;
  /** Received: how our asynchronous MDN has fared. */
  mdnPosting?: MdnPosting;
}

export const MDN_POSTINGS = ['owed', 'posted', 'given_up'] as const;

export type MdnPosting = (typeof MDN_POSTINGS)[number];

/** How a message was put together. */
export interface MessageForm {
  /** Its MIC, and then any others that an honest partner may return. */
  mics: Mic[];
  signature: { certificate: string; digest: Digest } | null;
  encryption: { certificate: string; cipher: Cipher } | null;
  compression: Compression;
  /** Null if it is not signed. */
  wrapping: WrappingPlace | null;
}

/** Where a signed message is within the envelope's wrapping. */
export interface WrappingPlace {
  start: number;
  size: number;
  /** The document's bytes are left out, and belong this far after `start`. Null if the message is there whole. */
  documentAt: number | null;
}

/** A document that was retried over another channel has that channel's facts. */
export function isAs2Facts(facts: object | undefined): facts is As2Facts {
  return facts !== undefined && 'protocol' in facts && facts.protocol === 'as2';
}

/** The form that an MDN with this MIC answers, or else the latest. */
export function answeredForm({ forms }: As2Facts, mic: Mic | undefined): MessageForm | undefined {
  return forms.findLast(({ mics }) => mics.some((ours) => sameMic(ours, mic ?? ''))) ?? forms.at(-1);
}
