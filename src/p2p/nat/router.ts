export interface PortPair {
  internalPort: number;
  externalPort: number;
}

/** A router that forwards TCP ports on request. */
export interface Router {
  readonly protocol: 'upnp' | 'nat-pmp';
  readonly ip: string;
  /** The address that the router reports. Behind a second NAT it is not the address that others see. */
  externalIp(signal: AbortSignal): Promise<string | null>;
  /** Makes or renews a mapping. The router may choose another external port, or another lease. */
  map(wanted: PortPair, leaseMs: number, signal: AbortSignal): Promise<{ externalPort: number; leaseMs: number }>;
  unmap(pairs: PortPair[], signal: AbortSignal): Promise<void>;
}
