import { expect, test } from 'vitest';
import { reportWorkerNetwork } from '../../src/peers/network-state.js';
import { sharedGateway } from '../support/fixtures.js';

// With no worker of its own, the gateway knows only what the test reports for one.
const site = await sharedGateway();
await site.main.stop();
Object.assign(site.main.env, { VALIJA_ROLE: 'gateway' });
await site.main.start();
await site.sql(`insert into workers (id, expires_at) values ('wrk_1', now() + interval '1 hour')`);

const company = await site.company();
const mappings = [{ internalPort: 22000, externalPort: 40000 }];

const WORKER = {
  natType: 'unknown',
  externalIp: null,
  mappings: [],
  localDiscovery: { ipv4: false, ipv6: false },
  listenAddresses: ['tcp://0.0.0.0:22000'],
  advertisedAddresses: [],
  companyPorts: [{ port: 22001, error: null }],
};

test.for([
  ['nothing is known', null, {}, []],
  ['no port leads through the NAT', null, { natType: 'symmetric', externalIp: '192.0.2.1' }, []],
  ['there is no NAT', null, { natType: 'none', externalIp: '192.0.2.1' }, ['tcp://192.0.2.1:22000']],
  ['a port is mapped', null, { natType: 'symmetric', externalIp: '192.0.2.1', mappings }, ['tcp://192.0.2.1:40000']],
  ['only another port than its own is mapped', 22001, { natType: 'symmetric', externalIp: '192.0.2.1', mappings }, []],
  ['it has its own port', 22001, { advertisedAddresses: ['tcp://a.example:443'] }, ['tcp://a.example:22001']],
])("a company's addresses when %s", async ([, port, network, addresses]) => {
  await site.sql(`update companies set port = ${port}`);
  await reportWorkerNetwork(site.main.queue.store, 'wrk_1', { ...WORKER, ...network });

  expect(await company.api.get(`/v1/companies/${company.id}/addresses`)).toEqual({
    addresses,
    ports: [port ?? 22000],
    discovery: { local: false, global: false },
  });
});
