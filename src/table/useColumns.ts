import {
  ColumnDef,
  functionalUpdate,
  getCoreRowModel,
  SortingState,
  Table,
  useReactTable
} from '@tanstack/react-table';
import { useMemo } from 'react';
import type { Choose, IChoices } from './choices';
import type { IField } from './fields';

/** The column of the tiers' names. Every other id is a field's key behind a prefix, so none can clash. */
export const NAME_ID = 'name';

export const idOf = (key: string): string => `field:${key}`;
export const keyOf = (id: string): string => id.replace(/^field:/, '');

const NO_ROWS: never[] = [];
/** More than these are drawn only when asked for. */
const SHOWN_AT_FIRST = 30;

function firstWidth({ key, kind, label }: IField): number {
  const isProse = key === 'description' || key === 'conclusion';
  const forValues = isProse ? 190 : ['number', 'boolean'].includes(kind) ? 70 : 104;
  return Math.max(forValues, Math.min(220, 34 + 7 * label.length));
}

/** The fields that are ticked in the list of columns. */
export function chosenFields(fields: readonly IField[], choices: IChoices): IField[] {
  const usual = new Set(fields.filter(field => field.isUsual).slice(0, SHOWN_AT_FIRST));
  return fields.filter(field => choices.shown[idOf(field.key)] ?? usual.has(field));
}

/** The columns' order, widths and sorting. The server sorts, and rows come by the page, so it is given none. */
export function useColumns(
  fields: readonly IField[],
  nameLabel: string,
  choices: IChoices,
  choose: Choose
): Table<never> {
  const columns = useMemo<ColumnDef<never>[]>(
    () => [
      { id: NAME_ID, header: nameLabel, size: 150, accessorFn: () => null },
      ...fields.map(field => ({
        id: idOf(field.key),
        header: field.label,
        size: firstWidth(field),
        accessorFn: () => null
      }))
    ],
    [fields, nameLabel]
  );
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
