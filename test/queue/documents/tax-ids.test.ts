import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { taxIdsMatch } from '../../../src/base/tax-id.js';
import { carry, gateway, pair } from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';

const MIGRATION = new URL('../../../prisma/migrations/20261225000600_tax_keys/migration.sql', import.meta.url);

test.for([
  ['RSSMRA80A01H501U', 'ITRSSMRA80A01H501U', true],
  ['rss mra 80a01 h501u', 'IT-RSSMRA80A01H501U', true],
  ['GODE561231GR8', 'MXGODE561231GR8', true],
  ['DEM010203AB1', 'MXDEM010203AB1', true],
  ['EL094259216', 'GR094259216', true],
  ['XI123456789', 'GB123456789', true],
  ['CHE100101001', 'E100101001', true],
  ['RSSMRA80A01H501U', 'ESSMRA80A01H501U', false],
  ['ITRSSMRA80A01H501U', 'FRRSSMRA80A01H501U', false],
  ['EL094259216', 'CY094259216', false],
])('%s and %s match: %s', ([first, second, match]) => {
  expect([taxIdsMatch(first, second), taxIdsMatch(second, first)]).toEqual([match, match]);
});

test('the migration turns the keys that release 0.1.0 stored into those that are stored now', async () => {
  const site = await gateway();
  const { sender, receiver, sendersPeer, receiversPeer } = await pair(site, site);
  await sender.api.patch(sendersPeer, { taxId: 'GR094259216' });
  await receiver.api.patch(receiversPeer, { taxId: 'ITRSSMRA80A01H501U' });
  await sender.api.patch(`/v1/companies/${sender.id}`, { taxId: 'RSSMRA80A01H501U' });

  const invoice = facturae({ sellerTaxId: 'RSSMRA80A01H501U', buyerTaxId: 'EL094259216', number: 'a"1' });
  const { received } = await carry(sender, receiver, invoice, { to: undefined });
  expect(received.invoices).toMatchObject([{ warnings: [] }]);
  expect(await receiver.api.all('/v1/documents?taxId=GR094259216')).toHaveLength(1);

  const stored = () =>
    Promise.all(['invoices', 'companies'].map((table) => site.sql(`select * from ${table} order by 1`)));
  const right = await stored();

  await site.sql(`
    alter table invoices add peer_tax_id text;
    update companies set tax_key = 'SMRA80A01H501U' where tax_id is not null;
    update invoices set seller_tax_key = 'SMRA80A01H501U', seller_country = 'RS', buyer_country = 'EL', identity = 'other',
      peer_tax_id = case when inbound then 'ITRSSMRA80A01H501U' end`);
  await site.sql(readFileSync(MIGRATION, 'utf8'));
  expect(await site.sql('select from invoices where peer_tax_id is not null')).toEqual([]);
  await site.sql('alter table invoices drop peer_tax_id');

  expect(await stored()).toEqual(right);
});
