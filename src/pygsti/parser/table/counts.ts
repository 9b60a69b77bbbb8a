/** The values after the circuit on a count line, in either of their two forms. */

import { GstError, quote } from '../errors';
import type { Source } from '../source';
import { unexpected } from '../words';
import type { Columns, Outcomes, Rule } from './header';

/** Reads one line after another into the same fields, as there may be millions. */
export abstract class CountLine {
  /** How many of `columns` and `counts` belong to this line. They are in the table's order. */
  length = 0;
  readonly columns: number[] = [];
  readonly counts: number[] = [];
  isBad = false;

  constructor(protected readonly source: Source) {}

  abstract read(start: number, end: number): void;

  protected add(column: number, count: number): void {
    this.columns[this.length] = column;
    this.counts[this.length++] = count;
  }

  protected fail(what: string, start: number, end: number): never {
    throw unexpected(what, this.source.word(start, this.source.wordEnd(start, end)));
  }

  protected failUnlisted(outcome: string, at: number): never {
    const reason = `expected only outcomes that the header lists, found ${quote(outcome)}`;
    throw new GstError(reason, this.source.place(at));
  }
}

/** One value for each of the header's columns. */
export class ColumnLine extends CountLine {
  /** NaN for `--`. */
  private readonly _values: Float64Array;
  private readonly _starts: Int32Array;
  private _warnedOfExtras = false;

  constructor(
    source: Source,
    private readonly _header: Columns,
    private readonly _isMulti: boolean
  ) {
    super(source);
    this._values = new Float64Array(_header.width);
    this._starts = new Int32Array(_header.width);
  }

  read(at: number, end: number): void {
    const { source } = this;
    const { width, rules } = this._header;
    let found = 0;
    let hasNumber = false;
    this.length = 0;
    this.isBad = false;
    for (; at < end; found++) {
      const stop = source.wordEnd(at, end);
      const value = source.equals(at, stop, '--') ? NaN : this._value(at, stop, found < width);
      if (found < width) {
        this._values[found] = value;
        this._starts[found] = at;
        hasNumber ||= !Number.isNaN(value);
      }
      at = source.skipBlanks(stop, end);
    }
    if (this.isBad || !hasNumber) {
      return;
    }
    if (found !== width) {
      this._wrongWidth(found, end);
    }
    for (let i = 0; i < rules.length; i++) {
      this._apply(rules[i], end);
    }
  }

  private _value(start: number, end: number, isUsed: boolean): number {
    const value = this.source.number(start, end);
    if (Number.isNaN(value)) {
      if (!this.source.equals(start, end, 'BAD')) {
        this.fail('a number (such as 12 or 0.5), -- or BAD', start, end);
      }
      this.isBad ||= isUsed;
    }
    return value;
  }

  private _wrongWidth(found: number, end: number): void {
    const reason = `expected ${this._header.width} values, one for each column, found ${found}`;
    if (found < this._header.width) {
      throw new GstError(reason, this.source.place(end));
    }
    if (!this._warnedOfExtras) {
      this._warnedOfExtras = true;
      this.source.warn(`${reason}: extra values are dropped, here and on later lines`);
    }
  }

  private _apply(rule: Rule, end: number): void {
    const at = this._starts[rule.value];
    const total = rule.total < 0 ? NaN : this._values[rule.total];
    let count = this._values[rule.value];
    if (total < 0) {
      this.fail('a total that is not negative', this._starts[rule.total], end);
    }
    if (Number.isNaN(count) || (rule.isRemainder && Number.isNaN(total))) {
      return;
    }
    if (rule.isFrequency) {
      if (count < 0 || count > 1) {
        this.fail('a frequency from 0 to 1', at, end);
      }
      if (Number.isNaN(total)) {
        this.fail("a value in a 'count total' column to go with this frequency", at, end);
      }
      count *= total;
    } else if (count < 0) {
      this.fail('a count that is not negative', at, end);
    } else if (this._isMulti && count > 0 && count < 1) {
      this.fail("a count (name the column '… frequency' if it holds frequencies)", at, end);
    }
    if (rule.isRemainder && count > total) {
      this.fail(`a count no larger than the total of ${total}`, at, end);
    }
    if (rule.column < 0) {
      this.failUnlisted(rule.outcome, at);
    }
    this.add(rule.column, rule.isRemainder ? total - count : count);
  }
}

const COLON = 58;

/** `outcome:count` words. */
export class PairLine extends CountLine {
  /** By column, the last line that named it. */
  private readonly _seenOn: number[];

  constructor(
    source: Source,
    private readonly _outcomes: Outcomes
  ) {
    super(source);
    this._seenOn = _outcomes.names.map(() => 0);
  }

  read(at: number, end: number): void {
    const { source } = this;
    let dashes = -1;
    this.length = 0;
    this.isBad = false;
    while (at < end) {
      const stop = source.wordEnd(at, end);
      if (source.equals(at, stop, 'BAD')) {
        this.isBad = true;
        this.length = 0;
        return;
      }
      if (source.equals(at, stop, '--')) {
        dashes = at;
      } else {
        this._readPair(at, stop);
      }
      at = source.skipBlanks(stop, end);
    }
    if (dashes >= 0 && this.length > 0) {
      this.fail('outcome:count', dashes, end);
    }
    this._sort();
  }

  private _readPair(start: number, end: number): void {
    const { source, _outcomes: outcomes } = this;
    let colon = end - 1;
    while (colon > start && source.bytes[colon] !== COLON) {
      colon--;
    }
    if (colon === start) {
      this.fail("outcome:count, as the file has no '## Columns = …' line", start, end);
    }
    const outcome = source.text(start, colon);
    const column = outcomes.declared ? outcomes.indexOf(outcome) : outcomes.add(outcome);
    if (column < 0) {
      this.failUnlisted(outcome, start);
    }
    if (this._seenOn[column] === source.line) {
      this.fail('each outcome once on a line', start, end);
    }
    this._seenOn[column] = source.line;
    if (!source.equals(colon + 1, end, '--')) {
      const count = source.number(colon + 1, end);
      if (!(count >= 0)) {
        this.fail('a count that is a number and not negative', colon + 1, end);
      }
      this.add(column, count);
    }
  }

  private _sort(): void {
    const { columns, counts, length } = this;
    let sorted = 1;
    while (sorted < length && columns[sorted - 1] < columns[sorted]) {
      sorted++;
    }
    if (sorted < length) {
      const pairs = Array.from({ length }, (_, i) => [columns[i], counts[i]]);
      this.length = 0;
      pairs.sort((a, b) => a[0] - b[0]).forEach(([column, count]) => this.add(column, count));
    }
  }
}
