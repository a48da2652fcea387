import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { hasCommand, requires } from '../support/requires.js';
import { ROOT, run } from './programs.js';

describe.runIf(requires('the alerts', hasCommand('promtool'), 'promtool is not installed'))('the alerts', () => {
  test('are valid, and each fires in a case and is silent before it', async () => {
    const namesIn = async (file: string): Promise<Set<string>> =>
      new Set((await readFile(path.join(ROOT, file), 'utf8')).match(/\bValija[A-Z]\w+/g));

    const names = await namesIn('ops/prometheus/alerts.yml');

    expect(await run(['promtool', 'check', 'rules', 'ops/prometheus/alerts.yml'])).toContain(
      `${names.size} rules found`,
    );
    expect(await run(['promtool', 'test', 'rules', 'test/ops/alert-cases.yml'])).toContain('SUCCESS');
    expect(await namesIn('test/ops/alert-cases.yml')).toEqual(names);
    expect(await namesIn('docs/operations.md')).toEqual(names);
  });
});

describe.runIf(requires('the unit', hasCommand('systemd-analyze'), 'systemd is not installed'))('the unit', () => {
  const units = ['valija.service', 'valija-folder.service'];

  test.each(units)('%s draws no complaint from systemd', async (unit) => {
    // A misspelt directive is only a warning, with the exit code 0.
    expect(await run(['systemd-analyze', 'verify', `ops/${unit}`])).not.toContain(unit);
  });

  test.each(units)('%s has an exposure of at most 2 out of 10', async (unit) => {
    const report = await run(['systemd-analyze', 'security', '--offline=true', `ops/${unit}`]);

    expect(Number(/exposure level for \S+: ([\d.]+)/.exec(report)?.[1])).toBeLessThanOrEqual(2);
  });
});
