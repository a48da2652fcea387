// On Windows, Postgres refuses to run with an administrator's rights, which pg_ctl gives up for it. Windows also has no
// signals: Postgres imitates them with a pipe, which pg_ctl knows how to write to.
import path from 'node:path';
import { readIfPresent } from './files.js';
import { startProgram, type Cluster, type ProgramOptions, type ServerProcess } from './program.js';

/** The server logs this after it has written postmaster.pid. Until then the file may be an earlier server's. */
const FIRST_LINE = 'starting PostgreSQL';

/**
 * pg_ctl exits at once. It is given no log file, so the server inherits its output: we read the log from that pipe, and
 * the pipe closes when the server has ended. The parameters pass through a shell, so they must need no quoting.
 */
export async function startWithPgCtl(
  cluster: Cluster,
  parameters: string[],
  options: ProgramOptions,
): Promise<ServerProcess> {
  let onStarted = (): void => undefined;
  const started = new Promise<void>((resolve) => (onStarted = resolve));

  const program = await startProgram(
    cluster,
    'pg_ctl',
    ['start', '--no-wait', '--silent', '-o', parameters.join(' ')],
    {
      ...options,
      onLine: (line) => {
        if (line.includes(FIRST_LINE)) onStarted();
        options.onLine?.(line);
      },
    },
  );

  let isRunning = true;
  const exited = program.closed.then(() => void (isRunning = false));

  await Promise.race([started, exited]);
  const pid = Number.parseInt((await readIfPresent(path.join(cluster.directory, 'postmaster.pid'))) ?? '');

  return { pid, program, exited, isRunning: () => isRunning };
}

/** Does what the signal would. It waits for no result: the caller watches the server, and goes on to a harder signal. */
export async function stopWithPgCtl(
  cluster: Cluster,
  pid: number,
  signal: 'SIGINT' | 'SIGQUIT' | 'SIGKILL',
): Promise<void> {
  const parameters = {
    SIGINT: ['stop', '--mode=fast', '--no-wait'],
    SIGQUIT: ['stop', '--mode=immediate', '--no-wait'],
    SIGKILL: ['kill', 'KILL', String(pid)],
  }[signal];

  const program = await startProgram(cluster, 'pg_ctl', parameters);
  await program.closed;
}
