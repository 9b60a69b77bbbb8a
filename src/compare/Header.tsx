import { caretDownIcon, caretUpIcon } from '@jupyterlab/ui-components';
import type { Table } from '@tanstack/react-table';
import React, { DragEvent, useState } from 'react';
import { useLab } from '../ui/context';
import { NAME_ID } from './useColumns';

interface IHeaderProps {
  table: Table<never>;
  /** The attributes that all cells share. */
  cellProps(column: number): React.HTMLAttributes<HTMLElement>;
  selected: 'all' | 'some' | 'none';
  onToggleAll(): void;
  onMove(id: string, target: string): void;
}

/** A click sorts, a drag moves the column, and a drag of its edge resizes it. */
export function Header({ table, selected, ...props }: IHeaderProps): JSX.Element {
  const { trans } = useLab();
  const [drag, setDrag] = useState<{ id: string; over?: string } | null>(null);
  const dropProps = (id: string) => ({
    onDragOver: (event: DragEvent) => {
      if (drag) {
        event.preventDefault();
        setDrag({ ...drag, over: id });
      }
    },
    onDrop: (event: DragEvent) => {
      if (drag) {
        event.preventDefault();
        props.onMove(drag.id, id);
      }
    }
  });
  return (
    <div className="tl-Grid-row jp-mod-head" role="row" aria-rowindex={1}>
      {table.getFlatHeaders().map((header, index) => {
        const { id, column } = header;
        const label = column.columnDef.header as string;
        const sorted = column.getIsSorted();
        const Caret = (sorted === 'desc' ? caretDownIcon : caretUpIcon).react;
        return (
          <div
            key={id}
            {...props.cellProps(index)}
            {...(id === NAME_ID ? {} : dropProps(id))}
            role="columnheader"
            aria-label={label}
            aria-sort={sorted ? (sorted === 'desc' ? 'descending' : 'ascending') : undefined}
            data-drop={(drag?.over === id && drag.id !== id) || undefined}
          >
            {id === NAME_ID && (
              <input
                type="checkbox"
                tabIndex={-1}
                aria-label={trans.__('Select all rows')}
                checked={selected === 'all'}
                ref={input => void (input && (input.indeterminate = selected === 'some'))}
                onChange={props.onToggleAll}
              />
            )}
            <span
              className="tl-Grid-title"
              title={label}
              draggable={id !== NAME_ID}
              onClick={() => column.toggleSorting()}
              onDragStart={event => {
                event.dataTransfer.setData('text/plain', label);
                setDrag({ id });
              }}
              onDragEnd={() => setDrag(null)}
            >
              <span>{label}</span>
              {sorted && <Caret tag="span" />}
            </span>
            <span
              className="tl-Grid-edge"
              onMouseDown={header.getResizeHandler()}
              onTouchStart={header.getResizeHandler()}
              onDoubleClick={() => column.resetSize()}
            />
          </div>
        );
      })}
    </div>
  );
}
