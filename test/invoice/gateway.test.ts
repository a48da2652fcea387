import { expect, test } from 'vitest';
import { gateway, pair, webhook } from '../support/fixtures.js';
import { deflated, untidyPdf } from './pdf-builder.js';
import { PATIENT, signalChildren, watchChildren } from './readers.js';
import { cii } from './samples.js';

test('an inbound PDF whose reader is killed still raises document.received with its invoice', async () => {
  const site = await gateway({}, { readerLimits: { ...PATIENT, processIdleMs: 0 } });
  const { sender, receiver, sendersPeer } = await pair(site, site, 'dynamic');
  const hook = await webhook(receiver.api);
  const running = watchChildren();

  // The pause lets the process that read the outbound document end, so the next one is the receiver's.
  await sender.api.patch(sendersPeer, { paused: true });
  await sender.send(receiver, untidyPdf(deflated(cii())));
  await expect.poll(() => running().length).toBe(0);

  const readers = signalChildren('SIGKILL');
  await sender.api.patch(sendersPeer, { paused: false });

  await expect
    .poll(() => hook.calls)
    .toMatchObject([{ type: 'document.received', data: { invoices: [{ number: 'F-114' }], noInvoiceReason: null } }]);
  expect(readers).toHaveLength(2);
});
