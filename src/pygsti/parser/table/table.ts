import { decode, lineText } from '../bytes';
import { toCircuit } from '../circuit/expand';
import { readTree } from '../circuit/parse';
import { linesOf, type CircuitTree } from '../circuit/tree';
import type { CircuitOptions } from '../options';
import type { Aux, Circuit, Id, SeriesEntry } from '../types';
import { parsePythonDict } from './python-dict';

/**
 * A list or a data set in flat arrays, which a worker can post without copying.
 *
 * Read it through `Table`: the layout after `outcomes` is not part of the stable API.
 */
export interface TableData {
  kind: 'list' | 'data' | 'multi' | 'timed';
  comment: string;
  /** The sets of a multi data set; otherwise empty. */
  names: string[];
  outcomes: string[];
  /** The file. The spans below are pairs of start and end in it. */
  source: Uint8Array;
  rowLines: Uint32Array;
  rowDepths: Uint32Array;
  circuitSpans: Uint32Array;
  /** Stops after the last row that has aux. */
  auxSpans: Uint32Array;
  occurrences: Map<number, Id>;
  /** A row's entries run from its start to the next row's. */
  entryStarts: Uint32Array;
  entryColumns: Uint32Array;
  /** Null if each entry is one shot. */
  entryCounts: Float64Array | null;
  /** Null if every time is 0, or if shots are numbered. */
  entryTimes: Float64Array | null;
  circuitOptions: CircuitOptions;
  /** The line at which expanding every row would pass the limit, or 0. */
  overflowLine: number;
}

/**
 * Reads the rows of `TableData`, each when it is asked for.
 *
 * Counts are addressed by column: `set * outcomes.length + outcome`, where `set` is 0 except in
 * a multi data set.
 */
export class Table {
  constructor(readonly data: TableData) {}

  get rowCount(): number {
    return this.data.rowLines.length;
  }

  get columnCount(): number {
    return Math.max(1, this.data.names.length) * this.data.outcomes.length;
  }

  /** Whether any row has a `series`. */
  get hasTimes(): boolean {
    return this.data.kind === 'timed' || this.data.entryTimes !== null;
  }

  /** The line on which the row's circuit first stands. */
  line(row: number): number {
    return this.data.rowLines[row];
  }

  /** Any line of the file, such as a warning's. This scans the file up to it. */
  lineText(line: number): string {
    return lineText(this.data.source, line);
  }

  /** The number of layers. */
  depth(row: number): number {
    return this.data.rowDepths[row];
  }

  /** The circuit as it was written, but with the row's own occurrence. */
  text(row: number): string {
    const [layers, lines] = this._written(row).split('@');
    const occurrence = this.data.occurrences.get(row);
    if (occurrence === undefined) {
      return (layers || '{}') + (lines === undefined ? '' : `@${lines}`);
    }
    return `${layers || '{}'}@${lines ?? `(${this.tree(row).lines.join(',')})`}@${occurrence}`;
  }

  /** The circuit with its powers still folded. */
  tree(row: number): CircuitTree & { lines: Id[] } {
    const { circuitOptions, occurrences } = this.data;
    const tree = readTree(this._written(row), circuitOptions);
    const lines = linesOf(tree, circuitOptions.lineLabels);
    return { ...tree, lines, occurrence: occurrences.get(row) };
  }

  circuit(row: number): Circuit {
    return toCircuit(this.tree(row));
  }

  /** The counts by column, without the columns that the row leaves out. */
  counts(row: number): Map<number, number> {
    const { entryStarts, entryColumns, entryCounts } = this.data;
    const counts = new Map<number, number>();
    for (let entry = entryStarts[row]; entry < entryStarts[row + 1]; entry++) {
      const column = entryColumns[entry];
      counts.set(column, (counts.get(column) ?? 0) + (entryCounts ? entryCounts[entry] : 1));
    }
    return counts;
  }

  /** The sum of each column, over the given rows or over all. */
  totals(rows?: Iterable<number>): Float64Array {
    const { entryStarts, entryColumns, entryCounts } = this.data;
    const totals = new Float64Array(this.columnCount);
    const add = (start: number, end: number) => {
      for (let entry = start; entry < end; entry++) {
        totals[entryColumns[entry]] += entryCounts ? entryCounts[entry] : 1;
      }
    };
    if (!rows) {
      add(0, entryColumns.length);
    }
    for (const row of rows ?? []) {
      add(entryStarts[row], entryStarts[row + 1]);
    }
    return totals;
  }

  /** The row's entries in the order of the file. Timed shots are at times 0, 1, 2… */
  series(row: number): SeriesEntry[] {
    const { outcomes, entryStarts, entryColumns, entryCounts, entryTimes } = this.data;
    const first = entryStarts[row];
    return Array.from(entryColumns.subarray(first, entryStarts[row + 1]), (column, i) => {
      const outcome = outcomes[column % outcomes.length];
      return entryCounts
        ? [entryTimes?.[first + i] ?? 0, outcome, entryCounts[first + i]]
        : [i, outcome, 1];
    });
  }

  aux(row: number): Aux | undefined {
    const { source, auxSpans } = this.data;
    if (2 * row >= auxSpans.length) {
      return undefined;
    }
    const aux = parsePythonDict(decode(source, auxSpans[2 * row], auxSpans[2 * row + 1]));
    return aux && Object.keys(aux).length > 0 ? aux : undefined;
  }

  /** The rows whose circuit, as written, contains the text. */
  filter(text: string): Uint32Array {
    const { source, circuitSpans } = this.data;
    const wanted = new TextEncoder().encode(text);
    const rows = new Uint32Array(this.rowCount);
    let found = 0;
    for (let row = 0; row < rows.length; row++) {
      if (contains(source, circuitSpans[2 * row], circuitSpans[2 * row + 1], wanted)) {
        rows[found++] = row;
      }
    }
    return rows.slice(0, found);
  }

  private _written(row: number): string {
    if (!(row in this.data.rowLines)) {
      throw new RangeError(`There is no row ${row} in a table of ${this.rowCount} rows.`);
    }
    const { source, circuitSpans } = this.data;
    return decode(source, circuitSpans[2 * row], circuitSpans[2 * row + 1]);
  }
}

function contains(bytes: Uint8Array, start: number, end: number, wanted: Uint8Array): boolean {
  for (let at = start; at <= end - wanted.length; at++) {
    let matched = 0;
    while (matched < wanted.length && bytes[at + matched] === wanted[matched]) {
      matched++;
    }
    if (matched === wanted.length) {
      return true;
    }
  }
  return false;
}
