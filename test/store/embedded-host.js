// Stands in for a gateway in embedded.test.ts: starts the embedded Postgres, prints one line with the outcome, and
// stops it when standard input ends. Like a gateway that is draining, it outlives SIGINT.
import { once } from 'node:events';

const [serverModule, dataDir, uid] = process.argv.slice(2);
const { startEmbeddedPostgres } = await import(serverModule);

// Giving up root here, and not at the spawn, also works with a Node that is installed below /root.
if (uid !== undefined) {
  process.setgroups([]);
  process.setgid(Number(uid));
  process.setuid(Number(uid));
}

const report = (outcome) => console.log(JSON.stringify(outcome));
const ignore = () => {};

process.on('SIGINT', () => report({ interrupted: true }));

try {
  const log = { debug: ignore, info: ignore, warn: ignore, error: ignore };
  const server = await startEmbeddedPostgres({ dataDir, log });
  report({ url: server.url });

  await once(process.stdin.resume(), 'end');
  await server.stop();
} catch (error) {
  report({ error: `${error.name}: ${error.message}` });
}
