import { ArchiveRestore, CalendarClock, Eraser, RotateCw, Send, TriangleAlert, Webhook } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import type { Document, Schemas } from '../../client/index.js';
import { exchangeOf, MdnEntry } from '../as2/exchange.js';
import { formatDuration } from '../formats/times.js';
import { Link } from '../navigation/link.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { deliverySteps } from '../texts/proofs.js';
import { timeline, type TimelineEntry } from '../texts/timeline.js';
import type { Appearance } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { Loaded, type Loadable } from '../ui/states.js';
import { ExactTime, RelativeTime } from '../ui/time.js';
import { TimelineItem } from '../ui/timeline.js';
import { answerName, eventName } from '../webhooks/webhook-calls.js';
import { endpointName } from '../webhooks/webhook-health.js';
import { DELIVERY_APPEARANCES, deliveryAppearance, INVOICE_APPEARANCES } from './badges.js';
import { StatusEntry, statusStepsOf, type StatusStep } from './status-entry.js';

const APPEARANCES: Record<TimelineEntry['type'], Appearance> = {
  ...DELIVERY_APPEARANCES,
  queued: { tone: 'neutral', icon: Send },
  retrying: { tone: 'warning', icon: TriangleAlert },
  requeued: { tone: 'neutral', icon: RotateCw },
  resend_failed: { tone: 'warning', icon: TriangleAlert },
  webhook_call: { tone: 'neutral', icon: Webhook },
  invoice_status: INVOICE_APPEARANCES.pending,
  content_erased: { tone: 'neutral', icon: Eraser },
  recovered: { tone: 'info', icon: ArchiveRestore },
};

/** An MDN answers the last entry of these types. */
const ANSWERED: TimelineEntry['type'][] = ['queued', 'requeued', 'retrying', 'delivered', 'failed', 'received'];

export function Timeline(props: { document: Document; from: Loadable<Schemas['DocumentTimeline']> }): ReactNode {
  const { document, from } = props;
  const exchange = exchangeOf(document, from.data);
  const steps = statusStepsOf(from.data?.entries ?? []);

  return (
    <Card title={timeline.title}>
      <Loaded from={from}>
        {({ entries, nextAttemptAt }) => (
          <ol className="timeline" aria-label={timeline.title}>
            {entries.map((entry, index) => (
              <Fragment key={index}>
                <Entry
                  entry={entry}
                  document={document}
                  step={steps.get(entry)}
                  proof={index < entries.findLastIndex(isBounce) ? 'mail_server' : document.proof}
                />
                {exchange && entry === entries.findLast(({ type }) => ANSWERED.includes(type)) && (
                  <MdnEntry document={document} exchange={exchange} />
                )}
              </Fragment>
            ))}
            {nextAttemptAt !== null && (
              <TimelineItem tone="neutral" icon={CalendarClock} title={timeline.nextAttempt}>
                <small>
                  <RelativeTime at={nextAttemptAt} upcoming />
                </small>
              </TimelineItem>
            )}
          </ol>
        )}
      </Loaded>
    </Card>
  );
}

function isBounce({ type, error }: TimelineEntry): boolean {
  return type === 'failed' && error?.code === 'bounced';
}

interface EntryProps {
  entry: TimelineEntry;
  document: Document;
  step: StatusStep | undefined;
  /** Of a delivery. One that a bounce has undone had another proof than the document has now. */
  proof: Document['proof'];
}

function Entry({ entry, document, step, proof }: EntryProps): ReactNode {
  const { at, type, error, repeats, webhookCall } = entry;
  const tookMs = Date.parse(at) - Date.parse(document.createdAt);

  const time = (
    <small>
      <ExactTime at={at} />
      {webhookCall && ` · ${answerName(webhookCall.statusCode)}`}
      {type === 'delivered' && ` · ${timeline.after(formatDuration(tookMs))}`}
    </small>
  );

  if (webhookCall) {
    const { webhookId, url, eventType, outcome } = webhookCall;
    const failure = outcome !== 'succeeded' && ({ tone: 'danger', title: timeline.webhookFailed } as const);

    return (
      <TimelineItem {...APPEARANCES[type]} title={timeline.types[type]} {...failure}>
        <small>
          {eventName(eventType)} · <Link to={`/webhooks/${webhookId}`}>{endpointName(url)}</Link>
        </small>
        {time}
      </TimelineItem>
    );
  }

  if (step) return <StatusEntry step={step} document={document} time={time} />;

  const appearance = type === 'delivered' ? deliveryAppearance(type, proof) : APPEARANCES[type];

  return (
    <TimelineItem {...appearance} title={titleOf(entry, document, proof)}>
      {error && <small>{explainDeliveryError(error.code, document).cause}</small>}
      {time}
      {repeats && (
        <small>
          {timeline.attempts(repeats.count)} <RelativeTime at={repeats.lastAt} />
        </small>
      )}
    </TimelineItem>
  );
}

function titleOf(entry: TimelineEntry, { channel }: Document, proof: Document['proof']): string {
  const { type } = entry;

  if (isBounce(entry)) return timeline.bounced;
  if (type === 'received' && channel === 'upload') return timeline.uploaded;

  return (type === 'delivered' && proof !== null ? deliverySteps[proof] : undefined) ?? timeline.types[type];
}
