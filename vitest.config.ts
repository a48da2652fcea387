import { basename } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { useTheBuild } from './test/support/use-the-build.js';

/** What `npm run test:quick` leaves out: tests of other programs and processes, of installing, of a browser, of every route in turn, and of long waits. */
const SLOW = [
  'test/{bench,chaos,cli,client,evidence,folder,lab,ops,package,upgrades}/**/*.test.ts',
  'test/accounts/users.test.ts',
  'test/as2/round-trips.test.ts',
  'test/dashboard/!(serving|texts-and-formats).test.ts',
  'test/gateway/{access,audit,downloads,imports,spreadsheets}.test.ts',
  'test/gateway/limits/*.test.ts',
  'test/invoice/{paper,pdf,process-pool,reader,wrappers}.test.ts',
  'test/lifecycle/backup/*.test.ts',
  'test/lifecycle/{channel-wording,clock,moving,moving-as2,worklist-mails}.test.ts',
  'test/mail/{connecting,imap,smtp}.test.ts',
  'test/outbound/proxy.test.ts',
  'test/p2p/network/node.test.ts',
  'test/peers/mail/*.test.ts',
  'test/peers/trust.test.ts',
  'test/queue/jobs/*.test.ts',
  'test/queue/outbox/lost-acks.test.ts',
  'test/queue/documents/{invoices,large-bodies}.test.ts',
  'test/readme.test.ts',
  'test/reports/document-list.test.ts',
  'test/server/serve.test.ts',
  'test/store/connection/{sessions,tls}.test.ts',
  'test/store/{embedded,held-locks,migrations,outages,postgres-prefix,schemas}.test.ts',
  'test/workers/channels/email/*.test.ts',
  'test/workers/channels/as2/{sending,two-gateways}.test.ts',
  'test/workers/channels/zcatp2p/**/*.test.ts',
  'test/workers/webhooks/{https,webhook-retries}.test.ts',
  'test/workers/workers.test.ts',
];

/** These take longest and spend much of it waiting, so they start first and the rest runs beside them. */
const LONGEST = [
  'chaos',
  'install',
  'gateways',
  'workers',
  'nat',
  'sessions',
  'serve',
  'harness',
  'large-bodies',
  'crashes',
  'clock',
  'outages',
  'relay',
  'on-redis',
  'on-postgres',
  'doctor',
];

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      LONGEST.includes(basename(moduleId, '.test.ts')) ? 0 : 1;

    return (await super.sort(files)).sort((first, second) => rank(first) - rank(second));
  }
}

export default defineConfig(({ mode }) => ({
  // Both npm scripts build first. A plain `vitest` runs from `src`, so that it sees an edit at once.
  plugins: ['built', 'quick'].includes(mode) ? [useTheBuild()] : [],
  test: {
    include: ['test/**/*.test.ts'],
    exclude: mode === 'quick' ? SLOW : [],
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/equal-buffers.ts'],
    testTimeout: 240_000,
    hookTimeout: 240_000,
    // Loading the gateway's code takes longer than most files' tests, so a process loads it once for all its files.
    isolate: false,
    maxWorkers: 4,
    // Tests keep both cores busy, so collecting garbage on further threads, or often, only adds work.
    execArgv: ['--single-threaded-gc', '--min-semi-space-size=64', '--initial-old-space-size=1024'],
    sequence: { sequencer: LongestFirst },
    expect: { requireAssertions: true, poll: { timeout: 90_000, interval: 150 } },
  },
}));
