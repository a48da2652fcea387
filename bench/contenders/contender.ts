import type { Cargo } from '../load/cargo.js';
import type { ProcessGroup } from '../system/usage.js';

/** Where documents are posted. */
export interface Entrance {
  origin: string;
  /** Further gateways, which share the load with the first. */
  otherOrigins?: string[];
  token: string;
  /** The `from` and `to` of each lane, as a query. */
  routes: string[];
  /** Default: documents that are no invoices. */
  cargo?: Cargo;
}

/** A running system that takes documents by POST and brings them to the webhook receiver. */
export interface Contender {
  name: string;
  entrance: Entrance;
  groups: ProcessGroup[];
  /** True when nothing is queued at either end. */
  isDrained(): Promise<boolean>;
}

/** For contenders with no keys and no lanes. They get the same kind of request, and ignore those parts. */
export function plainEntrance(port: number): Entrance {
  return { origin: `http://127.0.0.1:${port}`, token: 'unchecked', routes: ['from=sender&to=receiver'] };
}
