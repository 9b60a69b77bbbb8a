import React from 'react';
import type { TableRow } from '../data/generated';
import { CommandIDs } from '../tokens';
import { useLab } from '../ui/context';
import { ProblemMark } from '../ui/ProblemMark';
import { targetOf, tierAttributes } from '../ui/references';
import { cellOf, IField } from './fields';

interface IRowProps {
  /** Undefined while it loads. */
  row?: TableRow;
  index: number;
  top: number;
  fields: readonly IField[];
  cellProps(column: number): React.HTMLAttributes<HTMLElement>;
  isSelected: boolean;
  isLastLevel: boolean;
  onToggle(extend: boolean): void;
  onEdit(field: IField): void;
}

export function Row({ row, cellProps, ...props }: IRowProps): JSX.Element {
  const { commands, trans } = useLab();
  return (
    <div
      className="tl-Grid-row"
      role="row"
      aria-rowindex={props.index + 2}
      aria-selected={props.isSelected}
      {...tierAttributes(row)}
      data-level={row?.level}
      data-drop-tier={row?.ref}
      data-last-level={props.isLastLevel || undefined}
      style={{ top: props.top }}
    >
      <div {...cellProps(0)} role="rowheader" aria-label={row?.name ?? trans.__('Loading…')}>
        {row && (
          <>
            <input
              type="checkbox"
              tabIndex={-1}
              aria-label={trans.__('Select %1', row.name)}
              checked={props.isSelected}
              onChange={({ nativeEvent }) => props.onToggle((nativeEvent as MouseEvent).shiftKey)}
            />
            <button
              type="button"
              className="tl-Link"
              tabIndex={-1}
              title={row.name}
              onClick={() => void commands.execute(CommandIDs.show, targetOf(row))}
            >
              {row.name}
            </button>
            <ProblemMark problems={row.problems} />
          </>
        )}
      </div>
      {props.fields.map((field, index) => {
        const cell = row && cellOf(row, field);
        const title = cell?.isDefault ? trans.__('%1 (the default)', cell.text) : cell?.text;
        return (
          <div
            key={field.key}
            {...cellProps(index + 1)}
            role="gridcell"
            title={cell?.fault ?? title}
            aria-invalid={cell?.fault ? true : undefined}
            data-field={field.key}
            data-kind={field.kind}
            data-default={cell?.isDefault || undefined}
            onDoubleClick={() => props.onEdit(field)}
          >
            {cell?.text}
          </div>
        );
      })}
    </div>
  );
}
