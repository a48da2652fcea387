// Runs nat-upnp in a worker thread, because odd XML can make it throw an uncaught exception or never call back.
import http from 'node:http';
import https from 'node:https';
import { createRequire } from 'node:module';
import { connect, Socket } from 'node:net';
import { parentPort, workerData } from 'node:worker_threads';

export type UpnpArguments = [name: string, value: string | number][];

export interface UpnpJob {
  location: string;
  routerIp: string;
  maxBytes: number;
  action: string;
  /** The action is called once for each list of arguments, in order. */
  calls: UpnpArguments[];
  stopAtSuccess: boolean;
}

export interface UpnpOutcome {
  error: string | null;
  externalIp: string | null;
}

type SoapBody = Record<string, { NewExternalIPAddress?: unknown } | undefined>;

interface Gateway {
  services: string[];
  run(action: string, parameters: UpnpArguments, done: (error: Error | null, body?: SoapBody) => void): void;
}

const job = workerData as UpnpJob;

/** Descriptions and redirects can name any URL. Only the router itself is ever connected to. */
function connectToRouter({ host, port }: { host?: string; port?: number }): Socket {
  if (host !== job.routerIp) return new Socket().destroy(new Error('The router pointed to another host'));

  const socket = connect({ host, port: Number(port) });

  return socket.on('data', () => {
    if (socket.bytesRead > job.maxBytes) socket.destroy(new Error(`The answer has more than ${job.maxBytes} bytes`));
  });
}

function call(gateway: Gateway, parameters: UpnpArguments): Promise<UpnpOutcome> {
  return new Promise((resolve) => {
    gateway.run(job.action, parameters, (error, body = {}) => {
      const ip = Object.values(body).find((part) => part?.NewExternalIPAddress)?.NewExternalIPAddress;

      resolve({ error: error?.message ?? null, externalIp: typeof ip === 'string' ? ip : null });
    });
  });
}

// Global agents are per thread, so this does not affect the rest of the process.
for (const { globalAgent } of [http, https]) {
  Object.assign(globalAgent, { createConnection: connectToRouter, keepAlive: false });
}

const natUpnp = createRequire(import.meta.url)('nat-upnp') as { device: { create(location: string): Gateway } };
const gateway = natUpnp.device.create(job.location);
gateway.services.push('urn:schemas-upnp-org:service:WANIPConnection:2');

const outcomes: UpnpOutcome[] = [];

for (const parameters of job.calls) {
  const outcome = await call(gateway, parameters);
  outcomes.push(outcome);

  if (job.stopAtSuccess && outcome.error === null) break;
}

parentPort?.postMessage(outcomes);
