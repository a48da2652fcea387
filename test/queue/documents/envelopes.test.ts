import { expect, test } from 'vitest';
import { findEnvelope, saveEnvelope } from '../../../src/queue/documents/envelopes.js';
import { gateway } from '../../support/fixtures.js';

test("an attempt that wakes late keeps the MDN that another has stored, and another channel's does not", async () => {
  const site = await gateway();
  const { store } = site.main.queue;
  const ref = { tenantId: 'ten', documentId: 'doc' };
  const attempt = (facts) => saveEnvelope(store, ref, { facts, answer: null });

  await attempt({ protocol: 'as2' });
  await site.sql(`update envelopes set answer = 'the MDN'`);

  await attempt({ protocol: 'as2' });
  expect(String((await findEnvelope(store, ref)).answer)).toBe('the MDN');

  await attempt({ messageId: 'a mail' });
  expect(await findEnvelope(store, ref)).toEqual({ facts: { messageId: 'a mail' }, answer: null });
});
