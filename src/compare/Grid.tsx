import { Clipboard } from '@jupyterlab/apputils';
import { useVirtualizer } from '@tanstack/react-virtual';
import React, { KeyboardEvent, useEffect, useId, useState } from 'react';
import type { TableRow } from '../data/generated';
import { CommandIDs } from '../tokens';
import { useLab } from '../ui/context';
import { targetOf } from '../ui/references';
import { CellEditor } from './CellEditor';
import { cellOf, IField } from './fields';
import { Header } from './Header';
import { IPlace, moved, reordered } from './navigation';
import { Row } from './Row';
import type { ICellEditing } from './useCellEditing';
import { keyOf, useColumns } from './useColumns';
import { useCursor } from './useCursor';
import type { IRows, IRowsRequest } from './useRows';
import type { ISelection } from './useSelection';
import type { IViewProps } from './views';

const ROW_HEIGHT = 26;
const WIDTH_STEP = 16;

interface IGridProps extends Pick<
  IViewProps,
  'title' | 'project' | 'fields' | 'choices' | 'choose'
> {
  rows: IRows;
  /** What the rows were asked for with. */
  request: IRowsRequest;
  /** When this changes, the rows are others, and the grid goes back to its top. */
  rowsId: string;
  selection: ISelection;
  editing: ICellEditing;
  onRange(first: number, last: number): void;
  /** The focus has gone elsewhere in the page. */
  onLeave(): void;
  onError(message: string): void;
}

/** Only the rows in view exist. So focus stays on the grid itself, which names the active cell. */
export function Grid(props: IGridProps): JSX.Element {
  const { commands, trans } = useLab();
  const { rows, choices, choose, selection, editing, onRange } = props;
  const id = useId();
  const [grid, setGrid] = useState<HTMLDivElement | null>(null);
  const table = useColumns(props.fields, rows.loaded, trans.__('Name'), choices, choose);
  const columns = table.getVisibleLeafColumns();
  const fields = columns
    .slice(1)
    .map(one => props.fields.find(({ key }) => key === keyOf(one.id))!);
  const total = rows.total ?? 0;

  const virtualizer = useVirtualizer({
    count: total,
    getScrollElement: () => grid,
    estimateSize: () => ROW_HEIGHT,
    paddingStart: ROW_HEIGHT,
    scrollPaddingStart: ROW_HEIGHT,
    overscan: 6
  });
  const items = virtualizer.getVirtualItems();
  const [first, last] = [items.at(0)?.index ?? 0, items.at(-1)?.index ?? 0];
  useEffect(() => onRange(first, last), [onRange, first, last]);
  useEffect(() => void grid?.scrollTo({ top: 0 }), [grid, props.rowsId]);

  const extent = { rows: total, columns: columns.length, page: Math.max(1, items.length - 13) };
  const cursor = useCursor(props.request, rows, extent, place => scrollTo(place));
  const active = cursor.place;
  const cellId = ({ row, column }: IPlace) => `${id}-${row}-${column}`;

  const goTo = (place: IPlace) => {
    cursor.moveTo(place);
    scrollTo(place);
  };
  const scrollTo = (place: IPlace) => {
    const { clientWidth, clientHeight, scrollLeft, scrollTop } = grid!;
    const column = columns[place.column];
    // The header and the names stay put, over the rest.
    const [left, top] = [column.getStart() - columns[0].getSize(), place.row * ROW_HEIGHT];
    const right = column.getStart() + column.getSize() - clientWidth;
    const bottom = top + 2 * ROW_HEIGHT - clientHeight;
    grid!.scrollTo(
      Math.min(left, Math.max(scrollLeft, right)),
      Math.min(top, Math.max(scrollTop, bottom))
    );
  };
  const moveColumn = (moving: string, target: string) => {
    const order = new Set([...columns.slice(1).map(one => one.id), ...choices.order]);
    choose({ order: reordered([...order], moving, target) });
  };
  const toggleAll = selection.refs.size ? selection.clear : selection.selectAll;
  const edit = (row: TableRow | undefined, field: IField) => {
    if (row && !editing.begin(row, field, rows.loaded)) {
      const mark = CSS.escape(JSON.stringify([row.ref, field.holder]));
      const selector = `[data-cell="${mark}"] :is(input, select, textarea)`;
      const input = grid!.parentElement!.querySelector<HTMLInputElement>(selector);
      input?.focus();
      input?.select?.();
    }
  };

  /** These two say whether the key was theirs. */
  const onHeaderKey = ({ key, shiftKey }: KeyboardEvent, isChord: boolean): boolean => {
    const column = columns[active.column];
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (key === 'Enter') {
      column.toggleSorting();
    } else if (key === ' ') {
      toggleAll();
    } else if (step && shiftKey && isChord) {
      const place = active.column + step;
      if (active.column > 0 && place > 0 && place < columns.length) {
        moveColumn(column.id, columns[place].id);
        cursor.moveTo({ row: -1, column: place });
      }
    } else if (step && shiftKey) {
      table.setColumnSizing(all => ({ ...all, [column.id]: column.getSize() + step * WIDTH_STEP }));
    } else {
      return false;
    }
    return true;
  };
  const onRowKey = ({ key, shiftKey }: KeyboardEvent, isChord: boolean): boolean => {
    const { row, missing } = cursor;
    const field: IField | undefined = fields[active.column - 1];
    if (!row) {
      if (!isChord && (key.length === 1 || ['Enter', 'F2', 'Delete'].includes(key))) {
        scrollTo(active);
        props.onError(
          missing
            ? trans.__('Nothing was typed, since %1 is no longer here. Choose a row.', missing.name)
            : trans.__('Nothing was typed, since that row was not on screen yet. Type it again.')
        );
      }
      return false;
    } else if (key === ' ') {
      selection.toggle(row.ref, shiftKey);
    } else if (isChord && key === 'c') {
      Clipboard.copyToSystem(field ? cellOf(row, field).text : row.name);
      grid!.focus();
    } else if (key === 'Enter' && !field) {
      void commands.execute(CommandIDs.show, targetOf(row));
    } else if (field && (key === 'Enter' || key === 'F2')) {
      scrollTo(active);
      edit(row, field);
    } else if (field && key === 'Delete') {
      editing.clear(row, field);
    } else {
      if (field && !isChord && key.length === 1) {
        scrollTo(active);
        edit(row, field); // The key then types into the editor, over what it holds.
      }
      return false;
    }
    return true;
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const isChord = (event.ctrlKey || event.metaKey) && !event.altKey;
    // The row that has taken the place of a missing one is the next.
    const isGap = cursor.missing && event.key === 'ArrowDown' && !isChord;
    const place = isGap ? active : moved(active, event.key, isChord, extent);
    if ((active.row < 0 ? onHeaderKey : onRowKey)(event, isChord)) {
      event.preventDefault();
    } else if (isChord && event.key === 'a') {
      event.preventDefault();
      selection.selectAll();
    } else if (event.key === 'Escape') {
      selection.clear();
    } else if (place && !event.altKey) {
      event.preventDefault();
      goTo(place);
    }
  };

  const cellPropsOf = (row: number) => (column: number) => ({
    id: cellId({ row, column }),
    className: `tl-Grid-cell ${row === active.row && !cursor.missing && column === active.column ? 'jp-mod-active' : ''}`,
    onMouseDown: () => cursor.moveTo({ row, column })
  });
  const isActiveDrawn =
    active.row < 0 || (!cursor.missing && first <= active.row && active.row <= last);
  const { size } = selection.refs;
  return (
    <div
      className="tl-Grid-frame"
      onBlur={({ currentTarget, relatedTarget }) =>
        document.hasFocus() && !currentTarget.contains(relatedTarget) && props.onLeave()
      }
    >
      <div
        className="tl-Grid"
        ref={setGrid}
        role="grid"
        tabIndex={0}
        aria-label={props.title}
        aria-rowcount={total + 1}
        aria-multiselectable
        aria-readonly={props.project.readOnly !== null}
        aria-busy={rows.isStale}
        aria-activedescendant={isActiveDrawn && items.length ? cellId(active) : undefined}
        onKeyDown={onKeyDown}
        onFocus={event => event.target !== grid && grid!.focus({ preventScroll: true })}
      >
        <div
          className="tl-Grid-content"
          role="rowgroup"
          style={{
            height: virtualizer.getTotalSize(),
            width: table.getTotalSize(),
            ['--tl-columns' as string]: columns.map(one => `${one.getSize()}px`).join(' ')
          }}
        >
          <Header
            table={table}
            cellProps={cellPropsOf(-1)}
            selected={!size ? 'none' : size < total ? 'some' : 'all'}
            onToggleAll={toggleAll}
            onMove={moveColumn}
          />
          {items.map(({ index, start }) => {
            const row = rows.at(index);
            return (
              <Row
                key={row?.ref ?? index}
                row={row}
                index={index}
                top={start}
                fields={fields}
                cellProps={cellPropsOf(index)}
                isSelected={!!row && selection.refs.has(row.ref)}
                isLastLevel={row?.level === props.project.levels.length - 1}
                onToggle={extend => selection.toggle(row!.ref, extend)}
                onEdit={field => edit(row, field)}
              />
            );
          })}
        </div>
      </div>
      {editing.open.map(cell => (
        <CellEditor
          key={JSON.stringify([cell.tier.ref, cell.key])}
          cell={cell}
          name={rows.loaded.find(row => row.ref === cell.tier.ref)?.name ?? cell.tier.name}
          grid={grid!}
          onClose={() => editing.close(cell)}
          onLeave={key => {
            grid!.focus({ preventScroll: true });
            const next = key && cursor.row && moved(active, key, false, extent);
            return next ? goTo(next) : scrollTo(active);
          }}
        />
      ))}
    </div>
  );
}
