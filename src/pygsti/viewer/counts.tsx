/** The grid's columns of counts. Each set has its total and then its outcomes. */
import React from 'react';
import { useLab } from '../../ui/context';
import type { Table } from '../parser';
import { formatCount, formatPercent } from './format';

/** More would be wider than a browser can draw. */
export const MAX_COLUMNS = 20_000;
/** Line, circuit and depth. */
export const LEADING_COLUMNS = 3;

export interface IColumn {
  index: number;
  set: number;
  /** Null for the total. */
  outcome: number | null;
}

export function countColumns(table: Table | null): number {
  return table?.columnCount ? table.columnCount + Math.max(1, table.data.names.length) : 0;
}

export function columnAt(table: Table, index: number): IColumn {
  const perSet = table.data.outcomes.length + 1;
  const slot = index % perSet;
  return { index, set: Math.floor(index / perSet), outcome: slot === 0 ? null : slot - 1 };
}

interface IProps {
  table: Table;
  columns: IColumn[];
}

const placed = ({ index, outcome }: IColumn) => ({
  className: `tl-GstGrid-count ${outcome === null ? 'jp-mod-total' : ''}`,
  'aria-colindex': LEADING_COLUMNS + index + 1
});

export function CountHeads({ table, columns }: IProps): JSX.Element {
  const { trans } = useLab();
  const { names, outcomes } = table.data;
  return (
    <>
      {columns.map(column => {
        const label = column.outcome === null ? trans.__('Total') : outcomes[column.outcome];
        const set = names[column.set];
        const title = set === undefined ? label : `${set} ${label}`;
        return (
          <div key={column.index} role="columnheader" title={title} {...placed(column)}>
            <span>
              {set !== undefined && <span className="tl-GstGrid-set">{set} </span>}
              {label}
            </span>
          </div>
        );
      })}
    </>
  );
}

export function CountCells(props: IProps & { counts: Map<number, number> }): JSX.Element {
  const { table, columns, counts } = props;
  const outcomeCount = table.data.outcomes.length;
  // Only a line of shots says for sure that a missing outcome never came.
  const missing = table.data.kind === 'timed' ? 0 : undefined;
  const totals = new Map<number, number>();
  counts.forEach((count, column) => {
    const set = Math.floor(column / outcomeCount);
    totals.set(set, (totals.get(set) ?? 0) + count);
  });
  return (
    <>
      {columns.map(column => {
        const { index, set, outcome } = column;
        const total = totals.get(set);
        const count =
          outcome === null ? total : (counts.get(set * outcomeCount + outcome) ?? missing);
        const frequency = outcome !== null && count !== undefined && total ? count / total : null;
        return (
          <div key={index} role="gridcell" {...placed(column)}>
            <span>{count === undefined ? '–' : formatCount(count)}</span>{' '}
            {frequency !== null && (
              <>
                <small>{formatPercent(frequency)}</small>
                <i className="tl-GstGrid-bar" style={{ transform: `scaleX(${frequency})` }} />
              </>
            )}
          </div>
        );
      })}
    </>
  );
}
