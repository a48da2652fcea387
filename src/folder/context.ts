import type { Peer, Valija } from '../client/index.js';
import type { Layout, Tray } from './layout.js';

export interface Report {
  kind: 'watching' | 'sent' | 'filed' | 'repeated' | 'received' | 'failed' | 'waiting' | 'left';
  message: string;
  /** Relative to the root of the folder. */
  path?: string;
  documentId?: string;
  /** In a firm's folder: the company whose subfolder this is about. */
  companyId?: string;
}

/** What all the loops of a folder share. */
export interface Surroundings {
  valija: Valija;
  /** Finds the peers that the name of a subdirectory of outbox/ may refer to. */
  matchPeers: (peers: Peer[], name: string) => Peer[];
  signal: AbortSignal;
  report: (report: Report) => void;
}

export interface TrayContext extends Surroundings {
  layout: Tray;
}

/** For the loops of one company. */
export interface Context extends Surroundings {
  layout: Layout;
  companyId: string;
  /** True in a firm's folder, where a file that is dropped again is not sent again. */
  knowsRepeats?: boolean;
}
