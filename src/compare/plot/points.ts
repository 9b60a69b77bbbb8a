/** From the fields' values to the points of a plot. Nothing here draws. */

export type Value = boolean | number | string | null;

export interface ISeries {
  label: string;
  /** Names are categories that keep the order of the rows. */
  scale: 'linear' | 'log' | 'time' | 'category' | 'name';
  /** One for each row. Null where it has none. */
  values: readonly Value[];
}

export type Coordinate = number | Date | string;

export interface IPoint {
  name: string;
  x: Coordinate;
  y: Coordinate;
  colour?: Coordinate;
  /** Its name, then each of its values, a line each. */
  caption: string;
}

const collator = new Intl.Collator(undefined, { numeric: true });

/** Undefined if the value has no place on this scale. */
export function coordinate(value: Value, scale: ISeries['scale']): Coordinate | undefined {
  if (scale === 'category' || scale === 'name') {
    return String(value ?? '') || undefined;
  }
  if (scale === 'time') {
    if (typeof value !== 'string' || !/^\d{4}-\d\d-\d\d/.test(value)) {
      return undefined;
    }
    // A bare day would be read as midnight in UTC, which is the day before in America.
    const time = new Date(value.length === 10 ? `${value}T00:00` : value);
    return isNaN(time.getTime()) ? undefined : time;
  }
  return typeof value === 'number' && (scale === 'linear' || value > 0) ? value : undefined;
}

/** A row with no place on an axis is left out. One with no colour is kept. */
export function pointsOf(
  names: readonly string[],
  x: ISeries,
  y: ISeries,
  colour?: ISeries
): IPoint[] {
  const all = colour ? [x, y, colour] : [x, y];
  return names.flatMap((name, row) => {
    const [across, up, shade] = all.map(({ values, scale }) => coordinate(values[row], scale));
    if (across === undefined || up === undefined) {
      return [];
    }
    const lines = all
      .filter(({ values, scale }) => scale !== 'name' && values[row] !== null)
      .map(({ label, values }) => `${label}: ${values[row]}`);
    return { name, x: across, y: up, colour: shade, caption: [name, ...new Set(lines)].join('\n') };
  });
}

/** The distinct categories in natural order; of more than `most`, the commonest. */
export function categories(values: readonly (Coordinate | undefined)[], most = Infinity): string[] {
  const counts = new Map<string, number>();
  for (const value of values) {
    if (typeof value === 'string') {
      counts.set(value, (counts.get(value) ?? 0) + 1);
    }
  }
  const commonest = [...counts].sort((one, other) => other[1] - one[1]).slice(0, most);
  return commonest.map(([category]) => category).sort(collator.compare);
}
