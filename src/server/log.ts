import { destination, pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';
import { messageOf } from '../base/errors.js';

/** JSON lines on standard error, or readable ones on a terminal. */
export async function createLog(level: string): Promise<Logger> {
  const stream = process.stderr.isTTY
    ? (await import('pino-pretty')).build({ destination: 2, sync: true, ignore: 'pid,hostname' })
    : destination({ dest: 2, sync: true });

  return logTo(stream, level);
}

export function logTo(stream: DestinationStream, level: string): Logger {
  return pino({ level, timestamp: stdTimeFunctions.isoTime, serializers: { err: describeError } }, stream);
}

/** Logs only these fields, because a database error also has its statement's values: maybe secrets or documents. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };

  const { name, stack, cause, code } = error as NodeJS.ErrnoException;

  return {
    type: name,
    code,
    message: messageOf(error),
    stack,
    cause: cause === undefined ? undefined : describeError(cause),
  };
}
