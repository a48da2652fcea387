import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { HELP, readFlags, UsageError } from './flags.js';
import { hasNoNetwork } from './internet.js';
import { runChaos } from './run.js';
import { scheduleOf } from './schedule.js';
import { summaryOf } from './summary.js';
import { LIBFAKETIME } from '../support/machine-clock.js';

const INTERRUPTIONS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

async function main(): Promise<number> {
  const flags = readFlags(process.argv.slice(2));

  if (flags === 'help') {
    process.stdout.write(HELP);

    return 0;
  }

  if (LIBFAKETIME === undefined) throw new UsageError('libfaketime is missing: install the package faketime.');

  if (flags.backend === 'redis' && spawnSync('redis-server', ['--version']).error) {
    throw new UsageError('redis-server cannot be run: install it, or use --backend postgres.');
  }

  if (flags.parts.includes('relay') && !hasNoNetwork()) return runAgainInNewNamespace();
  for (const line of flags.leftOut) console.error(line);

  // Never `once`: npm passes Ctrl-C on after the terminal has sent it, and the second must not cut the clean-up short.
  const interruption = new AbortController();
  for (const signal of INTERRUPTIONS) {
    process.on(signal, () => interruption.abort(new Error(`Interrupted by ${signal}`)));
  }

  const report = await runChaos({
    ...flags,
    speed: 1,
    schedule: scheduleOf(flags.seed, flags.faults, flags.kinds),
    signal: interruption.signal,
    onProgress: (line) => console.error(line),
  });
  process.stdout.write(flags.json ? `${JSON.stringify(report, null, 2)}\n` : summaryOf(report));

  if (interruption.signal.aborted) return 130;

  return report.passed ? 0 : 1;
}

/** The cables to the lab and their firewall rules must not touch the machine's own network. */
async function runAgainInNewNamespace(): Promise<number> {
  const child = spawn('unshare', ['--net', process.execPath, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: 'inherit',
  });
  for (const signal of INTERRUPTIONS) process.on(signal, () => child.kill(signal));

  const [code] = await once(child, 'exit');

  return code ?? 1;
}

try {
  process.exitCode = await main();
} catch (error) {
  if (!(error instanceof UsageError)) throw error;

  console.error(`${error.message}\nSee: npm run chaos -- --help`);
  process.exitCode = 2;
}
