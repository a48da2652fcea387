import { ChartColumn, Timer } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { ColumnChart, LegendEntry, type Series } from '../charts/column-chart.js';
import { Distribution } from '../charts/distribution.js';
import { formatShare } from '../formats/numbers.js';
import { MINUTE_MS } from '../formats/times.js';
import { useFilters } from '../navigation/parameters.js';
import { useScope } from '../navigation/scope.js';
import { locale } from '../preferences/language.js';
import { overview } from '../texts/overview.js';
import { Card } from '../ui/card.js';
import { Segments } from '../ui/segments.js';
import { Empty, Loaded } from '../ui/states.js';
import { useNow } from '../ui/time.js';
import { slotsOf, sumOf, type Hour, type Slot } from './periods.js';

const LONGEST_DAYS = 30;
const DEFAULT_PERIOD = '7';
const PERIODS = Object.entries(overview.periods).map(([value, label]) => ({ value, label }));

/** The chart counts outcomes and leaves out "sent", so that no document is counted twice in a column. */
const SERIES: { key: Series; name: string }[] = [
  { key: 'delivered', name: overview.deliveredOrMailed },
  { key: 'received', name: overview.received },
  { key: 'filed', name: overview.filed },
  { key: 'failed', name: overview.failures },
];

export function Activity(): ReactNode {
  const [given, change] = useFilters();
  const period = PERIODS.find(({ value }) => value === given.days)?.value ?? DEFAULT_PERIOD;
  const activity = useAnswer('getActivity', {
    query: { companyId: useScope(), days: LONGEST_DAYS, statusMessages: false },
  });
  const slots = slotsOf(activity.data?.data ?? [], Number(period), useNow(MINUTE_MS));
  const hours = slots.flatMap((slot) => slot.hours);

  const isQuiet = SERIES.every(({ key }) => hours.every((hour) => hour[key] === 0));

  const periods = (
    <Segments label={overview.period} value={period} options={PERIODS} onChange={(days) => change({ days })} />
  );

  const legend = !isQuiet && (
    <span className="row">
      {SERIES.map(({ key, name }) => (
        <LegendEntry key={key} series={key} name={name} value={sumOf(hours, (hour) => hour[key])} />
      ))}
    </span>
  );

  return (
    <div className="columns">
      <Card title={overview.volume} description={legend} actions={periods}>
        <Loaded from={activity}>
          {() =>
            isQuiet ? (
              <Empty icon={ChartColumn} title={overview.quiet} />
            ) : (
              <Volume slots={slots} isHourly={period === '1'} />
            )
          }
        </Loaded>
      </Card>
      <Card title={overview.speed} description={overview.speedHelp}>
        <Loaded from={activity}>{() => <Speed hours={hours} />}</Loaded>
      </Card>
    </div>
  );
}

function Volume({ slots, isHourly }: { slots: Slot[]; isHourly: boolean }): ReactNode {
  const brief: Intl.DateTimeFormatOptions = isHourly
    ? { hour: 'numeric', minute: '2-digit' }
    : { day: 'numeric', month: 'short' };
  const short = new Intl.DateTimeFormat(locale, brief);
  const long = new Intl.DateTimeFormat(locale, { ...brief, weekday: 'short' });

  const columns = slots.map(({ start, hours }) => {
    const total = (key: Series): number => sumOf(hours, (hour) => hour[key]);

    return {
      label: long.format(start),
      shortLabel: short.format(start),
      values: {
        delivered: total('delivered'),
        received: total('received'),
        filed: total('filed'),
        failed: total('failed'),
      },
    };
  });

  return <ColumnChart label={overview.volume} series={SERIES} columns={columns} />;
}

function Speed({ hours }: { hours: Hour[] }): ReactNode {
  const delivered = sumOf(hours, (hour) => hour.delivered);
  if (delivered === 0) return <Empty icon={Timer} title={overview.noDeliveries} />;

  // Each of the API's counts includes the faster ones.
  const within = (bound: keyof Hour['deliveredWithin']): number => sumOf(hours, (hour) => hour.deliveredWithin[bound]);

  const bars = [
    { label: overview.speeds.second, count: within('second') },
    { label: overview.speeds.minute, count: within('minute') - within('second') },
    { label: overview.speeds.hour, count: within('hour') - within('minute') },
    { label: overview.speeds.day, count: within('day') - within('hour') },
    { label: overview.speeds.longer, count: delivered - within('day') },
  ];

  return (
    <>
      <p>
        <strong className="headline">{formatShare(within('minute') / delivered)}</strong>{' '}
        <span className="muted">{overview.withinMinute}</span>
      </p>
      <Distribution label={overview.speed} bars={bars} />
    </>
  );
}
