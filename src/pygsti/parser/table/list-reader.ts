import { circuitOptions, withoutComments } from '../circuit-files';
import type { ListOptions } from '../options';
import type { LineReader, Source } from '../source';
import { TableBuilder } from './builder';
import type { TableData } from './table';

export function listReader(source: Source, options: ListOptions): LineReader<TableData> {
  const table = new TableBuilder(source, 'list', circuitOptions(options));
  return withoutComments(source, {
    line(start, end) {
      table.circuit.whole(start, end);
      table.addRow(source.line, table.circuit.occurrence);
    },
    finish: () => table.finish({ comment: '', names: [], outcomes: [] })
  });
}
