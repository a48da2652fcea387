import type { Answer, Peer } from '../../client/index.js';

export interface LedgerProps {
  peer: Peer;
  ledger: Answer<'getLedger'>;
}
