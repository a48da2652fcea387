import type { Identity } from './identity/certificate.js';
import type { DeviceId } from './identity/device-id.js';
import type { ConnectionLimits, NetworkTimers } from './limits.js';
import type { NetworkConfig, NetworkPreset } from './network/config.js';
import type { Discovery } from './network/context.js';
import type { NodeMessageHandler } from './node-messages.js';
import type { SessionState } from './session/session.js';
import type { SessionOptions } from './session/types.js';

export interface PeerOptions extends Pick<SessionOptions, 'sharedKey' | 'compression'> {
  /** By default `['dynamic']`: wherever discovery finds the peer. */
  addresses?: string[];
}

export interface NodeOptions extends Pick<SessionOptions, 'deviceName' | 'extension' | 'maxMessageBytes' | 'timeouts'> {
  /** Where `cert.pem` and `key.pem` are loaded from, or created. Give this or `identity`. */
  dataDir?: string;
  identity?: Identity;
  /** Addresses such as `tcp://:22000`. By default the node does not listen. */
  listen?: string[];
  /** A preset, or settings on top of `direct`. By default the node contacts nobody but its peers. */
  network?: NetworkPreset | Partial<NetworkConfig>;
  /** Decides about a Device ID that was not given to `addPeer`. By default it is refused. */
  trust?: (deviceId: DeviceId) => boolean | Promise<boolean>;
  onMessage?: NodeMessageHandler;
  /**
   * Called for network problems that are not fatal, such as a UDP port in use. By default they are process warnings.
   */
  onWarning?: (error: Error) => void;
  limits?: Partial<ConnectionLimits>;
  timers?: Partial<NetworkTimers>;
}

export interface NodeEvents {
  /** `connected` comes again when a session replaces another, as on a move from a relay to a direct connection. */
  state: [deviceId: DeviceId, state: SessionState];
  discovered: [discovery: Discovery];
  /**
   * A caller got no session, or a session failed. Unlike a usual `error` event, it does not throw without a listener.
   */
  error: [error: Error];
}
