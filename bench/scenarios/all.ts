import type { Bench } from '../bench.js';
import type { Findings } from '../report/results.js';
import { as2 } from './as2.js';
import { deadMail } from './dead-mail.js';
import { delay } from './delay.js';
import { disk } from './disk.js';
import { endurance } from './endurance.js';
import { folders } from './folders.js';
import { history } from './history.js';
import { idle } from './idle.js';
import { invoices } from './invoices.js';
import { lanes } from './lanes.js';
import { latency } from './latency.js';
import { ledger } from './ledger.js';
import { mailbox } from './mailbox.js';
import { mix } from './mix.js';
import { processes } from './processes.js';
import { quarter } from './quarter.js';
import { start } from './start.js';
import { throughput } from './throughput.js';
import { upgrade } from './upgrade.js';

export interface Scenario {
  name: string;
  about: string;
  run: (bench: Bench) => Promise<Findings>;
}

export const SCENARIOS: Scenario[] = [
  { name: 'throughput', about: 'Every contender under full load, and where the CPU time goes', run: throughput },
  { name: 'latency', about: 'One document at a time through every contender', run: latency },
  { name: 'invoices', about: 'Invoices, which both sides read and index, against other documents', run: invoices },
  { name: 'mix', about: 'CPU and disk for real XML and PDF invoices, against the last release', run: mix },
  { name: 'disk', about: 'Disk and CPU for the usual documents, against the last release', run: disk },
  { name: 'as2', about: "AS2's CPU time for a small message, and what a large one does to a process", run: as2 },
  { name: 'lanes', about: 'The load spread over many companies and lanes, against one lane', run: lanes },
  { name: 'processes', about: 'Several gateways and workers on one Postgres and Redis, against one', run: processes },
  { name: 'start', about: 'From the start to ready, against the last release', run: start },
  { name: 'upgrade', about: "Upgrading the last release's long history, with a queue waiting", run: upgrade },
  { name: 'history', about: 'Throughput, lists and searches with a long history and a backlog', run: history },
  { name: 'quarter', about: "A large firm's worklist and lists, and a large VAT book", run: quarter },
  { name: 'ledger', about: 'Comparing long ledgers, and deliveries while many lanes reconnect', run: ledger },
  { name: 'delay', about: 'A proxy that delays between the gateways, against one that does not', run: delay },
  { name: 'mailbox', about: 'Memory while a full mailbox is taken in', run: mailbox },
  { name: 'dead-mail', about: 'Throughput beside mail servers that never answer, against none', run: deadMail },
  { name: 'idle', about: 'CPU, memory and transactions with many open sessions and no traffic', run: idle },
  { name: 'folders', about: "CPU and memory of a firm's folder with 300 companies", run: folders },
  { name: 'endurance', about: 'Ten rounds without a pause: throughput, memory and the outbox', run: endurance },
];
