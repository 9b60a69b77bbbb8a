import { printCircuit } from './circuit/print';
import { isTable, type GstDocument } from './document';
import { Table } from './table/table';
import type { Model } from './types';

export interface CsvOptions {
  /** The rows of a table to write, in order. Default: all. */
  rows?: Iterable<number>;
  /** Write a data set or timed data set with a line for each time, not for each circuit. */
  series?: boolean;
}

type Cell = string | number;

/** The lines of a CSV table, the header first, each with its line end. */
export function* csvLines(document: GstDocument, options: CsvOptions = {}): Generator<string> {
  for (const record of recordsOf(document, options)) {
    yield `${record.map(escape).join(',')}\r\n`;
  }
}

function escape(cell: Cell): string {
  if (typeof cell === 'number') {
    return String(cell);
  }
  // A spreadsheet would run such text as a formula.
  const text = /^[=+\-@]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function recordsOf(document: GstDocument, { rows, series }: CsvOptions): Iterable<Cell[]> {
  if (isTable(document)) {
    const table = new Table(document.content);
    const overTime = series && (document.kind === 'data' || document.kind === 'timed');
    return (overTime ? seriesRecords : countRecords)(table, rows ?? table.data.rowLines.keys());
  }
  if (document.kind === 'model') {
    return modelRecords(document.content);
  }
  if (document.kind === 'circuit') {
    return [['circuit'], [printCircuit(document.content)]];
  }
  const entries = Object.entries(document.content);
  return [['name', 'circuit'], ...entries.map(([name, circuit]) => [name, printCircuit(circuit)])];
}

function* countRecords(table: Table, rows: Iterable<number>): Generator<Cell[]> {
  const { names, outcomes, auxSpans } = table.data;
  // The word 'count' also keeps a spreadsheet from reading the outcome 01 as 1.
  const prefixes = names.length > 0 ? names.map(name => `${name} `) : [''];
  const columns = prefixes.flatMap(set => outcomes.map(outcome => `${set}${outcome} count`));
  const hasAux = auxSpans.length > 0;
  yield ['circuit', ...columns, ...(hasAux ? ['aux'] : [])];
  for (const row of rows) {
    const counts = table.counts(row);
    const record = [table.text(row), ...columns.map((_, column) => counts.get(column) ?? '')];
    yield hasAux ? [...record, JSON.stringify(table.aux(row)) ?? ''] : record;
  }
}

function* seriesRecords(table: Table, rows: Iterable<number>): Generator<Cell[]> {
  yield ['circuit', 'time', 'outcome', 'count'];
  for (const row of rows) {
    const text = table.text(row);
    for (const entry of table.series(row)) {
      yield [text, ...entry];
    }
  }
}

/** A line for each vector, and for each row of a matrix. */
function* modelRecords({ dim, preps, povms, gates, instruments }: Model): Generator<Cell[]> {
  const matrixRecords = (head: Cell[], matrix: number[][]) =>
    matrix.map((entries, row) => [...head, row, ...entries]);
  yield ['kind', 'label', 'member', 'row', ...Array.from({ length: dim }, (_, column) => column)];
  for (const { kind, label, vector } of preps) {
    yield [kind, label, '', '', ...vector];
  }
  for (const { kind, label, effects } of povms) {
    yield* effects.map(effect => [kind, label, effect.label, '', ...effect.vector]);
  }
  for (const { kind, label, matrix } of gates) {
    yield* matrixRecords([kind, label, ''], matrix);
  }
  for (const { kind, label, members } of instruments) {
    yield* members.flatMap(member => matrixRecords([kind, label, member.label], member.matrix));
  }
}
