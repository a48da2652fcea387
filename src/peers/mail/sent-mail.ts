import type { ServerOwner } from './faults.js';
import { withoutSecrets } from './message-id.js';

/** What a mailed document's envelope records: how its mail was last handed to a server, or tried. */
export interface MailFacts {
  messageId: string;
  recipient: string;
  fromAddress: string;
  replyTo: string | null;
  server: ServerOwner;
  bouncesSeen: boolean;
  /** False if the file was too large, so that the mail has only its link. */
  attached: boolean;
  readingCopies: number;
  guestLinkId: string | null;
  /** The link's URL, sealed under its id. It is kept until a server takes the mail, so that every try has the same. */
  sealedLink?: string;
}

export type SentMail = Omit<MailFacts, 'sealedLink'> & { serverWords: string | null };

export function showSentMail(facts: MailFacts, answer: Buffer | null): SentMail {
  const shown = { ...facts, messageId: withoutSecrets(facts.messageId), serverWords: answer?.toString() ?? null };
  delete shown.sealedLink;

  return shown;
}
