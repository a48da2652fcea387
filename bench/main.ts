import { constants } from 'node:os';
import { messageOf } from '../src/base/errors.js';
import { VERSION } from '../src/server/version.js';
import { openBench, type Bench, type Options } from './bench.js';
import { helpText, readOptions } from './options.js';
import { describeHardware } from './report/machine.js';
import type { Findings, ScenarioResult } from './report/results.js';
import { showReport, type Report } from './report/text.js';
import { SCENARIOS, type Scenario } from './scenarios/all.js';
import { Teardown } from './system/teardown.js';

const USAGE_EXIT_CODE = 2;

// Every Postgres and Redis that a scenario starts listens for this process's exit.
process.setMaxListeners(50);

async function main(args: string[]): Promise<number> {
  let options: Options;

  try {
    options = readOptions(args);
  } catch (error) {
    process.stderr.write(`bench: ${messageOf(error)}\n`);

    return USAGE_EXIT_CODE;
  }

  if (options.help) {
    process.stdout.write(helpText());

    return 0;
  }

  if (process.platform !== 'linux') {
    process.stderr.write('bench: it reads CPU time and memory from /proc, so it needs Linux.\n');

    return 1;
  }

  const report = await runScenarios(options);
  process.stdout.write(options.json ? `${JSON.stringify(report, null, 2)}\n` : showReport(report));

  return report.results.some(({ error }) => error !== undefined) ? 1 : 0;
}

async function runScenarios(options: Options): Promise<Report> {
  const startedAt = new Date().toISOString();
  const versions = { valija: VERSION, node: process.versions.node };
  const teardown = new Teardown();
  const interrupted = stopOnSignals(teardown);
  const results = [];

  for (const scenario of SCENARIOS.filter(({ name }) => options.scenarios.includes(name))) {
    if (interrupted.aborted) break;

    const progress = progressOf(scenario.name);
    results.push(await runScenario(scenario, { scenario: scenario.name, options, teardown, versions, progress }));
  }

  return { startedAt, hardware: describeHardware(), versions, options, results };
}

/** A failure is reported with the results, so that it does not cost those of the other scenarios. */
async function runScenario({ name, run }: Scenario, parts: Omit<Bench, 'receiver'>): Promise<ScenarioResult> {
  const startedAt = performance.now();
  let findings: Findings = { targets: [], tables: [], notes: [] };
  let error: string | undefined;

  const fail = (cause: unknown): void => {
    parts.progress(`failed: ${messageOf(cause)}`);
    error ??= messageOf(cause);
  };

  parts.progress('starting');

  try {
    const bench = await openBench(parts);
    findings = await run(bench);

    if (bench.receiver.repeats > 0) findings.notes.push(`${bench.receiver.repeats} webhook calls were repeats.`);
  } catch (cause) {
    fail(cause);
  }

  await parts.teardown.run().catch(fail);

  return { scenario: name, seconds: Math.round((performance.now() - startedAt) / 1000), ...findings, error };
}

function progressOf(scenario: string): Bench['progress'] {
  return (message) => {
    const elapsed = new Date(performance.now()).toISOString().slice(11, 19);

    process.stderr.write(`${elapsed} ${scenario}: ${message}\n`);
  };
}

/** Runs the teardown on a signal. An embedded Postgres has its own process group, and would outlive a plain exit. */
function stopOnSignals(teardown: Teardown): AbortSignal {
  const interruption = new AbortController();

  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      interruption.abort();
      process.stderr.write('Stopping what was started...\n');

      void teardown
        .run()
        .catch((error: unknown) => console.error(messageOf(error)))
        .finally(() => process.exit(128 + constants.signals[signal]));
    });
  }

  return interruption.signal;
}

process.exitCode = await main(process.argv.slice(2));
