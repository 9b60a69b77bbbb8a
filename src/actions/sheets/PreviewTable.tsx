import React, { Fragment, useEffect, useId, useRef, useState } from 'react';
import type { SheetCell, SheetRow } from '../../data/generated';
import { useLab } from '../../ui/context';
import { Hint } from '../../ui/controls';
import { ColumnHead } from './ColumnHead';
import type { IPreviewProps } from './Guesses';

const STEPS: Record<string, [number, number] | undefined> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  Enter: [1, 0]
};

/** Arrows leave a cell only from the edge of its text, and Enter with Shift makes a new line. */
function leavesCell(event: React.KeyboardEvent): boolean {
  if (
    event.shiftKey ||
    event.ctrlKey ||
    event.metaKey ||
    event.altKey ||
    event.nativeEvent.isComposing
  ) {
    return false;
  }
  if (!(event.target instanceof HTMLTextAreaElement)) {
    return true;
  }
  const { value, selectionStart, selectionEnd } = event.target;
  const [before, after] = [value.slice(0, selectionStart), value.slice(selectionEnd)];
  const stays = {
    ArrowUp: before.includes('\n'),
    ArrowDown: after.includes('\n'),
    ArrowLeft: before,
    ArrowRight: after
  }[event.key];
  return !stays;
}

interface ICellProps {
  cell: SheetCell;
  /** It is ahead of the preview while the server checks it. */
  text: string;
  input: React.TextareaHTMLAttributes<HTMLTextAreaElement>;
  onMend(text: string): void;
}

function Cell({ cell, text, input, onMend }: ICellProps): JSX.Element {
  const { trans } = useLab();
  const [draft, setDraft] = useState<string | null>(null);
  const isEditing = draft !== null;
  useEffect(() => {
    // The dialog would close on Escape before the cell heard of it.
    const cancel = (event: KeyboardEvent) => {
      if (isEditing && event.key === 'Escape') {
        event.stopPropagation();
        setDraft(null);
      }
    };
    window.addEventListener('keydown', cancel, true);
    return () => window.removeEventListener('keydown', cancel, true);
  }, [isEditing]);
  const commit = () => {
    setDraft(null);
    if (isEditing && draft !== text) {
      onMend(draft);
    }
  };
  const shown = draft ?? text;
  const isAsTyped =
    cell.new === null || [text.toLowerCase(), `${text}.0`].includes(cell.new.toLowerCase());
  return (
    <td data-changes={cell.new !== null || undefined}>
      <textarea
        {...input}
        title={shown.length > 12 ? shown : undefined}
        aria-invalid={cell.problem !== null}
        rows={Math.min(3, shown.split('\n').length)}
        wrap="off"
        spellCheck={false}
        value={shown}
        onChange={event => setDraft(event.target.value)}
        onBlur={commit}
        onKeyDown={event => event.key === 'Enter' && !event.shiftKey && commit()}
      />
      {!isAsTyped && <Hint>{trans.__('read as %1', cell.new)}</Hint>}
      {cell.old !== null && <Hint>{trans.__('was %1', cell.old)}</Hint>}
    </td>
  );
}

/** One page of rows. It is a single stop for Tab, and the arrow keys move within it. */
export function PreviewTable({ session, preview }: IPreviewProps): JSX.Element {
  const { trans } = useLab();
  const prefix = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const [[stopRow, stopColumn], setStop] = useState([0, 1]);
  const { options, shown } = session.state;
  const { rows, columns, offset } = preview;
  useEffect(() => {
    scroller.current!.scrollTop = 0;
  }, [offset, shown]);

  const mended = new Map(options.mended?.map(one => [`${one.row} ${one.column}`, one.text]));
  const place = (row: number, column: number) => ({
    'data-place': `${row} ${column}`,
    tabIndex:
      row === Math.min(stopRow, rows.length - 1) && column === Math.min(stopColumn, columns.length)
        ? 0
        : -1,
    onFocus: () => setStop([row, column])
  });
  const onKeyDown = (event: React.KeyboardEvent) => {
    const step = STEPS[event.key];
    if (step && leavesCell(event)) {
      event.preventDefault();
      const next = event.currentTarget.querySelector<HTMLInputElement>(
        `[data-place="${stopRow + step[0]} ${stopColumn + step[1]}"]`
      );
      next?.focus();
      next?.select();
    }
  };
  const actions: Record<SheetRow['action'], string> = {
    create: trans.__('Create'),
    change: trans.__('Change'),
    leave: trans.__('Unchanged'),
    skip: trans.__('Left out'),
    problem: trans.__('To mend')
  };

  return (
    <div className="tl-Import-table" ref={scroller}>
      <table aria-label={trans.__('Preview')}>
        <thead>
          <tr>
            <th scope="col">{trans.__('Row')}</th>
            <th scope="col">{trans.__('Tier')}</th>
            {columns.map((column, index) => (
              <ColumnHead key={index} {...{ session, preview, column }} number={index + 1} />
            ))}
          </tr>
        </thead>
        <tbody onKeyDown={onKeyDown}>
          {rows.map((row, index) => (
            <Fragment key={row.number}>
              <tr data-action={row.action}>
                <th scope="row">
                  <label>
                    <input
                      type="checkbox"
                      aria-label={trans.__('Import row %1', row.number)}
                      checked={!options.skipRows?.includes(row.number)}
                      onChange={event => session.include(row.number, event.target.checked)}
                      {...place(index, 0)}
                    />
                    {row.number}
                  </label>
                </th>
                <td className="tl-Import-action">
                  <span>{actions[row.action]}</span> {row.name}
                </td>
                {row.cells.map((cell, at) => (
                  <Cell
                    key={at}
                    cell={cell}
                    text={mended.get(`${row.number} ${at + 1}`) ?? cell.text}
                    onMend={text => session.mend(row.number, at + 1, text)}
                    input={{
                      ...place(index, at + 1),
                      className: columns[at].role === 'ignored' ? 'jp-mod-ignored' : undefined,
                      'aria-label': trans.__(
                        '%1, row %2',
                        columns[at].heading || columns[at].letters,
                        row.number
                      ),
                      'aria-describedby': cell.problem ? prefix + row.number : undefined
                    }}
                  />
                ))}
              </tr>
              {row.problems.length > 0 && (
                <tr>
                  <td
                    colSpan={columns.length + 2}
                    className="tl-Import-reasons"
                    id={prefix + row.number}
                  >
                    {row.problems.map(problem => (
                      <div key={problem}>{problem}</div>
                    ))}
                  </td>
                </tr>
              )}
            </Fragment>
          ))}
        </tbody>
      </table>
      {!preview.counts.all && <Hint>{trans.__('There are no rows below the headings.')}</Hint>}
    </div>
  );
}
