/** The widths of the grid's columns, in pixels. They are fixed for a file, so that nothing jumps in scrolling. */
import type { Table } from '../parser';
import { formatCount } from './format';
import { DictionaryRows, IRows } from './rows';

export const DEPTH_WIDTH = 72;
const CHARACTER = 8;
const PADDING = 18;
const PERCENT = 46;
const NARROWEST_CIRCUIT = 130;
const WIDEST_COUNT = 220;
const SAMPLED_ROWS = 200;

interface INeeds {
  line: number;
  circuit: number;
  count: number;
}

const widthOf = (characters: number) => PADDING + CHARACTER * Math.max(4, characters);

export function neededWidths(rows: IRows, table: Table | null): INeeds {
  let [line, circuit] = [0, 0];
  const step = Math.ceil(rows.rowCount / SAMPLED_ROWS);
  for (let row = rows.rowCount - 1; row >= 0; row -= step) {
    const name = rows instanceof DictionaryRows ? rows.name(row).length + 1 : 0;
    line = Math.max(line, String(rows.line(row)).length);
    circuit = Math.max(circuit, name + rows.text(row).length);
  }
  let count = 0;
  table
    ?.totals()
    .forEach(total => (count = Math.max(count, total ? formatCount(total).length : 0)));
  return { line: widthOf(line), circuit: widthOf(circuit), count: PERCENT + widthOf(count) };
}

/** The counts get what they need, then the circuits, and what is left makes the bars longer. */
export function fitWidths(needs: INeeds, columns: number, available: number) {
  const room = available - needs.line - DEPTH_WIDTH;
  const spare = Math.max(0.3 * available, room - columns * needs.count);
  const wanted = Math.max(NARROWEST_CIRCUIT, Math.min(needs.circuit, spare));
  const share = Math.min(WIDEST_COUNT, (room - wanted) / Math.max(1, columns));
  const countWidth = Math.floor(Math.max(needs.count, share));
  const circuitWidth = Math.floor(Math.max(wanted, room - columns * countWidth));
  const width = needs.line + circuitWidth + DEPTH_WIDTH + columns * countWidth;
  return { lineWidth: needs.line, circuitWidth, countWidth, width };
}
