import React, { useMemo } from 'react';
import { useLab } from '../../ui/context';
import { Table } from '../parser';
import { CircuitDiagram } from './CircuitDiagram';
import { shorten } from './format';
import type { IRows } from './rows';
import { TimePlot } from './TimePlot';

export function CircuitDetail({ rows, row }: { rows: IRows; row: number }): JSX.Element {
  const { trans } = useLab();
  const tree = useMemo(() => rows.tree(row), [rows, row]);
  const table = rows instanceof Table ? rows : null;
  const aux = Object.entries(table?.aux(row) ?? {});
  return (
    <section
      className={`tl-GstDetail ${table?.hasTimes ? 'jp-mod-timed' : ''}`}
      aria-label={trans.__('Selected circuit')}
      tabIndex={0}
    >
      <code>{shorten(rows.text(row), 5000)}</code>
      {aux.length > 0 && (
        <p className="tl-Hint">
          {aux.map(([key, value]) => `${key}: ${JSON.stringify(value)}`).join(' · ')}
        </p>
      )}
      <CircuitDiagram tree={tree} />
      {table?.hasTimes && <TimePlot table={table} row={row} />}
    </section>
  );
}
