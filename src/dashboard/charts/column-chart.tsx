import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { formatCount } from '../formats/numbers.js';

export type Series = 'delivered' | 'received' | 'filed' | 'failed';

export interface ChartColumn {
  label: string;
  /** For the axis. */
  shortLabel: string;
  values: Record<Series, number>;
}

interface ColumnChartProps {
  label: string;
  series: { key: Series; name: string }[];
  columns: ChartColumn[];
}

/** Stacked columns. For the keyboard and for screen readers it is a slider that steps through them. */
export function ColumnChart({ label, series, columns }: ColumnChartProps): ReactNode {
  const [active, setActive] = useState<number>();
  const last = columns.length - 1;
  const top = roundedUp(
    Math.max(...columns.map(({ values }) => series.reduce((sum, { key }) => sum + values[key], 0))),
  );
  const current = Math.min(active ?? last, last);
  const shown = columns[current];

  const step = (event: KeyboardEvent): void => {
    const target = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: last }[event.key];
    if (target === undefined) return;

    event.preventDefault();
    setActive(Math.max(0, Math.min(target, last)));
  };

  return (
    <div className="chart">
      <div className="chart-scale" aria-hidden>
        {[top, top / 2, 0].map((value) => (
          <span key={value}>{formatCount(value)}</span>
        ))}
      </div>
      <div
        className="chart-plot"
        role="slider"
        tabIndex={0}
        aria-label={label}
        aria-valuemin={0}
        aria-valuemax={last}
        aria-valuenow={current}
        aria-valuetext={[shown?.label, ...series.map(({ key, name }) => `${name}: ${shown?.values[key] ?? 0}`)].join(
          ', ',
        )}
        onKeyDown={step}
        onFocus={() => setActive(current)}
        onBlur={() => setActive(undefined)}
        onPointerLeave={() => setActive(undefined)}
      >
        {columns.map(({ values }, index) => (
          <div
            key={index}
            className="chart-column"
            data-active={index === active}
            onPointerEnter={() => setActive(index)}
          >
            {series.map(
              ({ key }) =>
                values[key] > 0 && (
                  <i key={key} data-series={key} style={{ height: `${(values[key] / top) * 100}%` }} />
                ),
            )}
          </div>
        ))}
        {active !== undefined && shown && (
          <div className="card chart-tip" style={current > last / 2 ? { left: 0 } : { right: 0 }}>
            <strong>{shown.label}</strong>
            {series.map(({ key, name }) => (
              <LegendEntry key={key} series={key} name={name} value={shown.values[key]} />
            ))}
          </div>
        )}
      </div>
      <div className="chart-labels" aria-hidden>
        {[0, Math.round(last / 2), last].map((index, place) => (
          <span key={place}>{columns[index]?.shortLabel}</span>
        ))}
      </div>
    </div>
  );
}

export function LegendEntry({ series, name, value }: { series: Series; name: string; value: number }): ReactNode {
  return (
    <span className="legend-entry">
      <i data-series={series} />
      {name} <strong>{formatCount(value)}</strong>
    </span>
  );
}

/** Rounds the top of the scale up so that its half, the middle label, is also a round whole number. */
function roundedUp(most: number): number {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(most, 1)));

  return ([2, 4, 6, 8].find((factor) => factor * magnitude >= most) ?? 10) * magnitude;
}
