import { FILES } from '../seal.js';

/** The files of an AS2 document's evidence, besides the original. `facts` tells such an archive from any other. */
export const AS2_FILES = {
  facts: 'as2.json',
  message: 'message.eml',
  mdn: 'mdn.eml',
  sender: 'sender-certificate.pem',
  receiver: FILES.certificate,
  exporter: FILES.exporter,
  timeline: FILES.timeline,
  readme: FILES.readme,
} as const;

/** What the exporting gateway recorded. No AS2 signature covers it. */
export interface RecordedFacts {
  documentId: string;
  exportedBy: 'sender' | 'receiver';
  messageId: string;
  /** The two AS2 ids. */
  from: string;
  to: string;
  sha256: string;
  size: number;
}
