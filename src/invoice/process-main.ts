// The entry point of a reading process. Only this file imports the PDF reader, so the gateway never loads its library.
import { Worker } from 'node:worker_threads';
import type { Reading } from './invoice.js';
import type { WatchedRead } from './process-watch.js';
import { readXml } from './xml/read-xml.js';

export interface ReadingJob {
  id: number;
  container: 'xml' | 'pdf';
  bytes: Buffer;
  cpuMs: number;
}

export type ProcessMessage = 'started' | Reading;

const watch = new Worker(new URL('process-watch.js', import.meta.url), {
  workerData: Number(process.argv[2]),
  execArgv: [],
});

async function read({ id, container, bytes, cpuMs }: ReadingJob): Promise<Reading> {
  // Loading the library is not the document's doing, so the CPU time counts from after it.
  const readBytes = container === 'xml' ? readXml : (await import('./pdf/read-pdf.js')).readPdf;

  watch.postMessage({ id, cpuMs, usageAtStart: process.cpuUsage() } satisfies WatchedRead);
  const reading = await readBytes(bytes);
  watch.postMessage(null);

  return reading;
}

function send(message: ProcessMessage): void {
  process.send?.(message);
}

// A terminal or a service manager signals the whole process group, but a draining gateway still needs our answer. So
// signals are ignored: this process ends when the gateway kills it, or when the IPC channel closes.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);

watch.unref();

// An unhandled rejection ends this process, which `ReadingProcess` reports as lost.
process.on('message', (job: ReadingJob) => void read(job).then(send));
send('started');
