import { afterAll, expect, onTestFailed, onTestFinished } from 'vitest';
import type { StartOptions } from '../../src/server/start.js';
import type { Answer, Api, SendOptions } from './api.js';
import { createEmptyDatabase, createTestDatabase } from './database.js';
import { Deployment, type Company } from './deployment.js';
import { PlainPeer, type PlainPeerOptions } from './plain-peer.js';
import { TcpProxy } from './tcp-proxy.js';
import { TEST_TIMINGS } from './timings.js';
import { ValijaInProcess } from './valija-in-process.js';
import { SHORT_LIVED_FLAGS, ValijaProcess } from './valija-process.js';
import type { Environment, Valija } from './valija.js';
import { WebhookReceiver } from './webhook-receiver.js';

export interface SiteOptions extends StartOptions {
  databaseUrl?: string;
  /** Runs the build in processes of their own, which a test can kill, freeze or measure. Slower: say it only for that. */
  spawned?: boolean;
  nodeFlags?: string[];
  /** Sets `VALIJA_ADVERTISE` to the address at which each process listens. */
  advertised?: boolean;
  /** A command that runs each spawned process. */
  prefix?: string[];
}

/** The real cost takes a quarter of a second for each sign-in. A spawned gateway keeps it. */
export const CHEAP_PASSWORDS = { N: 16, r: 1, p: 1 };

function newDeployment(
  databaseUrl: string,
  env: Environment,
  { spawned, advertised, ...given }: SiteOptions,
): Deployment {
  const options = { ...given, timings: { ...TEST_TIMINGS, ...given.timings } };

  return new Deployment<Valija>(databaseUrl, env, async (own, isSpawned = spawned) => {
    const created = await (isSpawned
      ? ValijaProcess.create(own, { nodeFlags: SHORT_LIVED_FLAGS, ...options })
      : ValijaInProcess.create(own, { passwordCost: CHEAP_PASSWORDS, ...options }));
    if (advertised) created.env.VALIJA_ADVERTISE = created.address;

    return created;
  });
}

/** A deployment with an empty database and nothing running. It ends with the test, which shows its logs on failure. */
export async function emptyDeployment(env: Environment = {}, options: SiteOptions = {}): Promise<Deployment> {
  const deployment = newDeployment(options.databaseUrl ?? (await createEmptyDatabase()), env, options);

  onTestFailed(() => console.error(deployment.processes.map(({ output }) => output.slice(-6000)).join('\n')));
  onTestFinished(() => deployment.discard());

  return deployment;
}

/** One gateway that ends with the test. */
export async function gateway(env: Environment = {}, options: SiteOptions = {}): Promise<Deployment> {
  const databaseUrl = options.databaseUrl ?? (await createTestDatabase());
  const deployment = await emptyDeployment(env, { ...options, databaseUrl });
  await deployment.add();

  return deployment;
}

/** One gateway for a whole file. Call it at the top level, where it also checks that nothing unexpected was logged. */
export async function sharedGateway(env: Environment = {}, options: SiteOptions = {}): Promise<Deployment> {
  const deployment = newDeployment(await createTestDatabase(), { VALIJA_DRAIN_SECONDS: '1', ...env }, options);
  const warnings: string[] = [];
  const noteWarning = (warning: Error): void => void warnings.push(String(warning.stack));

  process.on('warning', noteWarning);
  afterAll(async () => {
    const exitCode = await deployment.main.stop();
    const logged = deployment.main.output.split('\n').filter((line) => /"level":[56]0|Warning/.test(line));
    const complaints = [...logged, ...warnings];
    process.off('warning', noteWarning);

    if (exitCode !== 0 || complaints.length > 0) throw new Error(`exit ${exitCode}\n${complaints.join('\n')}`);
  });
  await deployment.add(env.VALIJA_ROLE);

  return deployment;
}

export async function webhook(api: Api, fields?: object): Promise<WebhookReceiver> {
  const receiver = await WebhookReceiver.start(api, fields);
  onTestFinished(() => receiver.close());

  return receiver;
}

export async function proxyTo(...ports: number[]): Promise<TcpProxy> {
  const proxy = await TcpProxy.start(...ports);
  onTestFinished(() => proxy.close());

  return proxy;
}

export function plainPeer(options?: PlainPeerOptions): PlainPeer {
  const peer = new PlainPeer(options);
  onTestFinished(() => peer.close());

  return peer;
}

/** A new company in each deployment. They trust each other, and the sender dials `address`. */
export async function pair(from: Deployment, to: Deployment, address = to.main.address) {
  const [sender, receiver] = [await from.company({ name: 'Ana SL' }), await to.company({ name: 'Bruno SA' })];
  const receiversPeer = await receiver.trust(sender);
  const sendersPeer = await sender.trust(receiver, { addresses: [address] });

  return { sender, receiver, sendersPeer, receiversPeer };
}

/** Waits until a document has these fields, and returns it. */
export async function becomes({ api }: Company, { id }: { id: string }, fields: string | object) {
  await expect.poll(() => api.document(id)).toMatchObject(typeof fields === 'string' ? { status: fields } : fields);

  return api.document(id);
}

export async function connected({ api }: Company, peerPath: string, wanted = true): Promise<void> {
  await expect.poll(() => api.get(peerPath)).toMatchObject({ connected: wanted });
}

export function expectProblem(answer: Answer, status: number, code: string, cause = ''): void {
  expect(answer.json).toMatchObject({ status, code, detail: expect.stringContaining(cause) });
  expect(answer.status).toBe(status);
  expect(answer.headers.get('content-type')).toContain('application/problem+json');
}

/** Sends a document, and returns it as each side has it once it has been delivered and read. */
export async function carry(sender: Company, receiver: Company, body: RequestInit['body'], options?: SendOptions) {
  const sent = await becomes(sender, await sender.send(receiver, body, options), 'delivered');
  const [stored] = (await receiver.api.get(`/v1/documents?q=${sent.id}&direction=inbound`)).data;

  return { sent, received: await becomes(receiver, stored, { invoices: expect.any(Array) }) };
}
