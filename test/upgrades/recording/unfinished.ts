// A tenant whose work is left to the later version: an invoice that has been acknowledged and not yet read, one that
// the register lacks, and warnings to review. None of its answers is kept, since asking would do some of that work.
import { readCertificate } from '../../../src/as2/index.js';
import { withConnection } from '../../../src/lifecycle/backup/format.js';
import { inspectDatabase } from '../../../src/store/connection/database.js';
import { lock } from '../../../src/store/locks.js';
import { playPartner, testIdentity } from '../../as2/partner.js';
import { addAs2Peer, postTo } from '../../support/as2.js';
import { BRUNO, pathOf } from '../../support/pairing.js';
import { ubl } from '../../support/register.js';
import type { Studio } from './studio.js';

/** Postgres would otherwise go on with a killed process's statement, once that gets its lock. */
const END_WAITERS = 'select pg_terminate_backend(pid, 30000) from pg_locks where not granted';

export async function recordUnfinished(studio: Studio) {
  const { site } = studio;
  const company = await site.company();
  const { api } = company;
  const own = await api.put(`${pathOf(company)}/as2`, { id: 'LATE' });
  const us = { id: own.id, certificate: readCertificate(own.certificate) };
  const partner = playPartner('PARTNER', await testIdentity('partner'), us);

  await addAs2Peer(company, { id: 'PARTNER', url: `${api.url}/unused`, certificate: partner.certificate.pem });

  studio.atEnd(async () => {
    await company.upload(ubl({ number: 'U-2' }), 'direction=inbound');
    await api.patch(pathOf(company), { taxId: BRUNO.taxId });

    // The lock keeps the invoice from being announced before the gateway is killed.
    const { id: tenantId } = await api.get('/v1/tenant');
    const message = await partner.send({ content: Buffer.from(ubl({ number: 'U-1' })) });

    await withConnection(await inspectDatabase(site.databaseUrl), async (sql) => {
      await sql`begin`;
      await lock(sql, 'events', [tenantId]);
      await postTo(own.url, message);
      await site.main.kill();
      await site.sql(END_WAITERS);
    });
    await site.main.start();
  });

  studio.stored.unfinished = { apiKey: api.token, numbers: ['U-1', 'U-2'] };
}
