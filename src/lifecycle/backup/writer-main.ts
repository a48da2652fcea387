// The process that writes and verifies one backup. It is sent a job, and answers with the outcome.
import { rmSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { inspectDatabase } from '../../store/connection/database.js';
import { backUp } from './back-up.js';
import { failureOf } from './failures.js';
import type { WriterAnswer, WriterJob } from './writer.js';

// Ctrl-C and some service managers signal every process of a group. The parent decides, and then ends this one.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);

process.once('message', (job: WriterJob) => {
  // The parent was killed, so nobody would give the file its name.
  process.once('disconnect', () => {
    rmSync(job.path, { force: true });
    process.exit(1);
  });

  void answerTo(job).then((answer) => process.send?.(answer));
});

async function answerTo({ databaseUrl, path, version, isBackground, ...options }: WriterJob): Promise<WriterAnswer> {
  try {
    if (isBackground) yieldToOthers();

    return { written: await backUp(await inspectDatabase(databaseUrl), path, version, options) };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

function yieldToOthers(): void {
  try {
    setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // The priority is lower already, or a sandbox forbids the call. The backup is as good either way.
  }
}
