import type { Peer, Valija } from '../client/index.js';
import type { Layout } from './layout.js';

export interface Report {
  kind: 'watching' | 'sent' | 'received' | 'failed' | 'waiting';
  message: string;
  /** Relative to the root of the folder. */
  path?: string;
  documentId?: string;
}

/** What the outbox loop and the inbox loop share. */
export interface Context {
  valija: Valija;
  layout: Layout;
  companyId: string;
  /** Finds the peers that the name of a subdirectory of outbox/ may refer to. */
  matchPeers: (peers: Peer[], name: string) => Peer[];
  signal: AbortSignal;
  report: (report: Report) => void;
}
