import { useQuery } from '@tanstack/react-query';
import { Check, Minus, RotateCw, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { useOverview } from '../overview/use-overview.js';
import { explainDeliveryError, type Explanation } from '../texts/delivery-errors.js';
import { connectionTest, peers } from '../texts/peers.js';
import { textFor } from '../texts/say.js';
import type { Appearance } from '../ui/badge.js';
import { Button } from '../ui/button.js';
import { Dialog, DialogButtons } from '../ui/dialog.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { ProblemNotice } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { Loading } from '../ui/states.js';
import { TimelineItem } from '../ui/timeline.js';
import type { TestWording } from './channels/channel.js';
import { CHANNELS } from './channels/table.js';
import { peerName, peerParams, type PeerReference } from './peer-reference.js';

type Test = Answer<'testPeer'>;
type Step = Test['steps'][number];

const APPEARANCES: Record<Step['outcome'], Appearance> = {
  ok: { tone: 'good', icon: Check },
  failed: { tone: 'danger', icon: X },
  skipped: { tone: 'neutral', icon: Minus },
};

export function testWordingOf({ channel }: PeerReference): TestWording {
  return CHANNELS[channel]?.test ?? connectionTest;
}

export function ConnectionTestDialog({ peer }: { peer: PeerReference }): ReactNode {
  const valija = useValija();
  const wording = testWordingOf(peer);

  // Runs once when the dialog opens, and again only when asked to.
  const { data, error, isFetching, refetch } = useQuery({
    queryKey: ['testPeer', peer.id],
    queryFn: ({ signal }) => valija.call('testPeer', { params: peerParams(peer), signal }),
    staleTime: 'static',
    gcTime: 0,
    retry: false,
  });

  return (
    <Dialog title={wording.title} description={peerName(peer)}>
      <div className="stack" aria-live="polite">
        {isFetching ? (
          <div>
            <p>{wording.running}</p>
            <Loading />
          </div>
        ) : error ? (
          <ProblemNotice error={error} />
        ) : (
          data && <Findings test={data} wording={wording} />
        )}
      </div>
      <DialogButtons>
        <Button icon={RotateCw} busy={isFetching} onClick={() => void refetch()}>
          {connectionTest.again}
        </Button>
      </DialogButtons>
    </Dialog>
  );
}

function Findings({ test: { ok, steps }, wording }: { test: Test; wording: TestWording }): ReactNode {
  const kinds = kindsOf(wording);
  const transcript = steps.map(({ step, detail, advice }) => `${step}: ${detail} ${advice ?? ''}`).join('\n');

  return (
    <>
      <Verdict ok={ok} last={steps.at(-1)} wording={wording} />
      <ol className="timeline">
        {steps.map((step, index) => (
          <TimelineItem key={index} {...APPEARANCES[step.outcome]} title={kinds[step.kind]}>
            {step.target !== null && (textFor(peers.transports, step.target) ?? <code>{step.target}</code>)}
            <small>{describeOutcome(step)}</small>
          </TimelineItem>
        ))}
      </ol>
      <TechnicalDetail>{transcript}</TechnicalDetail>
    </>
  );
}

function Verdict({ ok, last, wording }: { ok: boolean; last: Step | undefined; wording: TestWording }): ReactNode {
  const isPaused = useOverview('steady').data?.sendingPaused;

  if (ok && isPaused) return <Notice tone="warning" title={connectionTest.passedWhilePaused} />;

  if (ok) {
    return (
      <Notice tone="good" title={wording.passed}>
        {wording.passedHelp}
      </Notice>
    );
  }

  return (
    <Notice tone="danger" title={connectionTest.failed}>
      {last && <p>{connectionTest.failedStep(kindsOf(wording)[last.kind])}</p>}
      {last && explainStep(last).remedy}
    </Notice>
  );
}

function kindsOf({ kinds }: TestWording): Record<Step['kind'], string> {
  return { ...connectionTest.kinds, ...kinds };
}

function describeOutcome(step: Step): string {
  if (step.outcome === 'ok') return connectionTest.worked;
  if (step.outcome === 'failed') return explainStep(step).cause;

  return step.code === null ? connectionTest.notNeeded : connectionTest.notAllowed;
}

function explainStep({ kind, code }: Step): Explanation {
  if (kind === 'worker') return { cause: connectionTest.noWorker, remedy: connectionTest.noWorkerHelp };

  return explainDeliveryError(code ?? 'no_address');
}
