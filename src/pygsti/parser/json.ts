/** Whole files as plain JSON. */

import { isTable, readDocument, type GstDocument } from './document';
import { expansionError } from './limits';
import type {
  DataOptions,
  FileOptions,
  Input,
  ListOptions,
  MultiOptions,
  TimedOptions
} from './options';
import { Table, type TableData } from './table/table';
import type { Circuit, DataSet, Model, MultiDataSet, TimedDataSet } from './types';

export function parseCircuitList(input: Input, options?: ListOptions): Circuit[] {
  return [...rowsOf(readDocument('list', input, options).content, circuitRow)];
}

export function parseDictionary(input: Input, options?: FileOptions): Record<string, Circuit> {
  return readDocument('dict', input, options).content;
}

export function parseDataSet(input: Input, options?: DataOptions): DataSet {
  const { content } = readDocument('data', input, options);
  return { ...headOf(content), rows: [...rowsOf(content, dataRow)] };
}

export function parseMultiDataSet(input: Input, options?: MultiOptions): MultiDataSet {
  const { content } = readDocument('multi', input, options);
  return { ...headOf(content), names: content.names, rows: [...rowsOf(content, multiRow)] };
}

export function parseTimedDataSet(input: Input, options?: TimedOptions): TimedDataSet {
  const { content } = readDocument('timed', input, options);
  return { ...headOf(content), rows: [...rowsOf(content, timedRow)] };
}

export function parseModel(input: Input, options?: FileOptions): Model {
  return readDocument('model', input, options).content;
}

/** The JSON text in parts, since a large table's is too long for one string. */
export function* jsonParts(document: GstDocument): Generator<string> {
  if (document.kind === 'dict') {
    const entries = Object.entries(document.content);
    yield* joined('{', entries, entry => entry.map(part => JSON.stringify(part)).join(':'), '}\n');
  } else if (!isTable(document)) {
    yield `${JSON.stringify(document.content)}\n`;
  } else {
    const { kind, content } = document;
    const toRow = { list: circuitRow, data: dataRow, multi: multiRow, timed: timedRow }[kind];
    const head = `${JSON.stringify(headOf(content)).slice(0, -1)},"rows":[`;
    const [open, close] = kind === 'list' ? ['[', ']\n'] : [head, ']}\n'];
    yield* joined(open, rowsOf<unknown>(content, toRow), row => JSON.stringify(row), close);
  }
}

function* joined<T>(open: string, items: Iterable<T>, print: (item: T) => string, close: string) {
  let separator = '\n';
  yield open;
  for (const item of items) {
    yield separator + print(item);
    separator = ',\n';
  }
  yield close;
}

function headOf({ comment, names, outcomes }: TableData) {
  return { ...(comment && { comment }), ...(names.length > 0 && { names }), outcomes };
}

/** Refuses at once, not at the first row, if the rows expand to too much. */
function rowsOf<T>(data: TableData, toRow: (table: Table, row: number) => T): Iterable<T> {
  if (data.overflowLine) {
    throw expansionError({ line: data.overflowLine, column: 1 });
  }
  const table = new Table(data);
  return (function* () {
    for (let row = 0; row < table.rowCount; row++) {
      yield toRow(table, row);
    }
  })();
}

function circuitRow(table: Table, row: number): Circuit {
  return table.circuit(row);
}

function dataRow(table: Table, row: number): DataSet['rows'][0] {
  const { outcomes } = table.data;
  const counts = Array.from(table.counts(row), ([column, count]) => [outcomes[column], count]);
  const series = table.hasTimes ? table.series(row) : [];
  const aux = table.aux(row);
  return {
    circuit: table.circuit(row),
    counts: Object.fromEntries(counts),
    ...(series.some(([time]) => time !== 0) && { series }),
    ...(aux && { aux })
  };
}

function multiRow(table: Table, row: number): MultiDataSet['rows'][0] {
  const { names, outcomes } = table.data;
  const sets = names.map((): [string, number][] => []);
  table.counts(row).forEach((count, column) => {
    sets[Math.floor(column / outcomes.length)].push([outcomes[column % outcomes.length], count]);
  });
  const counts = Object.fromEntries(names.map((name, i) => [name, Object.fromEntries(sets[i])]));
  const aux = table.aux(row);
  return { circuit: table.circuit(row), counts, ...(aux && { aux }) };
}

function timedRow(table: Table, row: number): TimedDataSet['rows'][0] {
  return { circuit: table.circuit(row), shots: table.series(row).map(([, outcome]) => outcome) };
}
