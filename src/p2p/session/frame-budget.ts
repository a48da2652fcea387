import { Budget } from '../../base/budget.js';
import { DEFAULT_FRAME_BUFFER_BYTES } from '../limits.js';

/**
 * Memory for frames that must be held whole, half for each direction. An outgoing frame holds its share until the peer
 * reads it, so with one shared budget two peers that both send a large frame could deadlock.
 */
export class FrameBudget {
  readonly sending: Budget;
  readonly receiving: Budget;

  constructor(totalBytes = DEFAULT_FRAME_BUFFER_BYTES) {
    this.sending = new Budget(totalBytes / 2);
    this.receiving = new Budget(totalBytes / 2);
  }
}
