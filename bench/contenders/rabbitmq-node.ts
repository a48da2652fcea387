import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { freePort } from '../../test/support/free-port.js';
import type { Bench } from '../bench.js';
import { startProgram } from '../system/program.js';

/** Debian's `rabbitmq-server` on the PATH is a wrapper for the system's own node. This script runs any node. */
const SERVER_SCRIPT = '/usr/lib/rabbitmq/bin/rabbitmq-server';

export const OUTBOX_QUEUE = 'outbox';
export const INBOX_QUEUE = 'inbox';

const declaration = (queue: string): string => `{declarations, [{'queue.declare', [
  {queue, <<"${queue}">>}, durable, {arguments, [{<<"x-queue-type">>, longstr, <<"quorum">>}]}
]}]}`;

/** A URI with no host is a connection inside the node, the fastest that a shovel can have. */
const SHOVEL = `[{rabbitmq_shovel, [{shovels, [{outbox_to_inbox, [
  {source, [
    {protocol, amqp091}, {uris, ["amqp://"]}, ${declaration(OUTBOX_QUEUE)},
    {queue, <<"${OUTBOX_QUEUE}">>}, {prefetch_count, 1000}
  ]},
  {destination, [
    {protocol, amqp091}, {uris, ["amqp://"]}, ${declaration(INBOX_QUEUE)},
    {publish_fields, [{exchange, <<"">>}, {routing_key, <<"${INBOX_QUEUE}">>}]}
  ]},
  {ack_mode, on_confirm},
  {reconnect_delay, 1}
]}]}]}].
`;

export function isRabbitMqInstalled(): boolean {
  return existsSync(SERVER_SCRIPT);
}

/** A private node on loopback, with two quorum queues and the shovel between them. */
export async function startRabbitMqNode(bench: Bench): Promise<{ url: string; pid: number }> {
  const directory = await bench.teardown.temporaryDirectory();
  const inDirectory = (name: string): string => path.join(directory, name);
  const [port, distributionPort, epmdPort] = [await freePort(), await freePort(), await freePort()];

  await writeFile(inDirectory('rabbitmq.conf'), `listeners.tcp.1 = 127.0.0.1:${port}\n`);
  await writeFile(inDirectory('advanced.config'), SHOVEL);
  await writeFile(inDirectory('enabled_plugins'), '[rabbitmq_shovel].\n');

  // Erlang would start its port mapper as a daemon, which outlives the node. `-d` makes it say that it has started.
  await startProgram(bench, {
    command: 'epmd',
    parameters: ['-d', '-address', '127.0.0.1', '-port', String(epmdPort)],
    readyText: 'epmd running',
  });

  const pid = await startProgram(bench, {
    command: SERVER_SCRIPT,
    parameters: [],
    environment: {
      HOME: directory,
      LANG: 'C.UTF-8',
      ERL_EPMD_ADDRESS: '127.0.0.1',
      ERL_EPMD_PORT: String(epmdPort),
      // These also reach the short-lived nodes that RabbitMQ starts while it boots.
      ERL_AFLAGS: '-start_epmd false -kernel inet_dist_use_interface {127,0,0,1}',
      ERL_CRASH_DUMP: inDirectory('erl_crash.dump'),
      RABBITMQ_NODENAME: 'bench@localhost',
      RABBITMQ_DIST_PORT: String(distributionPort),
      RABBITMQ_CONF_ENV_FILE: inDirectory('rabbitmq-env.conf'),
      RABBITMQ_CONFIG_FILE: inDirectory('rabbitmq.conf'),
      RABBITMQ_CONFIG_FILES: inDirectory('conf.d'),
      RABBITMQ_ADVANCED_CONFIG_FILE: inDirectory('advanced.config'),
      RABBITMQ_ENABLED_PLUGINS_FILE: inDirectory('enabled_plugins'),
      RABBITMQ_MNESIA_BASE: inDirectory('data'),
      RABBITMQ_LOG_BASE: inDirectory('log'),
    },
    readyText: 'completed with',
  });

  return { url: `amqp://127.0.0.1:${port}`, pid };
}
