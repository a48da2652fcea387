import type { Fragment } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { dueCalls, pagesOf, type CallRow } from '../events/webhook-calls.js';
import { isWorthReading, type Arrivals } from './arrivals.js';

/** The ack waits for them. */
const MAX_ENDPOINTS = 4;

export interface CallAtOnce {
  /** The last of the receiving commit. */
  statement: Fragment<CallRow>;
  /** After the commit. Returns the lanes that have their calls this way, and need not be woken. */
  handOver(rows: CallRow[]): string[];
}

/** Reads the calls for a lone document in the commit that stores it, for the endpoints that are idle in this process. */
export function callAtOnce({ store, signals }: QueueContext, batch: Arrivals[]): CallAtOnce | undefined {
  const [arrivals] = batch;
  if (!arrivals || batch.length > 1 || arrivals.documents.length > 1) return undefined;
  if (arrivals.documents.some(isWorthReading)) return undefined;

  const { tenantId, companyId } = arrivals.route;
  const endpoints = [companyId, tenantId].flatMap((key) => signals.idleEndpoints.of(key)).slice(0, MAX_ENDPOINTS);
  if (endpoints.length === 0) return undefined;

  const requests = endpoints.map(({ request }) => request);

  return {
    statement: dueCalls(store, requests),

    handOver: (rows) =>
      pagesOf(requests, rows).flatMap((page, rank) => {
        const endpoint = endpoints[rank];

        return page.calls.length > 0 && endpoint?.offer(page) ? [endpoint.request.lease.laneId] : [];
      }),
  };
}
