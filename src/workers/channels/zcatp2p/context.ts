import type { HostedCompanies } from '../../../accounts/hosted-companies.js';
import type { Network } from '../../../p2p/network/network.js';
import type { ChannelContext } from '../channel.js';
import type { Comparisons } from './ledger/comparisons.js';
import type { SessionMetrics } from './metrics.js';
import type { Acquaintances } from './pairing/acquaintances.js';
import type { TrafficMeter } from './traffic.js';

/** What the parts of this channel share. */
export interface Zcatp2pContext extends ChannelContext {
  companies: HostedCompanies;
  network: Network;
  metrics: SessionMetrics;
  traffic: TrafficMeter;
  comparisons: Comparisons;
  acquaintances: Acquaintances;
}
