import { expect, test } from 'vitest';
import { describeBackground } from '../../src/cli/commands/doctor-background.js';
import { gateway } from '../support/fixtures.js';

test('the doctor warns while sending is paused, and says how to resume', async () => {
  const { operator } = await gateway();
  const warnings = async () =>
    describeBackground(await operator.get('/v1/deployment')).filter(({ outcome }) => outcome === 'warning');

  expect(await warnings()).toEqual([]);

  await operator.patch('/v1/deployment', { sendingPaused: true });
  expect(await warnings()).toMatchObject([{ step: 'Send documents', advice: 'Run "valija resume".' }]);
});
