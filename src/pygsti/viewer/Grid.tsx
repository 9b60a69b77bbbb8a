import React, {
  CSSProperties,
  KeyboardEvent,
  memo,
  useEffect,
  useId,
  useMemo,
  useRef
} from 'react';
import { useLab } from '../../ui/context';
import { stepped } from '../../ui/keys';
import { Table } from '../parser';
import {
  columnAt,
  CountCells,
  countColumns,
  CountHeads,
  IColumn,
  LEADING_COLUMNS,
  MAX_COLUMNS
} from './counts';
import { formatCount, shorten } from './format';
import { depthOf, DictionaryRows, firstAtLeast, IRows } from './rows';
import { ROW_HEIGHT, useRowWindow } from './useRowWindow';
import { DEPTH_WIDTH, fitWidths, neededWidths } from './widths';

/** In a narrower grid, a circuit that stayed in place would hide its counts. */
const FREEZES_FROM = 560;

/** A new object scrolls to the row, even if it was selected before. */
export interface ISelection {
  row: number;
}

interface IProps {
  rows: IRows;
  /** The rows that pass the filter; null for all. */
  shown: Uint32Array | null;
  selection: ISelection;
  onSelect(selection: ISelection): void;
}

/** Draws only the rows and columns that are in view. */
export function Grid({ rows, shown, selection, onSelect }: IProps): JSX.Element {
  const { trans } = useLab();
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const table = rows instanceof Table && rows.columnCount > 0 ? rows : null;
  const count = shown?.length ?? rows.rowCount;
  const headRows = table ? 2 : 1;
  const view = useRowWindow(scroller, count, headRows * ROW_HEIGHT);
  const rowAt = (index: number) => (shown ? shown[index] : index);
  const selected = firstAtLeast(count, rowAt, selection.row);

  const totals = useMemo(
    () => new Map(table?.totals(shown ?? undefined).entries()),
    [table, shown]
  );
  const columnCount = Math.min(countColumns(table), MAX_COLUMNS);
  const needs = useMemo(() => neededWidths(rows, table), [rows, table]);
  const { lineWidth, circuitWidth, countWidth, width } = fitWidths(needs, columnCount, view.width);
  const hidden = view.left - lineWidth - circuitWidth - DEPTH_WIDTH;
  const from = Math.min(columnCount, Math.max(0, Math.floor(hidden / countWidth) - 1));
  const to = Math.min(columnCount, from + Math.ceil(view.width / countWidth) + 3);
  const columns = useMemo(
    () => Array.from({ length: to - from }, (_, index) => columnAt(table!, from + index)),
    [table, from, to]
  );

  const isMeasured = view.height > 0;
  useEffect(() => {
    if (isMeasured) {
      view.reveal(selected);
    }
    // eslint-disable-next-line react-hooks/exhaustive-deps -- scrolling away, or a reload, must not bring the view back
  }, [selection, isMeasured]);

  const onKeyDown = (event: KeyboardEvent) => {
    const next = stepped(event.key, selected, count, Math.max(1, view.end - view.first - 2));
    if (next !== null && count > 0) {
      event.preventDefault();
      onSelect({ row: rowAt(next) });
    }
  };

  const sizes = {
    '--tl-row': `${ROW_HEIGHT}px`,
    '--tl-line': `${lineWidth}px`,
    '--tl-circuit': `${circuitWidth}px`,
    '--tl-depth': `${DEPTH_WIDTH}px`,
    '--tl-skipped': `${from * countWidth}px`,
    '--tl-count': `${countWidth}px`
  } as CSSProperties;
  const indices = Array.from({ length: view.end - view.first }, (_, index) => view.first + index);
  return (
    <div
      ref={scroller}
      className={`tl-GstGrid ${view.width >= FREEZES_FROM ? 'jp-mod-frozen' : ''}`}
      style={sizes}
      role="grid"
      tabIndex={0}
      aria-label={trans.__('Circuits')}
      aria-rowcount={headRows + count}
      aria-colcount={LEADING_COLUMNS + columnCount}
      aria-activedescendant={indices.includes(selected) ? `${id}-${rowAt(selected)}` : undefined}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: view.scrollHeight, width }}>
        <div className="tl-GstGrid-window" style={{ height: view.height }}>
          <div role="rowgroup" className="tl-GstGrid-head">
            <div role="row" aria-rowindex={1}>
              <Leading role="columnheader" line={trans.__('Line')} depth={trans.__('Depth')}>
                {trans.__('Circuit')}
              </Leading>
              {table && <CountHeads table={table} columns={columns} />}
            </div>
            {table && (
              <div role="row" aria-rowindex={2}>
                <Leading role="gridcell">
                  {shown ? trans.__('All that match') : trans.__('All circuits')}
                </Leading>
                <CountCells table={table} columns={columns} counts={totals} />
              </div>
            )}
          </div>
          <div role="rowgroup" className="tl-GstGrid-body" style={{ top: -view.shift }}>
            {indices.map(index => (
              <div
                key={index}
                id={`${id}-${rowAt(index)}`}
                role="row"
                aria-rowindex={headRows + index + 1}
                aria-selected={index === selected}
                onClick={() => onSelect({ row: rowAt(index) })}
              >
                <Cells rows={rows} table={table} columns={columns} row={rowAt(index)} />
              </div>
            ))}
          </div>
        </div>
      </div>
    </div>
  );
}

function Leading(props: {
  role: string;
  line?: string | number;
  depth?: string;
  children: React.ReactNode;
}): JSX.Element {
  return (
    <>
      <div role={props.role} aria-colindex={1} className="tl-GstGrid-line">
        {props.line}
      </div>
      <div role={props.role} aria-colindex={2} className="tl-GstGrid-circuit">
        {props.children}
      </div>
      <div role={props.role} aria-colindex={3} className="tl-GstGrid-depth">
        {props.depth}
      </div>
    </>
  );
}

const Cells = memo(function Cells(props: {
  rows: IRows;
  table: Table | null;
  columns: IColumn[];
  row: number;
}): JSX.Element {
  const { rows, table, columns, row } = props;
  const isExpanded = table && table.data.kind !== 'timed';
  const depth = isExpanded ? table.depth(row) : depthOf(rows.tree(row).terms);
  return (
    <>
      <Leading role="gridcell" line={rows.line(row)} depth={formatCount(depth)}>
        {rows instanceof DictionaryRows && <b>{rows.name(row)} </b>}
        {shorten(rows.text(row), 300)}
      </Leading>
      {table && <CountCells table={table} columns={columns} counts={table.counts(row)} />}
    </>
  );
});
