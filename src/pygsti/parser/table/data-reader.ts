import { GstError, quote } from '../errors';
import type { DataOptions } from '../options';
import type { LineReader, Source } from '../source';
import { unexpected } from '../words';
import { blockKey, TimeBlock } from './block';
import { TableBuilder } from './builder';
import { ColumnLine, PairLine, type CountLine } from './counts';
import { dataHeader, multiHeader, type Header } from './header';
import type { Preamble } from './preamble';
import { parsePythonDict } from './python-dict';
import type { TableData } from './table';

const SMALLEST_COUNT = 1e-9;

/** The lines after the preamble of a data set or a multi data set. */
export class DataReader implements LineReader<TableData> {
  private readonly _header: Header;
  private readonly _table: TableBuilder;
  private readonly _counts: CountLine;
  private readonly _isMulti: boolean;
  private readonly _separate: boolean;
  private readonly _keepsZeros: boolean;
  private readonly _skipsZeroLines: boolean;
  private readonly _withTimes: boolean | 'auto';
  /** Set after a lone circuit. While it is empty, the next line decides whether it is a block. */
  private _block: TimeBlock | undefined;
  /** The line of the last circuit, and the range of its aux. */
  private _line = 0;
  private _auxStart = 0;
  private _auxEnd = 0;

  constructor(
    private readonly _source: Source,
    kind: 'data' | 'multi',
    private readonly _preamble: Preamble,
    options: DataOptions
  ) {
    this._isMulti = kind === 'multi';
    this._separate = options.collisionAction === 'keepseparate';
    this._keepsZeros = options.recordZeroCounts ?? true;
    this._skipsZeroLines = options.ignoreZeroCountLines ?? true;
    this._withTimes = this._isMulti ? false : (options.withTimes ?? 'auto');
    this._header = (this._isMulti ? multiHeader : dataHeader)(_preamble.directives);
    const lookup = _preamble.lookup(options);
    this._table = new TableBuilder(_source, kind, { lookup, createSubcircuits: false });
    const { columns, outcomes } = this._header;
    for (const { text, place } of columns?.ignored ?? []) {
      if (/count|freq/i.test(text)) {
        _source.warn(
          `ignored the column ${quote(text)}, which is not like 'A 0 count'`,
          place.line
        );
      }
    }
    this._counts = columns
      ? new ColumnLine(_source, columns, this._isMulti)
      : new PairLine(_source, outcomes);
  }

  line(start: number, end: number): void {
    const source = this._source;
    if (source.isComment(start, end)) {
      return;
    }
    if ((this._block && this._continueBlock(this._block, start, end)) || start === end) {
      return;
    }
    const { circuit } = this._table;
    circuit.word(start, end);
    const first = source.skipBlanks(circuit.end, end);
    const comment = source.commentStart(first, end);
    this._line = source.line;
    this._readAux(Math.min(comment + 1, end), end);
    if (first === comment && !this._header.columns && this._withTimes !== false) {
      this._block = new TimeBlock(source, this._header.outcomes);
    } else {
      this._addCountLine(first, comment);
    }
  }

  finish(): TableData {
    if (this._block) {
      this._addBlock(this._block);
    }
    const { names, outcomes } = this._header;
    return this._table.finish({ comment: this._preamble.comment, names, outcomes: outcomes.names });
  }

  /** Whether the line belongs to the block. */
  private _continueBlock(block: TimeBlock, start: number, end: number): boolean {
    const key = blockKey(this._source, start, end);
    if (key) {
      block.read(key, start, end);
      if (key === 'aux:') {
        this._readAux(start + key.length, end);
      }
      return true;
    }
    this._block = undefined;
    if (start === end) {
      this._addBlock(block);
    } else if (block.isEmpty) {
      this._addCountLine(0, 0);
    } else {
      const what = 'times:, outcomes:, repetitions:, aux: or a blank line to end the block';
      throw unexpected(what, this._source.word(start, end));
    }
    return false;
  }

  private _addBlock(block: TimeBlock): void {
    this._openRow(this._separate);
    block.forEach((column, count, time) => this._addEntry(column, count, time));
  }

  private _addCountLine(start: number, end: number): void {
    if (this._withTimes === true) {
      const reason = 'expected a time block, as times are required, found a count line';
      throw new GstError(reason, { line: this._line, column: 1 });
    }
    const line = this._counts;
    line.read(start, end);
    let zeros = 0;
    while (zeros < line.length && line.counts[zeros] < SMALLEST_COUNT) {
      zeros++;
    }
    if (zeros === line.length && this._skipsZeroLines) {
      if (!line.isBad) {
        this._source.warn('skipped this circuit, which has no counts above zero', this._line);
      }
      return;
    }
    this._openRow(this._separate || !this._isMulti);
    const time = this._isMulti ? 0 : this._table.entries.nextTime();
    for (let i = 0; i < line.length; i++) {
      this._addEntry(line.columns[i], line.counts[i], time);
    }
  }

  private _openRow(keepsOccurrence: boolean): void {
    const table = this._table;
    const occurrence = keepsOccurrence ? table.circuit.occurrence : undefined;
    const row = table.openRow(this._line, occurrence, this._separate);
    table.setAux(row, this._auxStart, this._auxEnd);
  }

  private _addEntry(column: number, count: number, time: number): void {
    if (count !== 0 || this._keepsZeros) {
      this._table.entries.add(column, count, time);
    }
  }

  private _readAux(start: number, end: number): void {
    this._auxStart = start;
    this._auxEnd = end;
    if (start < end && !parsePythonDict(this._source.text(start, end))) {
      this._source.warn("ignored the aux text, which is not a Python dict such as {'run': 1}");
      this._auxEnd = start;
    }
  }
}
