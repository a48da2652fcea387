// What a reading process runs. Nothing else imports the PDF reader, so its library is never in the gateway's memory.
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

// A terminal or a service manager signals the whole group, and a gateway that is draining still wants its answer.
// This process ends when the gateway kills it, or when their channel closes.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);

new Worker(new URL('parent-watch.js', import.meta.url), { workerData: Number(process.argv[2]), execArgv: [] }).unref();

// A rejection ends the process, which its owner reports.
process.on('message', (job: ReadingJob) => void read(job).then((reading) => process.send?.(reading)));
