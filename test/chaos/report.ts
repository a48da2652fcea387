// The verdict on a run, and its counts.
import { SHORT_CUTS } from '../../src/queue/short-cuts.js';
import type { MdnMode } from './as2.js';
import { check } from './checker.js';
import type { Load } from './load.js';
import { groupBy, isOfDocument, type Observations, type Outbound, type Violation, type Way } from './observations.js';
import type { Fault } from './schedule.js';
import type { Backend } from './side.js';
import type { Stage } from './stage.js';

export interface FaultRecord extends Fault {
  /** Open at the proxies when it struck. */
  connections: number;
  /** From its end until nothing was queued. None if the next fault came first. */
  recoveryMs?: number;
}

export interface Report {
  passed: boolean;
  seed: number;
  backend: Backend;
  durationMs: number;
  accepted: number;
  repeatedPosts: number;
  /** How many documents were accepted for each way. */
  ways: Partial<Record<Way, number>>;
  /** Uploads that had been filed when their answer was lost, and mails that came again under their Message-ID. */
  knownUploads: number;
  repeatedMails: number;
  faults: FaultRecord[];
  readersKilled: number;
  /** Connections that were cut while large documents were on their way. */
  largeCuts: number;
  /** How often each short cut was taken. */
  shortCuts: Record<string, number>;
  /** What the checker was given. Null if the run did not get that far. */
  checked: { received: number; webhookCalls: number; events: number; ledgers: number } | null;
  /** What restores had lost: documents that came back to each end, and repeated POSTs that were given a second id. */
  healed: { received: number; sent: number; secondIds: number };
  /** For each AS2 lane: the documents that an MDN delivered, and how many of them were posted more than once. */
  as2: { lane: string; mdn: MdnMode; delivered: number; repeated: number }[];
  violations: Violation[];
  /** What went wrong outside the checker's view: a crash, a stall, an error in a log, an unexpected answer. */
  problems: string[];
}

interface EndedRun {
  seed: number;
  backend: Backend;
  stage: Stage;
  load: Load;
  faults: FaultRecord[];
  problems: Set<string>;
  startedAt: number;
}

export function reportOn(run: EndedRun, observations: Observations | undefined): Report {
  const { seed, backend, stage, load, faults, startedAt } = run;
  const violations = observations ? check(observations) : [];
  const problems = [...run.problems, ...stage.sides.flatMap((side) => side.alarms())];

  const timesTaken = (name: string): number => stage.sides.reduce((sum, side) => sum + side.countShortCut(name), 0);

  const checked = observations && {
    received: observations.inbound.length,
    webhookCalls: observations.webhooks.length,
    events: observations.feeds.reduce((sum, { live }) => sum + live.filter(isOfDocument).length, 0),
    ledgers: observations.ledgers.length,
  };
  const { inbound = [], outbound = [], mails = [] } = observations ?? {};

  return {
    passed: violations.length === 0 && problems.length === 0,
    seed,
    backend,
    durationMs: Math.round(performance.now() - startedAt),
    accepted: load.sent.length,
    repeatedPosts: load.repeatedPosts,
    ways: Object.fromEntries([...groupBy(load.sent, ({ way }) => way)].map(([way, { length }]) => [way, length])),
    knownUploads: load.knownUploads,
    repeatedMails: mails.length - new Set(mails.map(({ messageId }) => messageId)).size,
    faults,
    readersKilled: stage.sides.reduce((sum, side) => sum + side.readersKilled, 0),
    largeCuts: stage.sides.reduce((sum, { proxy }) => sum + (proxy?.cutShort ?? 0), 0),
    shortCuts: Object.fromEntries(SHORT_CUTS.map((name) => [name, timesTaken(name)])),
    checked: checked ?? null,
    healed: {
      received: inbound.filter(({ recovered }) => recovered).length,
      sent: outbound.filter(({ recovered }) => recovered).length,
      secondIds: outbound.filter(({ firstId }) => firstId !== null).length,
    },
    as2: observations ? countAs2(stage, observations.outbound) : [],
    violations,
    problems,
  };
}

function countAs2(stage: Stage, outbound: Outbound[]): Report['as2'] {
  return stage.lanes.flatMap(({ name, mdn }) => {
    const delivered = outbound.filter(({ lane, proof }) => lane === name && proof === 'mdn');
    const repeated = delivered.filter(({ as2 }) => as2?.wasRepeated);

    return mdn ? { lane: name, mdn, delivered: delivered.length, repeated: repeated.length } : [];
  });
}
