import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import path from 'node:path';
import { pipeline } from 'node:stream';
import { onTestFailed, onTestFinished } from 'vitest';
import { createTestDatabase } from '../support/database.js';
import { Deployment } from '../support/deployment.js';
import { SHORT_LEASES, TEST_TIMINGS } from '../support/timings.js';
import { SHORT_LIVED_FLAGS, ValijaProcess } from '../support/valija-process.js';
import type { Environment } from '../support/valija.js';
import type { Lab, LabHost } from './lab.js';

const TIMERS = {
  timings: { ...TEST_TIMINGS, ...SHORT_LEASES, leaseMs: 5000 },
  networkTimers: {
    lookupIntervalMs: 1000,
    longestLookupWaitMs: 2000,
    interfaceCheckMs: 1000,
    addressBackoff: { firstMs: 1000, longestMs: 4000 },
    improveBackoff: { firstMs: 1000, longestMs: 60_000 },
  },
};

/** Runs inside a host. It joins a listening address to a target, each given as a port on loopback or a socket's path. */
const FORWARDER = `
const net = require('net');
const [from, to] = process.argv.slice(1).map((text) => (/^\\d+$/.test(text) ? { port: +text, host: '127.0.0.1' } : { path: text }));
net.createServer((caller) => require('stream').pipeline(caller, net.connect(to), caller, () => {}))
  .listen(from, () => console.log('listening'));`;

/**
 * A deployment on a host of the lab. Its API and its database are reached through Unix sockets, which cross network
 * namespaces without connecting them.
 */
export class LabDeployment extends Deployment<ValijaProcess> {
  private constructor(
    private readonly lab: Lab,
    readonly host: LabHost,
    databaseUrl: string,
    env: Environment,
  ) {
    super(databaseUrl, env, (own) =>
      ValijaProcess.create(own, { prefix: host.prefix, nodeFlags: SHORT_LIVED_FLAGS, ...TIMERS }),
    );
  }

  /** With one process running. */
  static async start(lab: Lab, host: LabHost, env: Environment): Promise<LabDeployment> {
    const deployment = new LabDeployment(lab, host, await createTestDatabase(), env);
    onTestFailed(() => console.error(deployment.processes.map(({ output }) => output.slice(-4000)).join('\n')));
    onTestFinished(() => deployment.discard());

    await deployment.bridge(Number(new URL(deployment.databaseUrl).port), 'outside');
    await deployment.add('all', { VALIJA_LISTEN: 'tcp://:22000' });

    return deployment;
  }

  override async prepare(role?: string, env?: Environment): Promise<ValijaProcess> {
    const added = await super.prepare(role, env);
    await this.bridge(added.httpPort, 'inside');

    return added;
  }

  /** Makes a loopback port that is served on one side of the namespace's wall answer on the other too. */
  private async bridge(port: number, served: 'inside' | 'outside'): Promise<void> {
    const socket = path.join(this.lab.directory, `${this.host.namespace.name.slice(-8)}-${port}`);
    const ends = served === 'inside' ? [socket, String(port)] : [String(port), socket];
    const [from, to] =
      served === 'inside'
        ? [{ port, host: '127.0.0.1' }, { path: socket }]
        : [{ path: socket }, { port, host: '127.0.0.1' }];

    const server = createServer((caller) => pipeline(caller, connect(to), caller, () => undefined));
    onTestFinished(() => void server.close());

    const { child } = this.host.namespace.start([process.execPath, '-e', FORWARDER, ...ends]);
    await Promise.all([once(server.listen(from), 'listening'), once(child.stdout, 'data')]);
  }
}
