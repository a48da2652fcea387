import { Budget } from '../../base/budget.js';
import { DEFAULT_FRAME_BUFFER_BYTES } from '../limits.js';

/**
 * Memory for frames that must be held whole, half of it for each direction. A frame that is being written holds its
 * share until the peer reads, so if reading had to wait for that share, two crossing frames would wait for ever.
 */
export class FrameBudget {
  readonly sending: Budget;
  readonly receiving: Budget;

  constructor(totalBytes = DEFAULT_FRAME_BUFFER_BYTES) {
    this.sending = new Budget(totalBytes / 2);
    this.receiving = new Budget(totalBytes / 2);
  }
}
