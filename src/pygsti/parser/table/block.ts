import { GstError, type Place } from '../errors';
import type { Source } from '../source';
import { unexpected } from '../words';
import type { Outcomes } from './header';

const KEYS = ['times:', 'outcomes:', 'repetitions:', 'aux:'] as const;
type Key = (typeof KEYS)[number];

export function blockKey(source: Source, start: number, end: number): Key | undefined {
  return KEYS.find(key => source.equals(start, Math.min(start + key.length, end), key));
}

/** The `times:`, `outcomes:` and `repetitions:` lines under a lone circuit. */
export class TimeBlock {
  private readonly _lines = new Map<Key, { values: number[]; place: Place }>();

  constructor(
    private readonly _source: Source,
    private readonly _outcomes: Outcomes
  ) {}

  get isEmpty(): boolean {
    return this._lines.size === 0;
  }

  /** Take a line that starts with the key. The caller reads the text of `aux:`. */
  read(key: Key, start: number, end: number): void {
    const source = this._source;
    if (this._lines.has(key)) {
      throw new GstError(`expected one '${key}' line in a block, found two`, source.place(start));
    }
    const values: number[] = [];
    this._lines.set(key, { values, place: source.place(start) });
    let at = key === 'aux:' ? end : source.skipBlanks(start + key.length, end);
    while (at < end) {
      const stop = source.wordEnd(at, end);
      values.push(this._value(key, at, stop));
      at = source.skipBlanks(stop, end);
    }
  }

  forEach(visit: (column: number, count: number, time: number) => void): void {
    const [times = [], columns = [], counts] = KEYS.map(key => this._lines.get(key)?.values);
    for (const [key, { values, place }] of this._lines) {
      const [other, { length }] = key === 'times:' ? ['outcomes', columns] : ['times', times];
      if (key !== 'aux:' && values.length !== length) {
        const reason = `expected as many ${key.slice(0, -1)} as ${other} (${length})`;
        throw new GstError(`${reason}, found ${values.length}`, place);
      }
    }
    times.forEach((time, i) => visit(columns[i], counts ? counts[i] : 1, time));
  }

  private _value(key: Key, start: number, end: number): number {
    if (key === 'outcomes:') {
      return this._outcomes.add(this._source.text(start, end));
    }
    const value = this._source.number(start, end);
    if (key === 'times:' ? Number.isNaN(value) : !(value >= 0)) {
      const what = key === 'times:' ? 'a time as a number' : 'a number that is not negative';
      throw unexpected(what, this._source.word(start, end));
    }
    return value;
  }
}
