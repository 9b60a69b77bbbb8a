/** A circuit's counts over time, made few enough to plot. */
import type { SeriesEntry } from '../parser';

const MAX_POINTS = 100;
/** A frequency from fewer single shots than this is mostly noise. */
const MIN_SHOTS = 10;
/** As many as colours can tell apart. */
const MAX_OUTCOMES = 10;

export interface IPoint {
  time: number;
  outcome: string;
  frequency: number;
}

export interface ISeries {
  /** Whether the points are the shots themselves, one at each time. */
  isShots: boolean;
  /** How many neighbouring times were pooled for each point. */
  pooled: number;
  /** The most frequent, in the given order. */
  outcomes: string[];
  isCut: boolean;
  points: IPoint[];
}

export function overTime(entries: SeriesEntry[], order: string[]): ISeries {
  const counted = entries.filter(([, , count]) => count > 0).sort((a, b) => a[0] - b[0]);
  const times = [...new Set(counted.map(([time]) => time))];
  const totals = sumByOutcome(counted);
  const ranked = [...totals.keys()].sort((a, b) => totals.get(b)! - totals.get(a)!);
  const kept = new Set(order.length > MAX_OUTCOMES ? ranked.slice(0, MAX_OUTCOMES) : order);
  const outcomes = order.filter(outcome => kept.has(outcome));
  const areSingle = counted.length === times.length && counted.every(([, , count]) => count === 1);
  if (areSingle && times.length <= MAX_POINTS && ranked.length <= MAX_OUTCOMES) {
    const points = counted.map(([time, outcome]) => ({ time, outcome, frequency: 1 }));
    return { isShots: true, pooled: 1, outcomes, isCut: false, points };
  }

  const pooled = Math.max(Math.ceil(times.length / MAX_POINTS), areSingle ? MIN_SHOTS : 1);
  const points: IPoint[] = [];
  for (let first = 0, at = 0; first < times.length; first += pooled) {
    const last = times[Math.min(first + pooled, times.length) - 1];
    const start = at;
    while (at < counted.length && counted[at][0] <= last) {
      at++;
    }
    const sums = sumByOutcome(counted.slice(start, at));
    const total = [...sums.values()].reduce((sofar, sum) => sofar + sum);
    const time = (times[first] + last) / 2;
    for (const outcome of outcomes) {
      points.push({ time, outcome, frequency: (sums.get(outcome) ?? 0) / total });
    }
  }
  return { isShots: false, pooled, outcomes, isCut: ranked.length > MAX_OUTCOMES, points };
}

function sumByOutcome(entries: SeriesEntry[]): Map<string, number> {
  const sums = new Map<string, number>();
  for (const [, outcome, count] of entries) {
    sums.set(outcome, (sums.get(outcome) ?? 0) + count);
  }
  return sums;
}
