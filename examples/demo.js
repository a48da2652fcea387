// Two gateways on loopback, paired, exchanging the invoices of ./invoices. It uses only the public HTTP API.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { Webhook } from 'standardwebhooks';

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const INVOICES = fileURLToPath(new URL('invoices', import.meta.url));

const stopping = new AbortController();
const cleanups = [];

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stopping.abort());

/** Starts `valija serve` in a directory of its own, and reads its address and API key from what it prints. */
async function startGateway(company) {
  const directory = await mkdtemp(join(tmpdir(), 'valija-demo-'));
  const flags = ['--http-address', '127.0.0.1:0', '--listen', 'tcp://127.0.0.1:0', '--webhook-allow', '127.0.0.1'];

  // The demo must not pick up the settings of a real gateway.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(VALIJA_|DATABASE_URL|REDIS_URL)/.test(name));
  const child = spawn(process.execPath, [MAIN, 'serve', '--data-dir', directory, '--log-level', 'warn', ...flags], {
    cwd: directory,
    env: Object.fromEntries(inherited),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');

  cleanups.push(async () => {
    child.kill();
    await exited;
    await rm(directory, { recursive: true, force: true });
  });

  const [banner] = await Promise.race([once(child.stdout, 'data'), exited]);
  const printed = (label) => new RegExp(`^ +${label} +(\\S+)`, 'm').exec(banner)?.[1];
  if (!printed('API key')) throw new Error('A gateway did not start.');

  const gateway = { url: printed('API'), address: printed('Peers call'), apiKey: printed('API key') };
  const [{ id }] = (await call(gateway, 'GET', '/v1/companies')).data;

  return { ...gateway, company: await call(gateway, 'PATCH', `/v1/companies/${id}`, company) };
}

async function call({ url, apiKey }, method, path, body) {
  const isDocument = Buffer.isBuffer(body);

  const response = await fetch(url + path, {
    method,
    headers: { authorization: `Bearer ${apiKey}`, 'content-type': isDocument ? 'application/xml' : 'application/json' },
    body: isDocument ? body : JSON.stringify(body),
    signal: stopping.signal,
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(`${method} ${path}: ${answer.detail}`);

  return answer;
}

/** Adds a webhook to a gateway, and emits its calls once their signature has been verified. */
async function listenTo(gateway) {
  const events = new EventEmitter();
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanups.push(() => server.close().closeAllConnections());

  const { secret } = await call(gateway, 'POST', '/v1/webhooks', { url: `http://127.0.0.1:${server.address().port}` });

  server.on('request', async (request, response) => {
    try {
      events.emit('event', new Webhook(secret).verify(await buffer(request), request.headers));
      response.writeHead(204).end();
    } catch (error) {
      response.writeHead(400).end(error.message);
    }
  });

  return events;
}

async function demo() {
  console.log('Starting two gateways, each with a Postgres of its own…\n');

  const [seller, buyer] = await Promise.all([
    startGateway({ name: 'Almazara de Ejemplo, S.L.', taxId: 'B00000018' }),
    startGateway({ name: 'Conservas de Muestra, S.A.', taxId: 'A00000026' }),
  ]);

  for (const [own, other] of [
    [buyer, seller],
    [seller, buyer],
  ]) {
    const { deviceId, name, taxId } = other.company;
    const addresses = own === seller ? [other.address] : undefined;

    await call(own, 'POST', `/v1/companies/${own.company.id}/peers`, { deviceId, name, taxId, addresses });
    console.log(`${own.company.name} at ${own.url}\n  trusts ${deviceId}\n`);
  }

  const [atSeller, atBuyer] = [await listenTo(seller), await listenTo(buyer)];
  const next = (events) => once(events, 'event', { signal: stopping.signal }).then(([{ data }]) => data);

  for (const filename of await readdir(INVOICES)) {
    const bytes = await readFile(join(INVOICES, filename));
    const path = `/v1/documents?to=${buyer.company.taxId}&filename=${filename}`;

    const [sent, received, delivered] = await Promise.all([
      call(seller, 'POST', path, bytes),
      next(atBuyer),
      next(atSeller),
    ]);
    const receipt = await call(seller, 'GET', `/v1/documents/${delivered.id}/receipt`);
    if (!bytes.equals(Buffer.from(received.contentBase64, 'base64'))) throw new Error(`${filename} arrived changed.`);

    console.log(filename);
    console.log(`  1. POST at the seller     202, ${sent.status} as ${sent.id}`);
    console.log(`  2. stored by the buyer    at ${receipt.storedAt}, says its signed receipt`);
    console.log(`  3. webhook at the buyer   signature verified, ${received.size} bytes, identical`);
    console.log(`  4. webhook at the seller  signature verified, ${delivered.status}\n`);
  }

  atBuyer.on('event', ({ type, data }) => console.log(`Webhook at the buyer: ${type}, ${data.filename ?? data.id}`));

  console.log(`Send one yourself, from another terminal:

  curl "${seller.url}/v1/documents?to=${buyer.company.taxId}" --data-binary 'Hola' \\
    -H "Authorization: Bearer ${seller.apiKey}"

The buyer's API key is ${buyer.apiKey}
The API is described at ${seller.url}/docs
Ctrl-C stops both gateways and deletes their data.
`);

  if (!stopping.signal.aborted) await once(stopping.signal, 'abort');
}

try {
  await demo();
} catch (error) {
  if (!stopping.signal.aborted) {
    console.error(error.message);
    process.exitCode = 1;
  }
} finally {
  await Promise.all(cleanups.map((cleanup) => cleanup()));
}
