// A thread of a reading process. A read blocks the main thread, and only the gateway limits its time. So once the
// gateway has been killed, this ends the process.
import { workerData } from 'node:worker_threads';

const CHECK_MS = 500;

setInterval(() => {
  try {
    process.kill(workerData as number, 0);
  } catch {
    process.kill(process.pid, 'SIGKILL');
  }
}, CHECK_MS);
