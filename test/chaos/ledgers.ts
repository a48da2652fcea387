// What the gateways say of their zcatp2p lanes' ledgers.
import { hasLedger, type Ledger } from './observations.js';
import type { Lane } from './stage.js';
import { persist, type Patience } from './waiting.js';

interface ApiLedger {
  state: string;
  requestedAt: string | null;
  sent: number;
  received: number;
}

const UNDECIDED = ['not_compared', 'healing'];

export class Ledgers {
  /** As they were last read. */
  seen: Ledger[] = [];

  constructor(
    private readonly allLanes: Lane[],
    private readonly patience: Patience,
  ) {}

  async requestComparisons(): Promise<void> {
    for (const lane of this.lanes) {
      await persist(200, () => lane.from.api.attempt('POST', `${pathOf(lane)}/compare`), this.patience);
    }
  }

  /** Reads them all, and says whether each has come to a verdict. Which one is for the checker to judge. */
  async areDecided(): Promise<boolean> {
    const read = await Promise.all(
      this.lanes.map(async (lane) => {
        const { json } = await persist(200, () => lane.from.api.attempt('GET', pathOf(lane)), this.patience);

        return { lane, ...(json as ApiLedger) };
      }),
    );

    this.seen = read.flatMap(({ lane, state, sent, received }): Ledger[] => [
      { lane: lane.name, end: 'sender', state, entries: sent },
      { lane: lane.opposite, end: 'receiver', state, entries: received },
    ]);

    return read.every(({ state, requestedAt }) => requestedAt === null && !UNDECIDED.includes(state));
  }

  private get lanes(): Lane[] {
    return this.allLanes.filter(hasLedger);
  }
}

function pathOf({ from, peerId }: Lane): string {
  return `/v1/companies/${from.id}/peers/${peerId}/ledger`;
}
