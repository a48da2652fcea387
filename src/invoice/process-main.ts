// The entry point of a reading process. Only this file opens wrappers, so the gateway never loads the PDF library.
import { Worker } from 'node:worker_threads';
import type { WatchedRead } from './process-watch.js';
import { answer, type Answer, type Question } from './questions.js';
import type { Container } from './sniff.js';
import { reasonOfError } from './unreadable.js';
import { prepareFor, unwrap } from './wrappers/unwrap.js';

export interface ReadingJob {
  id: number;
  question: Question;
  container: Container;
  bytes: Buffer;
  cpuMs: number;
}

export type ProcessMessage = 'started' | Answer;

const watch = new Worker(new URL('process-watch.js', import.meta.url), {
  workerData: Number(process.argv[2]),
  execArgv: [],
});

/** What turns the answer into a PDF, if the question asks for one. */
async function finisherOf(question: Question): Promise<(found: Answer) => Answer | Promise<Answer>> {
  const locale = question.ask === 'whole' ? question.printIn : undefined;
  if (locale === undefined) return (found) => found;

  const { printInvoice } = await import('./paper/print.js');

  return async (found) => (found.invoice ? { pdf: await printInvoice(found.invoice, locale) } : found);
}

async function read({ id, question, container, bytes, cpuMs }: ReadingJob): Promise<Answer> {
  // Loading the library is not the document's doing, so the CPU time counts from after it.
  await prepareFor(container);
  const finish = await finisherOf(question);

  watch.postMessage({ id, cpuMs, usageAtStart: process.cpuUsage() } satisfies WatchedRead);

  try {
    return await finish(answer(question, await unwrap(container, bytes)));
  } catch (error) {
    return { reason: reasonOfError(error) };
  } finally {
    watch.postMessage(null);
  }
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
