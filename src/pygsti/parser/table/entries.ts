import type { Source } from '../source';
import { Growing } from './growing';
import type { TableData } from './table';

type Entries = Pick<TableData, 'entryStarts' | 'entryColumns' | 'entryCounts' | 'entryTimes'>;

/**
 * The counts of all rows, in the order of the file.
 *
 * Each line adds a run of entries. A repeated circuit adds a run to an earlier row, and `finish`
 * then brings each row's runs together.
 */
export class EntryLog {
  private readonly _columns: Growing<Uint32Array>;
  private readonly _counts: Growing<Float64Array>;
  /** Stays empty while every time is 0. */
  private readonly _times: Growing<Float64Array>;
  private readonly _runRows: Growing<Uint32Array>;
  private readonly _runStarts: Growing<Uint32Array>;
  /** For each row; minus infinity while it has no entries. */
  private readonly _latestTimes: Growing<Float64Array>;
  private _row = 0;

  constructor(source: Source) {
    this._columns = new Growing(Uint32Array, source);
    this._counts = new Growing(Float64Array, source);
    this._times = new Growing(Float64Array, source);
    this._runRows = new Growing(Uint32Array, source);
    this._runStarts = new Growing(Uint32Array, source);
    this._latestTimes = new Growing(Float64Array, source);
  }

  /** Start a run in an earlier row, or in the next new one. */
  open(row: number): void {
    if (row === this._latestTimes.length) {
      this._latestTimes.push(-Infinity);
    }
    this._row = row;
    this._runRows.push(row);
    this._runStarts.push(this._columns.length);
  }

  /** The time for a count line in the open row. */
  nextTime(): number {
    const latest = this._latestTimes.values[this._row];
    return latest === -Infinity ? 0 : Math.floor(latest) + 1;
  }

  add(column: number, count: number, time: number): void {
    if (time !== 0) {
      this._times.padTo(this._columns.length);
      this._times.push(time);
    }
    if (time > this._latestTimes.values[this._row]) {
      this._latestTimes.values[this._row] = time;
    }
    this._columns.push(column);
    this._counts.push(count);
  }

  /** For timed files, whose counts and times go without saying. */
  addShot(column: number): void {
    this._columns.push(column);
  }

  finish(): Entries {
    const { length } = this._columns;
    this._runStarts.push(length);
    if (this._times.length > 0) {
      this._times.padTo(length);
    }
    const entries: Entries = {
      entryStarts: this._runStarts.finish(),
      entryColumns: this._columns.finish(),
      entryCounts: this._counts.length === length ? this._counts.finish() : null,
      entryTimes: this._times.length > 0 ? this._times.finish() : null
    };
    const rows = this._latestTimes.length;
    return this._runRows.length === rows ? entries : byRow(entries, this._runRows.finish(), rows);
  }
}

/** A stable counting sort of the runs by their row. */
function byRow(runs: Entries, runRows: Uint32Array, rows: number): Entries {
  const runStarts = runs.entryStarts;
  const entryStarts = new Uint32Array(rows + 1);
  runRows.forEach((row, run) => (entryStarts[row + 1] += runStarts[run + 1] - runStarts[run]));
  for (let row = 0; row < rows; row++) {
    entryStarts[row + 1] += entryStarts[row];
  }
  const sorted = <T extends Uint32Array | Float64Array>(values: T): T => {
    const result = values.slice() as T;
    const next = entryStarts.slice();
    runRows.forEach((row, run) => {
      for (let entry = runStarts[run]; entry < runStarts[run + 1]; entry++) {
        result[next[row]++] = values[entry];
      }
    });
    return result;
  };
  return {
    entryStarts,
    entryColumns: sorted(runs.entryColumns),
    entryCounts: runs.entryCounts && sorted(runs.entryCounts),
    entryTimes: runs.entryTimes && sorted(runs.entryTimes)
  };
}
