// A restore, after which a partner at another gateway gives back what was lost.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ANA, CARLA } from '../../support/pairing.js';
import { ubl } from '../../support/register.js';
import { MAIN } from '../../support/valija-process.js';
import type { Firm } from './firm.js';
import { delivered, until, type Studio } from './studio.js';

export async function recordLedgers(studio: Studio, { api, ana, keep }: Firm) {
  const { site } = studio;
  const elsewhere = await studio.addGateway();
  const carla = await elsewhere.company(CARLA);
  const file = join(studio.scratch, 'earlier.zip');
  const run = (command: string) => promisify(execFile)(process.execPath, [MAIN, command, file], { env: site.env });

  await carla.trust(ana);
  const peer = await ana.trust(carla, { ...CARLA, addresses: [elsewhere.main.address] });
  await delivered(api, await ana.send(carla, 'before the backup'));
  await run('backup');

  await delivered(api, await ana.send(carla, 'lost', { headers: { 'idempotency-key': 'lost' } }));
  await delivered(carla.api, await carla.send(ana, ubl({ number: 'C-1', seller: CARLA, buyer: ANA })));

  await site.main.stop();
  await site.sql('drop schema public cascade; create schema public');
  await run('restore');
  await site.main.start();
  await site.operator.patch('/v1/deployment', { sendingPaused: false });
  await api.post(`${peer}/ledger/compare`);

  const recovered = () => api.all('/v1/documents?recovered=true');
  await until(async () => (await recovered()).length === 2 && (await api.get(`${peer}/ledger`)).state === 'agrees');
  await studio.drained();
  await api.put(`/v1/documents/${(await recovered())[0].id}/review`);

  // No guard keeps a gateway from dialling a peer's address.
  await api.patch(peer, { paused: true });
  await elsewhere.discard();

  // The test's own restore makes the two compare anew.
  keep([`${peer}/ledger`], ['state', 'comparedAt']);
}
