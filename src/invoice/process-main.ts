// The entry point of a reading process. Only this file imports the PDF reader, so the gateway never loads its library.
import { Worker } from 'node:worker_threads';
import type { Reading } from './invoice.js';
import { readXml } from './xml/read-xml.js';

export interface ReadingJob {
  container: 'xml' | 'pdf';
  bytes: Buffer;
}

async function read({ container, bytes }: ReadingJob): Promise<Reading> {
  if (container === 'xml') return readXml(bytes);

  const { readPdf } = await import('./pdf/read-pdf.js');

  return readPdf(bytes);
}

// A terminal or a service manager signals the whole process group, but a draining gateway still needs our answer. So
// signals are ignored: this process ends when the gateway kills it, or when the IPC channel closes.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);

new Worker(new URL('parent-watch.js', import.meta.url), { workerData: Number(process.argv[2]), execArgv: [] }).unref();

// An unhandled rejection ends this process, which `ReadingProcess` reports as `reader_failed`.
process.on('message', (job: ReadingJob) => void read(job).then((reading) => process.send?.(reading)));
