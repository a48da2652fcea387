// Runs as a thread of a reading process, and kills that process when the gateway is gone. A read blocks the main thread
// and only the gateway limits its time, so an orphaned read could otherwise run for ever.
import { workerData } from 'node:worker_threads';

const CHECK_MS = 500;

setInterval(() => {
  try {
    process.kill(workerData as number, 0);
  } catch {
    process.kill(process.pid, 'SIGKILL');
  }
}, CHECK_MS);
