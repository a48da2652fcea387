import path from 'node:path';
import { generateIdentity } from '../../src/p2p/identity/certificate.js';
import { saveIdentity } from '../../src/p2p/identity/identity-files.js';
import type { Namespace, Program } from './namespaces.js';

export const WAN_SUBNET = '198.51.100';
export const SERVER_IP = `${WAN_SUBNET}.1`;
export const SECOND_SERVER_IP = `${WAN_SUBNET}.2`;

/** Syncthing's own relay pool needs a location database from the internet, so this stands in for it. */
const POOL_SERVER = `
const [keys, answer] = process.argv.slice(1);
const read = (name) => require('fs').readFileSync(keys + '/' + name);
require('https')
  .createServer({ cert: read('cert.pem'), key: read('key.pem') }, (_, response) => response.end(answer))
  .listen(8444, '${SERVER_IP}');`;

export class LabServer {
  /** The entry for a network configuration. */
  readonly url: string;
  program: Program | undefined;

  readonly #wan: Namespace;
  readonly #command: string[];
  readonly #endpoints: string[];

  constructor(wan: Namespace, url: string, command: string[], endpoints: string[]) {
    this.url = url;
    this.#wan = wan;
    this.#command = command;
    this.#endpoints = endpoints;
  }

  /** After `kill`, it comes back with the same address and certificate. */
  async start(): Promise<this> {
    this.program = this.#wan.start(this.#command);
    await this.#wan.untilListening(this.program, ...this.#endpoints);

    return this;
  }

  async kill(): Promise<void> {
    await this.program?.kill();
  }

  async restart(): Promise<void> {
    await this.kill();
    await this.start();
  }
}

/** The real servers, on the lab's internet. */
export class LabServers {
  readonly #wan: Namespace;
  readonly #directory: string;

  constructor(wan: Namespace, directory: string) {
    this.#wan = wan;
    this.#directory = directory;
  }

  async discovery(): Promise<LabServer> {
    const { keys, id } = await this.#keys('discovery');
    const endpoint = `${SERVER_IP}:8443`;
    const files = ['-cert', `${keys}/cert.pem`, '-key', `${keys}/key.pem`, '-db-dir', `${keys}/db`];

    return this.#start(`https://${endpoint}/v2/?id=${id}`, ['stdiscosrv', '-listen', endpoint, ...files], [endpoint]);
  }

  /** `quick` makes it ping every second, and drop after eight whoever does not answer or has an idle session. */
  async relay({ port = 22067, quick = false } = {}): Promise<LabServer> {
    const { keys, id } = await this.#keys(`relay-${port}`);
    const endpoint = `${SERVER_IP}:${port}`;

    // Without `-pools=` it would try to join the public pool.
    const command = ['strelaysrv', '-pools=', '-status-srv=', '-listen', endpoint, '-keys', keys];
    if (quick) command.push('-ping-interval', '1s', '-network-timeout', '8s', '-message-timeout', '8s');

    return this.#start(`relay://${endpoint}/?id=${id}`, command, [endpoint]);
  }

  async pool(relayUrls: string[]): Promise<LabServer> {
    const { keys, id } = await this.#keys('pool');
    const endpoint = `${SERVER_IP}:8444`;
    const answer = JSON.stringify({ relays: relayUrls.map((url) => ({ url })) });
    const command = [process.execPath, '-e', POOL_SERVER, keys, answer];

    return this.#start(`dynamic+https://${endpoint}/endpoint?id=${id}`, command, [endpoint]);
  }

  stun({ tcp = true } = {}): Promise<LabServer> {
    const file = (name: string): string => path.join(this.#directory, name);
    const ips = [SERVER_IP, SECOND_SERVER_IP];

    const command = [
      ...['turnserver', '-n', '--stun-only', '--no-tls', '--no-dtls', '--no-cli', '--log-file', 'stdout'],
      ...[...ips.flatMap((ip) => ['-L', ip]), '-p', '3478', '--alt-listening-port', '3479'],
      ...['--pidfile', file('turnserver.pid'), '--userdb', file('turnserver.db')],
      ...(tcp ? [] : ['--no-tcp']),
    ];

    return this.#start(
      `${SERVER_IP}:3478`,
      command,
      ips.flatMap((ip) => [`${ip}:3478`, `${ip}:3479`]),
    );
  }

  #start(url: string, command: string[], endpoints: string[]): Promise<LabServer> {
    return new LabServer(this.#wan, url, command, endpoints).start();
  }

  async #keys(name: string): Promise<{ keys: string; id: string }> {
    const identity = await generateIdentity();
    const keys = path.join(this.#directory, name);
    await saveIdentity(keys, identity);

    return { keys, id: identity.deviceId };
  }
}
