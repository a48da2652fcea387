import { describe, expect, onTestFinished, test } from 'vitest';
import { LabDeployment } from './lab-gateway.js';
import { Lab, requiresLab } from './lab.js';

describe.runIf(requiresLab('plain HTTP beyond loopback'))('plain HTTP', () => {
  test('is warned about beyond loopback, and only there', async () => {
    const lab = new Lab();
    onTestFinished(() => lab.close());
    const site = await LabDeployment.start(lab, lab.addHost(), {});

    const exposed = await site.add('gateway', { VALIJA_HTTP_ADDRESS: `${site.host.ip}:8480` });

    await expect.poll(() => exposed.output).toContain('plain HTTP beyond loopback');
    expect(site.main.output).not.toContain('plain HTTP');
  });
});
