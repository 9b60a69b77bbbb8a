import {
  ColumnDef,
  functionalUpdate,
  getCoreRowModel,
  SortingState,
  Table,
  useReactTable
} from '@tanstack/react-table';
import { useMemo, useState } from 'react';
import type { TableRow } from '../data/generated';
import type { Choose, IChoices } from './choices';
import { cellOf, IField } from './fields';

/** The column of the tiers' names. Every other id is a field's key behind a prefix, so none can clash. */
export const NAME_ID = 'name';

export const idOf = (key: string): string => `field:${key}`;
export const keyOf = (id: string): string => id.replace(/^field:/, '');

const NO_ROWS: never[] = [];
/** More than these are drawn only when asked for. */
const SHOWN_AT_FIRST = 30;

const CHARACTER_WIDTH = 8;
const ROWS_MEASURED = 30;
const MAX_FIRST_WIDTH = 220;

/** Wide enough for its heading and for the rows seen so far: a number that is cut off misleads. */
function fittedWidth(label: string, texts: string[], margin: number, before = 0): number {
  const forValues = margin + CHARACTER_WIDTH * Math.max(0, ...texts.map(text => text.length));
  return Math.min(MAX_FIRST_WIDTH, Math.max(before, forValues, margin + 16 + 7 * label.length));
}

/** The fields that are ticked in the list of columns. */
export function chosenFields(fields: readonly IField[], shown: IChoices['shown']): IField[] {
  const usual = new Set(fields.filter(field => field.isUsual).slice(0, SHOWN_AT_FIRST));
  return fields.filter(field => shown[idOf(field.key)] ?? usual.has(field));
}

/** The columns' order, widths and sorting. The server sorts, and rows come by the page, so it holds none. */
export function useColumns(
  fields: readonly IField[],
  rows: readonly TableRow[],
  nameLabel: string,
  choices: IChoices,
  choose: Choose
): Table<never> {
  // Columns only ever grow, so they hold still while the rows scroll.
  const [widths] = useState(() => new Map<string, number>());
  const columns = useMemo(() => {
    const column = (id: string, header: string, texts: string[], margin: number) => {
      widths.set(id, fittedWidth(header, texts, margin, widths.get(id)));
      return { id, header, size: widths.get(id), accessorFn: () => null } as ColumnDef<never>;
    };
    const textsOf = (field: IField) =>
      rows.slice(0, ROWS_MEASURED).map(row => cellOf(row, field).text);
    return [
      column(
        NAME_ID,
        nameLabel,
        rows.map(row => row.name),
        60
      ),
      ...fields.map(field => column(idOf(field.key), field.label, textsOf(field), 20))
    ];
  }, [fields, rows, nameLabel, widths]);
  const columnOrder = useMemo(() => [NAME_ID, ...choices.order], [choices.order]);
  const sortId = choices.sort === undefined ? NAME_ID : idOf(choices.sort);
  const sorting: SortingState = [{ id: sortId, desc: choices.descending }];
  return useReactTable({
    data: NO_ROWS,
    columns,
    defaultColumn: { minSize: 48, maxSize: 1200 },
    state: { columnOrder, columnSizing: choices.widths, sorting },
    getCoreRowModel: getCoreRowModel(),
    manualSorting: true,
    enableMultiSort: false,
    enableSortingRemoval: false,
    sortDescFirst: false,
    columnResizeMode: 'onChange',
    onColumnSizingChange: change => choose({ widths: functionalUpdate(change, choices.widths) }),
    onSortingChange: change => {
      const [{ id, desc }] = functionalUpdate(change, sorting);
      choose({ sort: id === NAME_ID ? undefined : keyOf(id), descending: desc });
    }
  });
}
