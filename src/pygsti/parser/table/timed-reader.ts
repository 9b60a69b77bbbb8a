import { quote, shifted } from '../errors';
import type { TimedOptions } from '../options';
import type { LineReader, Source } from '../source';
import { unexpected } from '../words';
import { TableBuilder } from './builder';
import { Outcomes } from './header';
import type { Preamble } from './preamble';
import type { TableData } from './table';

/** The lines after the preamble of a timed data set: a circuit, then a character for each shot. */
export class TimedReader implements LineReader<TableData> {
  private readonly _outcomes = new Outcomes();
  private readonly _columnOf = new Map<string, number>();
  private readonly _table: TableBuilder;

  constructor(
    private readonly _source: Source,
    preamble: Preamble,
    options: TimedOptions
  ) {
    for (const [key, outcome] of preamble.directives) {
      if ([...key].length === 1) {
        if (outcome.text === '') {
          throw unexpected(`the outcome that ${quote(key)} stands for`, outcome);
        }
        this._columnOf.set(key, this._outcomes.add(outcome.text));
      } else if (key !== 'Lookup') {
        _source.warn(`ignored ${quote(key)}, which is not one character`, outcome.place.line);
      }
    }
    const { createSubcircuits } = options;
    const lookup = preamble.lookup(options);
    this._table = new TableBuilder(_source, 'timed', { lookup, createSubcircuits });
  }

  line(start: number, end: number): void {
    const { _source: source, _table: table } = this;
    if (start === end || source.isComment(start, end)) {
      return;
    }
    table.circuit.word(start, end);
    const first = source.skipBlanks(table.circuit.end, end);
    if (first === table.circuit.end || source.wordEnd(first, end) < end) {
      const what = 'blanks, then one word with a character for each shot';
      throw unexpected(what, source.word(first, end));
    }
    table.openRow(source.line, undefined, false);
    const shots = source.text(first, end);
    for (const shot of shots) {
      const column = this._columnOf.get(shot);
      if (column === undefined) {
        const place = shifted(source.place(first), shots.indexOf(shot));
        const what = "a character that the header maps to an outcome, as in '## b = bright'";
        throw unexpected(what, { text: shot, place });
      }
      table.entries.addShot(column);
    }
  }

  finish(): TableData {
    return this._table.finish({ comment: '', names: [], outcomes: this._outcomes.names });
  }
}
