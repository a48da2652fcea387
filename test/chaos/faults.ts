// The faults that every run can have.
import { signal } from '../support/processes.js';
import type { ValijaProcess } from '../support/valija-process.js';
import { LARGE_BYTES, largeDocumentOf, largeInvoiceOf } from './documents.js';
import type { Load } from './load.js';
import type { Part } from './parts.js';
import { ACK_SECONDS, type Side, type SideName } from './side.js';
import type { Stage } from './stage.js';
import { allFinished } from './waiting.js';

const ACK_MS = ACK_SECONDS * 1000;
const READER_POLL_MS = 100;
const HOUR_MS = 3_600_000;

/** No connection lasts for a whole large document. It is slow too, so that a cut finds the receiver storing the bytes. */
const POOR_LINK = { cutAfterBytes: LARGE_BYTES[0] / 2, bytesPerSecond: 4_000_000 };
const SOUND_LINK = { cutAfterBytes: Infinity, bytesPerSecond: Infinity };

export interface Target {
  stage: Stage;
  side: Side;
  worker: ValijaProcess;
  /** Resolves when the fault's duration is over. The load goes on meanwhile. */
  lasting(): Promise<void>;
  /** Rejects when the run ends. */
  wait(durationMs: number): Promise<void>;
  load: Load;
  /** Each resolves when all that was released has come so far: answered 202, or delivered. */
  accepted(): Promise<void>;
  drained(): Promise<void>;
  /** Resolves when no gateway is comparing or healing a ledger. It asks for no comparison. */
  healed(): Promise<void>;
}

export interface Recipe {
  durationMs: [least: number, most: number];
  /** It hits both deployments alike. */
  isShared?: boolean;
  /** It does its harm with no session open too, so it may come before the previous fault has been recovered from. */
  mayBeHasty?: boolean;
  needsRedis?: boolean;
  /** Only a run with this part has it. */
  part?: Part;
  /** Its side is backed up first, and half of its share of the documents is delivered before the burst. */
  needsBackup?: boolean;
  /** Only this side has the process that it strikes. */
  side?: SideName;
  /** Resolves when everything that it took away is back. */
  inflict(target: Target): Promise<void>;
}

export const COMMON_RECIPES = {
  cut: {
    durationMs: [100, 1500],
    isShared: true,
    async inflict({ stage, lasting }) {
      for (const proxy of stage.proxies) proxy.refusing = true;
      cutAll(stage);

      await lasting();
      for (const proxy of stage.proxies) proxy.refusing = false;
    },
  },

  stall: {
    // Some end before the ack timeout and some after it.
    durationMs: [ACK_MS - 2000, ACK_MS + 2000],
    isShared: true,
    async inflict({ stage, lasting }) {
      for (const proxy of stage.proxies) {
        proxy.holdingNew = true;
        proxy.hold('up', 'down');
      }

      await lasting();
      for (const proxy of stage.proxies) proxy.release();
    },
  },

  'drop-acks': {
    durationMs: [1000, ACK_MS + 1000],
    async inflict({ stage, side, lasting }) {
      // Whoever dialled, this side's documents get through and nothing comes back.
      for (const each of stage.sides) {
        const direction = each === side ? 'up' : 'down';

        each.proxy.drop(direction);
        each.httpProxy.drop(direction);

        // An idle AS2 lane has no connection.
        each.httpProxy.droppingNew = direction;
      }

      await lasting();
      for (const { httpProxy } of stage.sides) httpProxy.droppingNew = undefined;

      // A stream with a hole in it cannot be taken up again.
      cutAll(stage);
    },
  },

  'half-open': {
    durationMs: [200, 1000],
    isShared: true,
    async inflict({ stage, lasting }) {
      // Nothing mends this one: the side that was left behind has to notice, or have its session replaced.
      for (const proxy of stage.proxies) proxy.abandon();

      await lasting();
    },
  },

  'cut-large': {
    durationMs: [500, 1500],
    isShared: true,
    async inflict({ stage, load, lasting, drained }) {
      for (const { proxy } of stage.sides) Object.assign(proxy, POOR_LINK);
      for (const side of stage.sides) load.sendNext(side, largeDocumentOf);

      // Only a transfer that goes on from where it was cut ever ends.
      await lasting();
      await drained();
      for (const { proxy } of stage.sides) Object.assign(proxy, SOUND_LINK);
    },
  },

  'kill-worker': {
    durationMs: [200, 3000],
    side: 'west',
    mayBeHasty: true,
    inflict: (target) => killAndRestart(target.worker, target),
  },

  'kill-gateway': {
    durationMs: [200, 1500],
    side: 'west',
    mayBeHasty: true,
    inflict: (target) => killAndRestart(target.side.gateway, target),
  },

  'kill-all-in-one': {
    durationMs: [200, 1500],
    side: 'east',
    mayBeHasty: true,
    inflict: (target) => killAndRestart(target.side.gateway, target),
  },

  'kill-postgres': {
    durationMs: [200, 2500],
    mayBeHasty: true,
    async inflict({ side, lasting }) {
      await side.postgres.kill();
      await lasting();
      await side.postgres.start();
    },
  },

  'restore-all-in-one': { durationMs: [200, 1000], side: 'east', needsBackup: true, inflict: loseAndRestore },

  'restore-with-workers': { durationMs: [200, 1000], side: 'west', needsBackup: true, inflict: loseAndRestore },

  'freeze-worker': {
    // The lease of 8 s, and the 2 s until a sweep finds that it has run out.
    durationMs: [10_500, 12_000],
    side: 'west',
    async inflict({ worker, lasting }) {
      worker.freeze();
      await lasting();
      worker.thaw();
    },
  },

  'kill-readers': {
    // Shorter than a reader may take by the clock, so it is the kill that ends each try.
    durationMs: [2000, 4000],
    isShared: true,
    async inflict({ stage, side: sender, load, lasting, wait }) {
      load.sendNext(sender, largeInvoiceOf);

      // A reader is frozen until the kill, which therefore finds it with a document.
      const frozen = new Map<number, Side>();
      const over = new AbortController();

      // It lasts until a reader has been found, however slowly that starts.
      const freeze = async (): Promise<void> => {
        while (!over.signal.aborted || frozen.size === 0) {
          for (const side of stage.sides) for (const pid of await side.readers()) frozen.set(pid, side);
          for (const pid of frozen.keys()) signal(pid, 'SIGSTOP');

          await wait(READER_POLL_MS);
        }
      };

      try {
        await allFinished([freeze(), lasting().finally(() => over.abort())]);
      } finally {
        for (const [pid, side] of frozen) {
          signal(pid, 'SIGKILL');
          side.readersKilled++;
        }
      }
    },
  },

  'fast-clock': {
    durationMs: [3000, 7000],
    // Further ahead than any document's time to live.
    inflict: (target) => stepClockAndBack(20 * 24 * HOUR_MS, target),
  },

  'slow-clock': {
    durationMs: [3000, 7000],
    inflict: (target) => stepClockAndBack(-2 * HOUR_MS, target),
  },

  // A lane with a session needs no job, and neither does one whose peer can dial it. So that Redis is missed, these two
  // hit both deployments and cut the sessions.
  'kill-redis': {
    durationMs: [1000, 4000],
    isShared: true,
    needsRedis: true,
    async inflict({ stage, lasting }) {
      await allFinished(stage.sides.map(({ redis }) => redis!.kill()));
      cutAll(stage);

      await lasting();
      await allFinished(stage.sides.map(({ redis }) => redis!.start()));
    },
  },

  'flush-redis': {
    // Shorter than a lane's first backoff, so the flush takes the delayed jobs that would bring the lanes back.
    durationMs: [200, 600],
    isShared: true,
    needsRedis: true,
    async inflict({ stage, lasting }) {
      cutAll(stage);

      await lasting();
      await allFinished(stage.sides.map(({ redis }) => redis!.flush()));
    },
  },
} satisfies Record<string, Recipe>;

function cutAll(stage: Stage): void {
  for (const proxy of stage.proxies) proxy.cut();
}

async function killAndRestart(victim: ValijaProcess, { side, lasting }: Target): Promise<void> {
  // The restart would cover up a crash that has only just happened.
  side.throwIfCrashed();

  await side.killProcess(victim);
  await lasting();
  await side.startProcess(victim);
}

/** The business system repeats every POST since the backup: a third each before, while and after the gateways meet. */
async function loseAndRestore({ stage, side, load, lasting, accepted, healed }: Target): Promise<void> {
  side.throwIfCrashed();

  await side.killProcesses();
  const lostAt = load.tick();
  for (const { proxy } of stage.sides) proxy.refusing = true;

  await lasting();
  await side.restore();
  await accepted();

  const forgotten = load.noteRestore(side, lostAt);
  const repeatThird = (third: number): Promise<void> =>
    load.repeat(forgotten.filter((_, index) => index % 3 === third));

  await repeatThird(0);

  for (const { proxy } of stage.sides) proxy.refusing = false;
  await side.operator.patch('/v1/deployment', { sendingPaused: false });
  await allFinished([repeatThird(1), healed()]);

  await repeatThird(2);
}

/** The cuts make lanes store a wait under each of the two clocks, which the other clock then has to read. */
async function stepClockAndBack(aheadMs: number, { stage, side, lasting }: Target): Promise<void> {
  cutAll(stage);
  side.clock.set(aheadMs);
  side.hasSteppedClock = true;

  await lasting();
  cutAll(stage);
  side.clock.set(0);
}
