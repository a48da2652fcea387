import envPaths from 'env-paths';
import { parseSmtpUrl } from '../mail/server.js';
import { parseAuthorities } from '../outbound/authorities.js';
import { parseNamePattern, parseNamePatternOrNetwork, parseProxyUrl } from '../outbound/proxy-settings.js';
import { parseDiscoveryServer } from '../p2p/discovery/global-client.js';
import {
  DEFAULT_CONNECTION_LIMITS,
  DEFAULT_FRAME_BUFFER_BYTES,
  DEFAULT_MAX_MESSAGE_BYTES,
  DEFAULT_PORT,
  DEFAULT_TIMEOUTS,
  MAX_PAYLOAD_BYTES,
  SLOWEST_BYTES_PER_SECOND,
  SMALL_FRAME_BYTES,
} from '../p2p/limits.js';
import { parseStunServer } from '../p2p/nat/stun-servers.js';
import { NETWORK_PRESETS, networkConfigOf, parseAdvertisedAddress, type NetworkConfig } from '../p2p/network/config.js';
import { parseRelay } from '../p2p/relay/relay-directory.js';
import { BACKUP_SETTINGS } from './backup-settings.js';
import * as type from './setting-types.js';

export interface Setting<Value = unknown> {
  variable: string;
  parse: type.Parse<Value>;
  about: string;
  default?: string;
  /** May be given as `NAME_FILE`, and is never repeated in an error. */
  secret?: boolean;
}

const rate = type.integer(SLOWEST_BYTES_PER_SECOND, 2 ** 40);
const seconds = type.integer(1, 3600);
const count = type.integer(1, 1_000_000);

/** Every setting. Its flag is its variable in lower case with dashes, without `VALIJA_`. */
export const SETTINGS = {
  role: {
    variable: 'VALIJA_ROLE',
    parse: type.oneOf('all', 'gateway', 'worker'),
    default: 'all',
    about: '`gateway` serves the API, `worker` delivers and receives, `all` does both',
  },
  dataDir: {
    variable: 'VALIJA_DATA_DIR',
    parse: type.anyText,
    about:
      "Holds the embedded database and generated secrets. Default: the platform's user data directory; `/var/lib/valija` as root",
  },
  httpAddress: {
    variable: 'VALIJA_HTTP_ADDRESS',
    parse: type.hostAndPort,
    default: '127.0.0.1:8480',
    about: 'Where the API is served; for a worker, health and metrics',
  },
  publicUrl: {
    variable: 'VALIJA_PUBLIC_URL',
    parse: type.url('https', 'http'),
    about: 'The URL at which clients reach the API, for `contentUrl`. Default: from the HTTP address',
  },
  partnerAddress: {
    variable: 'VALIJA_PARTNER_ADDRESS',
    parse: type.hostAndPort,
    about:
      'A second HTTP address, which serves only what strangers call: guest links, invitations and AS2. Default: none',
  },
  partnerUrl: {
    variable: 'VALIJA_PARTNER_URL',
    parse: type.url('https', 'http'),
    about: 'The URL at which strangers reach guest links, invitations and AS2. Default: `VALIJA_PUBLIC_URL`',
  },
  tlsCert: {
    variable: 'VALIJA_TLS_CERT',
    parse: type.anyText,
    secret: true,
    about: 'A PEM certificate chain, to serve the API over HTTPS. Usually given as `VALIJA_TLS_CERT_FILE`',
  },
  tlsKey: {
    variable: 'VALIJA_TLS_KEY',
    parse: type.anyText,
    secret: true,
    about: 'The PEM private key of that certificate',
  },
  trustedProxies: {
    variable: 'VALIJA_TRUSTED_PROXIES',
    parse: type.listOf(type.network),
    about: 'CIDRs of reverse proxies whose `X-Forwarded-For` and `X-Forwarded-Proto` are believed. Default: none',
  },
  listen: {
    variable: 'VALIJA_LISTEN',
    parse: type.listenAddresses,
    default: `tcp://:${DEFAULT_PORT}`,
    about: 'Where peers connect, comma separated; `none` for nowhere',
  },
  defaultCompany: {
    variable: 'VALIJA_DEFAULT_COMPANY',
    parse: type.deviceIdOrNone,
    about:
      'The Device ID shown to callers that name none; `none` refuses them. Default: the oldest company while there is one tenant',
  },
  network: {
    variable: 'VALIJA_NETWORK',
    parse: type.oneOf(...NETWORK_PRESETS),
    default: 'direct',
    about:
      'The preset. `direct`: static addresses only. `lan`: plus local discovery. `public`: plus port mapping and the public STUN, discovery and relay servers',
  },
  localDiscovery: {
    variable: 'VALIJA_LOCAL_DISCOVERY',
    parse: type.boolean,
    about: 'Announce and listen on the local network. Default: by the preset',
  },
  localDiscoveryPort: {
    variable: 'VALIJA_LOCAL_DISCOVERY_PORT',
    parse: type.integer(1, 65535),
    default: String(networkConfigOf().localDiscoveryPort),
    about: 'The UDP port of local discovery. Gateways find each other only if they use the same port',
  },
  portMapping: {
    variable: 'VALIJA_PORT_MAPPING',
    parse: type.boolean,
    about: 'Ask the router, by UPnP or NAT-PMP, to forward the listening ports. Default: by the preset',
  },
  discoveryServers: {
    variable: 'VALIJA_DISCOVERY_SERVERS',
    parse: type.serversOf(parseDiscoveryServer),
    about: 'Such as `https://host:8443/v2/?id=…`, comma separated, or `none`. Default: by the preset',
  },
  stunServers: {
    variable: 'VALIJA_STUN_SERVERS',
    parse: type.serversOf(parseStunServer),
    about:
      'Such as `host:3478`, comma separated, or `none`. Hole punching needs one that answers over TCP, which no preset has. Default: by the preset',
  },
  relays: {
    variable: 'VALIJA_RELAYS',
    parse: type.serversOf(parseRelay),
    secret: true,
    about:
      'Such as `relay://host:22067/?id=…` or a pool, `dynamic+https://…`, comma separated, or `none`. Default: by the preset',
  },
  advertise: {
    variable: 'VALIJA_ADVERTISE',
    parse: type.serversOf(parseAdvertisedAddress),
    about: "Addresses to announce besides those that are found out, such as a forwarded port's. Default: none",
  },
  allowLinkLocal: {
    variable: 'VALIJA_ALLOW_LINK_LOCAL',
    parse: type.boolean,
    default: 'false',
    about: 'Also dial link-local and cloud metadata addresses',
  },
  databaseUrl: {
    variable: 'DATABASE_URL',
    parse: type.databaseUrl,
    secret: true,
    about: 'Postgres 15 or later. Default: an embedded one',
  },
  postgresPrefix: {
    variable: 'VALIJA_POSTGRES_PREFIX',
    parse: type.anyText,
    about:
      'An installed Postgres that runs the embedded database, such as `/usr/lib/postgresql/17`. Default: the bundled one',
  },
  redisUrl: {
    variable: 'REDIS_URL',
    parse: type.redisUrl,
    secret: true,
    about: 'Where BullMQ keeps its jobs. Default: in Postgres',
  },
  masterKey: {
    variable: 'VALIJA_MASTER_KEY',
    parse: type.masterKey,
    secret: true,
    about: '32 bytes in base64 that seal private keys and secrets. Default: generated into the data directory',
  },
  previousMasterKey: {
    variable: 'VALIJA_PREVIOUS_MASTER_KEY',
    parse: type.masterKey,
    secret: true,
    about: 'The old master key, during a rotation. Secrets that it sealed are sealed anew with the master key at start',
  },
  adminToken: {
    variable: 'VALIJA_ADMIN_TOKEN',
    parse: type.bearerToken,
    secret: true,
    about: "The operator's bearer token. Default: generated into the data directory",
  },
  firstTenant: {
    variable: 'VALIJA_FIRST_TENANT',
    parse: type.boolean,
    about: 'Give an empty deployment a tenant and a company. Default: `true` unless the admin token is set',
  },
  maxDocumentBytes: {
    variable: 'VALIJA_MAX_DOCUMENT_BYTES',
    parse: type.integer(1, MAX_PAYLOAD_BYTES),
    default: String(DEFAULT_MAX_MESSAGE_BYTES),
    about: `The largest document sent or received; at most ${MAX_PAYLOAD_BYTES}`,
  },
  frameBufferBytes: {
    variable: 'VALIJA_FRAME_BUFFER_BYTES',
    parse: type.integer(SMALL_FRAME_BYTES, 2 ** 40),
    default: String(DEFAULT_FRAME_BUFFER_BYTES),
    about:
      "Memory for plain peers' large compressed or encrypted frames, half for each direction. A frame that needs more is handled alone",
  },
  sendBytesPerSecond: {
    variable: 'VALIJA_SEND_BYTES_PER_SECOND',
    parse: rate,
    about: 'Limits what one worker sends to all peers together. Default: no limit',
  },
  receiveBytesPerSecond: {
    variable: 'VALIJA_RECEIVE_BYTES_PER_SECOND',
    parse: rate,
    about: 'Limits what one worker receives from all peers together. Default: no limit',
  },
  maxConnections: {
    variable: 'VALIJA_MAX_CONNECTIONS',
    parse: count,
    default: String(DEFAULT_CONNECTION_LIMITS.connections),
    about: 'Connections from peers to one worker',
  },
  maxConnectionsPerIp: {
    variable: 'VALIJA_MAX_CONNECTIONS_PER_IP',
    parse: count,
    default: String(DEFAULT_CONNECTION_LIMITS.connectionsPerIp),
    about: 'Connections to one worker from one IP address. Another gateway opens one for each pair of companies',
  },
  maxHandshakes: {
    variable: 'VALIJA_MAX_HANDSHAKES',
    parse: count,
    default: String(DEFAULT_CONNECTION_LIMITS.handshakes),
    about: 'Connections that are still in their handshake. One IP address may use a quarter of them',
  },
  helloSeconds: {
    variable: 'VALIJA_HELLO_SECONDS',
    parse: seconds,
    default: String(DEFAULT_TIMEOUTS.helloMs / 1000),
    about: "Time for a caller's TLS handshake, and again for HELLO",
  },
  ackSeconds: {
    variable: 'VALIJA_ACK_SECONDS',
    parse: seconds,
    default: String(DEFAULT_TIMEOUTS.ackMs / 1000),
    about: 'A session ends after this long without progress, while waiting for an ack or in the middle of a frame',
  },
  webhookAllow: {
    variable: 'VALIJA_WEBHOOK_ALLOW',
    parse: type.listOf(type.network),
    about:
      'Non-public networks that webhooks, mail servers and AS2 partners may be in, as comma-separated CIDRs. Default: none',
  },
  proxyUrl: {
    variable: 'VALIJA_PROXY_URL',
    parse: parseProxyUrl,
    secret: true,
    about:
      'An HTTP proxy for webhooks, AS2, OAuth, OIDC and discovery, as `http://user:password@host:3128` or `https://…`. Default: none',
  },
  noProxy: {
    variable: 'VALIJA_NO_PROXY',
    parse: type.listOf(parseNamePatternOrNetwork),
    about: 'Names, with all below them, and CIDRs that are reached without the proxy, comma separated. Default: none',
  },
  proxyResolves: {
    variable: 'VALIJA_PROXY_RESOLVES',
    parse: type.listOf(parseNamePattern),
    about:
      'Names, with all below them, that the proxy looks up, or `*`. Their addresses are not checked. Default: none',
  },
  ca: {
    variable: 'VALIJA_CA',
    parse: parseAuthorities,
    secret: true,
    about:
      'PEM certificates of private authorities, trusted beside the public ones for the servers that the gateway calls. Usually given as `VALIJA_CA_FILE`',
  },
  webhookCa: {
    variable: 'VALIJA_WEBHOOK_CA',
    parse: parseAuthorities,
    secret: true,
    about: 'Another name for `VALIJA_CA`. If both are set, both count',
  },
  webhookRetrySeconds: {
    variable: 'VALIJA_WEBHOOK_RETRY_SECONDS',
    parse: type.listOf(type.integer(0, 30 * 86_400)),
    default: '5,300,1800,7200,18000,36000,50400,72000,86400',
    about: 'The waits between attempts of a webhook call. Jitter shortens each by up to a fifth',
  },
  webhookTimeoutSeconds: {
    variable: 'VALIJA_WEBHOOK_TIMEOUT_SECONDS',
    parse: seconds,
    default: '30',
    about: "Time for an endpoint's whole answer",
  },
  smtpUrl: {
    variable: 'VALIJA_SMTP_URL',
    parse: parseSmtpUrl,
    secret: true,
    about:
      'The mail server for tenants that have none of their own, as `smtp://user:password@host:587` or `smtps://…`. Default: none',
  },
  mailFrom: {
    variable: 'VALIJA_MAIL_FROM',
    parse: type.senderAddress,
    about: "The address that this server's mails are from. It is required with `VALIJA_SMTP_URL`",
  },
  maxMailsPerHour: {
    variable: 'VALIJA_MAX_MAILS_PER_HOUR',
    parse: count,
    default: '500',
    about: 'How many mails a tenant may send in an hour, through any server, unless it has a limit of its own',
  },
  ...BACKUP_SETTINGS,
  drainSeconds: {
    variable: 'VALIJA_DRAIN_SECONDS',
    parse: seconds,
    default: '5',
    about: 'Time to finish requests and hear acks after SIGTERM',
  },
  logLevel: {
    variable: 'VALIJA_LOG_LEVEL',
    parse: type.oneOf('debug', 'info', 'warn', 'error', 'silent'),
    default: 'info',
    about: '`debug`, `info`, `warn`, `error` or `silent`',
  },
} satisfies Record<string, Setting>;

type Table = typeof SETTINGS;

export type Settings = {
  [Name in keyof Table]:
    | ReturnType<Table[Name]['parse']>
    | (Table[Name] extends { default: string } ? never : undefined);
};

export function flagOf({ variable }: Setting): string {
  return variable
    .replace(/^VALIJA_/, '')
    .replaceAll('_', '-')
    .toLowerCase();
}

export function networkOf(settings: Settings): NetworkConfig {
  const { localDiscovery, localDiscoveryPort, portMapping, discoveryServers, stunServers, relays } = settings;
  const { network, advertise, allowLinkLocal } = settings;

  return networkConfigOf(network, {
    localDiscovery,
    localDiscoveryPort,
    portMapping,
    discoveryServers,
    stunServers,
    relays,
    advertise,
    allowLinkLocal,
  });
}

export function defaultDataDir(): string {
  return process.getuid?.() === 0 ? '/var/lib/valija' : envPaths('valija', { suffix: '' }).data;
}
