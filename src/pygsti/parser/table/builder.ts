import { CircuitScanner } from '../circuit/scanner';
import { LIMITS } from '../limits';
import type { CircuitOptions } from '../options';
import type { Source } from '../source';
import type { Id } from '../types';
import { EntryLog } from './entries';
import { Growing } from './growing';
import type { TableData } from './table';

/** Gives each circuit its row. A row is made from the circuit that `circuit` read last. */
export class TableBuilder {
  readonly circuit: CircuitScanner;
  readonly entries: EntryLog;

  private readonly _lines: Growing<Uint32Array>;
  private readonly _depths: Growing<Uint32Array>;
  private readonly _circuitSpans: Growing<Uint32Array>;
  private readonly _auxSpans: Growing<Uint32Array>;
  private readonly _occurrences = new Map<number, Id>();
  /** Open addressing over pairs of hash and row + 1. It holds the first row of each circuit. */
  private _slots = new Int32Array(1024);
  /** A circuit's other rows, by its first row and their occurrence. */
  private readonly _variants = new Map<string, number>();
  /** By first row: every occurrence below this one is taken. */
  private readonly _freeFrom = new Map<number, number>();
  private _expansion = 0;
  private _overflowLine = 0;

  constructor(
    private readonly _source: Source,
    private readonly _kind: TableData['kind'],
    options: CircuitOptions
  ) {
    this.circuit = new CircuitScanner(_source, options);
    this.entries = new EntryLog(_source);
    this._lines = new Growing(Uint32Array, _source);
    this._depths = new Growing(Uint32Array, _source);
    this._circuitSpans = new Growing(Uint32Array, _source);
    this._auxSpans = new Growing(Uint32Array, _source);
  }

  /** Open a new row, whether or not its circuit has one. */
  addRow(line: number, occurrence: Id | undefined): number {
    const { start, end, layers, size } = this.circuit;
    const row = this._lines.length;
    this._lines.push(line);
    this._depths.push(layers);
    this._circuitSpans.push(start);
    this._circuitSpans.push(end);
    if (occurrence !== undefined) {
      this._occurrences.set(row, occurrence);
    }
    this._expansion += size - (end - start);
    if (this._expansion > LIMITS.expansion) {
      this._overflowLine ||= line;
    }
    this.entries.open(row);
    return row;
  }

  /** Open the circuit's row. If it has one and repeats are `separate`, open another. */
  openRow(line: number, occurrence: Id | undefined, separate: boolean): number {
    const first = this._firstRow();
    if (first === this._lines.length) {
      return this.addRow(line, occurrence);
    }
    const row = this._variant(first, occurrence);
    if (row !== undefined && !separate) {
      this.entries.open(row);
      return row;
    }
    if (row !== undefined) {
      occurrence = this._freeFrom.get(first) ?? 1;
      while (this._variant(first, occurrence) !== undefined) {
        occurrence++;
      }
      this._freeFrom.set(first, occurrence);
    }
    this._variants.set(`${first}@${occurrence ?? ''}`, this._lines.length);
    return this.addRow(line, occurrence);
  }

  /** Say where a row's aux is written. An empty range is none. */
  setAux(row: number, start: number, end: number): void {
    const spans = this._auxSpans;
    if (start < end || 2 * row < spans.length) {
      spans.padTo(Math.max(spans.length, 2 * row + 2));
      spans.values[2 * row] = start;
      spans.values[2 * row + 1] = end;
    }
  }

  finish(header: Pick<TableData, 'comment' | 'names' | 'outcomes'>): TableData {
    return {
      kind: this._kind,
      ...header,
      source: this._source.bytes.subarray(0, this._source.length),
      rowLines: this._lines.finish(),
      rowDepths: this._depths.finish(),
      circuitSpans: this._circuitSpans.finish(),
      auxSpans: this._auxSpans.finish(),
      occurrences: this._occurrences,
      ...this.entries.finish(),
      circuitOptions: this.circuit.options,
      overflowLine: this._overflowLine
    };
  }

  private _variant(first: number, occurrence: Id | undefined): number | undefined {
    return this._occurrences.get(first) === occurrence
      ? first
      : this._variants.get(`${first}@${occurrence ?? ''}`);
  }

  /** The first row with this circuit, occurrences aside. A new circuit claims the next row. */
  private _firstRow(): number {
    const next = this._lines.length;
    if (4 * next > this._slots.length) {
      this._rehash();
    }
    const { circuit, _slots: slots } = this;
    const spans = this._circuitSpans.values;
    const mask = slots.length - 2;
    let at = circuit.hash & mask;
    for (; slots[at + 1] !== 0; at = (at + 2) & mask) {
      const row = slots[at + 1] - 1;
      if (slots[at] === circuit.hash && circuit.isSameAs(spans[2 * row], spans[2 * row + 1])) {
        return row;
      }
    }
    slots[at] = circuit.hash;
    slots[at + 1] = next + 1;
    return next;
  }

  private _rehash(): void {
    const old = this._slots;
    const factor = 2 ** Math.ceil(Math.log2(this._source.growth()));
    const slots = (this._slots = new Int32Array(factor * old.length));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] !== 0) {
        let at = old[from] & mask;
        while (slots[at + 1] !== 0) {
          at = (at + 2) & mask;
        }
        slots[at] = old[from];
        slots[at + 1] = old[from + 1];
      }
    }
  }
}
