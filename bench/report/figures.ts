/** One quantity, measured in several rounds. */
export interface Figure {
  name: string;
  unit: string;
  median: number;
  lowest: number;
  highest: number;
  rounds: number[];
}

export function figure(name: string, unit: string, rounds: number[]): Figure {
  return { name, unit, median: median(rounds), lowest: Math.min(...rounds), highest: Math.max(...rounds), rounds };
}

export function median(values: number[]): number {
  return quantile(values, 0.5);
}

/** Interpolates between the two nearest values. */
export function quantile(values: number[], share: number): number {
  const sorted = values.toSorted((first, second) => first - second);
  const place = (sorted.length - 1) * share;
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  if (below === undefined || above === undefined) throw new Error('Nothing was measured.');

  return below + (above - below) * (place - Math.floor(place));
}

export function showNumber(value: number): string {
  const precision = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };

  return value.toLocaleString('en', precision);
}

export function showFigure({ unit, median, lowest, highest }: Figure): string {
  return `${showNumber(median)} ${unit} (${showNumber(lowest)}–${showNumber(highest)})`;
}
