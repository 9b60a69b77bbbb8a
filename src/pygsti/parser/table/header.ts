/** What the directives of a data set or a multi data set say about its counts. */

import { compareLists } from '../circuit/tree';
import { GstError, START } from '../errors';
import { LIMITS, overLimit } from '../limits';
import { partOf, unexpected, type Word } from '../words';

/** The outcomes of a data set, in order. */
export class Outcomes {
  readonly names: string[] = [];
  private readonly _indices = new Map<string, number>();
  /** Whether the header lists them, so that a count line may name no other. */
  readonly declared: boolean;

  constructor(declared?: string[]) {
    this.declared = declared !== undefined;
    declared?.forEach(name => this.add(name));
  }

  indexOf(name: string): number {
    return this._indices.get(name) ?? -1;
  }

  /** The outcome's index. A new outcome goes last. */
  add(name: string): number {
    let index = this._indices.get(name);
    if (index === undefined) {
      this._indices.set(name, (index = this.names.push(name) - 1));
    }
    return index;
  }
}

/** How one count comes from a line's values. */
export interface Rule {
  set: string;
  outcome: string;
  /** The position of the value on the line. */
  value: number;
  isFrequency: boolean;
  /** The position of the set's total, or -1. */
  total: number;
  /** Whether the count is what the value leaves of the total. */
  isRemainder: boolean;
  /** The table's column, or -1 if the header does not list the outcome. */
  column: number;
}

export interface Columns {
  /** How many values a line has. */
  width: number;
  /** In the order of the table's columns. */
  rules: Rule[];
  /** The columns of a multi data set that belong to no set. */
  ignored: Word[];
}

export interface Header {
  names: string[];
  outcomes: Outcomes;
  /** Null if lines have the `outcome:count` form. */
  columns: Columns | null;
}

export function dataHeader(directives: Map<string, Word>): Header {
  const written = directives.get('Columns');
  const columns = written ? readColumns(written, false) : null;
  const qubits = directives.get('StdOutcomeQubits');
  const listed = directives.get('Outcomes');
  const outcomes = new Outcomes(
    (qubits && bitStrings(qubits)) ??
      (listed && commaSeparated(listed, 'an outcome').map(({ text }) => text)) ??
      columns?.rules
        .map(({ outcome }) => outcome)
        .sort((a, b) => compareLists(a.split(':'), b.split(':')))
  );
  columns?.rules.forEach(rule => (rule.column = outcomes.indexOf(rule.outcome)));
  columns?.rules.sort((a, b) => a.column - b.column);
  return { names: [], outcomes, columns };
}

const DEFAULT_COLUMNS = { text: 'dataset1 1 count, dataset1 count total', place: START };

export function multiHeader(directives: Map<string, Word>): Header {
  const written = directives.get('Columns') ?? DEFAULT_COLUMNS;
  const columns = readColumns(written, true);
  if (columns.rules.length === 0) {
    throw unexpected("columns that start with their set's name, as in 'A 0 count'", written);
  }
  const sets = new Outcomes(columns.rules.map(({ set }) => set));
  const outcomes = new Outcomes(columns.rules.map(({ outcome }) => outcome));
  if (sets.names.length * outcomes.names.length > LIMITS.columns) {
    throw new GstError(overLimit('sets times outcomes', LIMITS.columns), written.place);
  }
  for (const rule of columns.rules) {
    rule.column = sets.indexOf(rule.set) * outcomes.names.length + outcomes.indexOf(rule.outcome);
  }
  return { names: sets.names, outcomes, columns };
}

/** The rules come set by set, in the order of the file, each set's remainder last. */
function readColumns(written: Word, multi: boolean): Columns {
  const columns = commaSeparated(written, 'the name of a column');
  const sets = new Map<string, Map<string, Rule>>();
  const totals = new Map<string, number>();
  const ignored: Word[] = [];
  columns.forEach((column, value) => {
    const words = column.text.split(' ');
    const isTotal = words.slice(-2).join(' ') === 'count total';
    const isFrequency = words.at(-1) === 'frequency';
    const isKnown = isTotal || isFrequency || words.at(-1) === 'count';
    if (multi && (!isKnown || words.length < 3)) {
      ignored.push(column);
      return;
    }
    if (!multi && isTotal && words.length > 2) {
      throw unexpected("'count total' (or read this file as a multi data set)", column);
    }
    if (!isKnown || words.length < 2) {
      throw unexpected("'<outcome> count', '<outcome> frequency' or 'count total'", column);
    }
    const set = multi ? words.slice(0, -2).join(' ') : '';
    const outcome = words.slice(multi ? -2 : 0, -1).join(' ');
    if (isTotal ? totals.has(set) : sets.get(set)?.has(outcome)) {
      throw unexpected('one column for each outcome and total, but this is a repeat', column);
    }
    if (isTotal) {
      totals.set(set, value);
    } else {
      const rule = { set, outcome, value, isFrequency, total: -1, isRemainder: false, column: -1 };
      sets.set(set, (sets.get(set) ?? new Map<string, Rule>()).set(outcome, rule));
    }
  });
  const rules = [...sets].flatMap(([set, given]) => withTotal(given, totals.get(set) ?? -1));
  return { width: columns.length, rules, ignored };
}

function withTotal(given: Map<string, Rule>, total: number): Rule[] {
  const rules = [...given.values()];
  rules.forEach(rule => (rule.total = total));
  const [zero, one] = [given.get('0'), given.get('1')];
  const only = zero && one ? undefined : (zero ?? one);
  if (total >= 0 && only) {
    rules.push({ ...only, outcome: zero ? '1' : '0', isRemainder: true });
  }
  return rules;
}

/** The items, each with its runs of blanks made one space. A last comma is allowed. */
function commaSeparated(list: Word, what: string): Word[] {
  let start = 0;
  const parts = list.text.replace(/,$/, '').split(',');
  return parts.map(part => {
    const item = partOf(list, start, start + part.length);
    start += part.length + 1;
    if (item.text === '') {
      throw unexpected(what, item);
    }
    return { text: item.text.replace(/\s+/g, ' '), place: item.place };
  });
}

function bitStrings(qubits: Word): string[] {
  const length = /^\d+$/.test(qubits.text) ? Number(qubits.text) : 0;
  if (length < 1 || length > LIMITS.outcomeQubits) {
    throw unexpected(`a number of qubits from 1 to ${LIMITS.outcomeQubits}`, qubits);
  }
  return Array.from({ length: 2 ** length }, (_, bits) => bits.toString(2).padStart(length, '0'));
}
