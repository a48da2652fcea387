// Loaded into a gateway with `--import`. At each SIGUSR2 it prints the event loop's longest block since the last one.
import { monitorEventLoopDelay } from 'node:perf_hooks';

const delays = monitorEventLoopDelay({ resolution: 1 });
delays.enable();

process.on('SIGUSR2', () => {
  process.stdout.write(`longest block: ${delays.max / 1e6} ms\n`);
  delays.reset();
});
