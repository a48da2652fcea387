import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MAIN } from '../support/valija-process.js';
import { Lab, requiresLab } from './lab.js';

/** What `valija doctor` says of coturn from behind a router. No gateway runs, so only the servers' section counts. */
async function diagnose(stunOptions) {
  const lab = new Lab();
  onTestFinished(() => lab.close());

  const stun = await lab.servers.stun(stunOptions);
  const router = await lab.addRouter();
  const flags = ['--json', '--stun-servers', stun.url, '--data-dir', lab.directory];
  const doctor = lab.addHost({ router }).namespace.start([process.execPath, MAIN, 'doctor', ...flags]);
  await once(doctor.child, 'close');

  return { section: JSON.parse(doctor.output).sections[1], step: `Ask the STUN server ${stun.url}`, ip: router.wanIp };
}

describe.runIf(requiresLab('the doctor in the lab'))('the doctor', () => {
  test('finds that a STUN server can serve hole punching', async () => {
    const { section, step, ip } = await diagnose({ tcp: true });

    expect(section.steps).toMatchObject([
      { step, outcome: 'ok' },
      { step: `${step} over TCP`, outcome: 'ok', detail: expect.stringContaining(ip) },
    ]);
  });

  test('says what to set when STUN answers over UDP only, and does not call that a failure', async () => {
    const { section, step } = await diagnose({ tcp: false });

    expect(section).toMatchObject({
      ok: true,
      steps: [
        { step, outcome: 'ok' },
        { step: `${step} over TCP`, outcome: 'skipped', detail: expect.stringMatching(/refused/i) },
        { step: 'Punch holes', outcome: 'skipped', advice: expect.stringMatching(/VALIJA_STUN_SERVERS.*over TCP/) },
      ],
    });
  });
});
