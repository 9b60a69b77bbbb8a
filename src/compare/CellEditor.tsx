import { UUID } from '@lumino/coreutils';
import React, { KeyboardEvent, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { Draft, fromDraft } from '../form/draft';
import { isWaiting, Save } from '../form/editor';
import { EditorFault } from '../form/EditorStatus';
import { isScalar, Shape } from '../form/shape';
import { useEditor } from '../form/useEditor';
import { ValueForm } from '../form/ValueForm';
import { useLab } from '../ui/context';
import type { Target } from '../ui/references';

export interface IOpenCell {
  tier: Target;
  /** The column's key. For a nested field it differs from `key`, the field that holds it. */
  column: string;
  key: string;
  shape: Shape;
  /** What the cell held when it was opened. */
  stored: string | null;
  save: Save;
}

interface ICellEditorProps {
  cell: IOpenCell;
  /** What its tier is called now. */
  name: string;
  /** The grid, which is a sibling: its edges would cut off an editor within it. */
  grid: HTMLElement;
  /** Focus is to go back to the grid, and on by this key. */
  onLeave(key?: string): void;
  onClose(): void;
}

/** Keeps the editor over its cell, wherever scrolling or sorting takes that. */
function useOverCell(grid: HTMLElement, { tier, column }: IOpenCell) {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const editor = holder.current!;
    const place = () => {
      const selector = `[data-ref="${CSS.escape(tier.ref)}"] > [data-field="${CSS.escape(column)}"]`;
      const cell = grid.querySelector(selector)?.getBoundingClientRect();
      const frame = grid.getBoundingClientRect();
      const within = (at: number, most: number) => `${Math.max(0, Math.min(at, most))}px`;
      editor.toggleAttribute('data-adrift', !cell);
      if (cell) {
        editor.style.width = `${cell.width}px`;
        editor.style.left = within(cell.left - frame.left, frame.width - editor.offsetWidth);
        editor.style.top = within(cell.top - frame.top, frame.height - cell.height);
      }
    };
    place();
    grid.addEventListener('scroll', place);
    return () => grid.removeEventListener('scroll', place);
  });
  return holder;
}

/**
 * The form's editor for one field, laid over its cell. It saves when focus leaves it, and stays until that has worked.
 * So the next cell can be typed into at once, however slow the drive.
 */
export function CellEditor({ cell, name, grid, onLeave, onClose }: ICellEditorProps): JSX.Element {
  const { trans } = useLab();
  const [id] = useState(() => `tl-${UUID.uuid4()}`);
  const label = trans.__('%1 of %2', cell.key, name);
  const [editor, { shape, status }] = useEditor(cell.shape, cell.stored, cell.save, label);
  const holder = useOverCell(grid, cell);
  const hasFault = status.kind === 'refused' || status.kind === 'conflict';
  const isSimple = isScalar(shape) && !hasFault;

  // An empty list opens with a row to type into. rjsf would draw that too late if it were shown the list first.
  const [isReady, setReady] = useState(false);
  useLayoutEffect(() => {
    const { shape, draft } = editor.state;
    if (shape.kind === 'list' && !(draft as Draft[] | undefined)?.length) {
      editor.type([undefined]);
    }
    setReady(true);
  }, [editor]);

  useLayoutEffect(() => {
    const member = document.getElementById(
      id + cell.column.replace(cell.key, '').replace('.', '/')
    );
    const input = member ?? holder.current!.querySelector('input, select, textarea, button');
    (input as HTMLElement | null)?.focus();
    (input as HTMLInputElement | null)?.select?.();
  }, [id, cell, holder, isReady]);

  const wasDirty = useRef(false);
  useEffect(() => {
    if (wasDirty.current && !editor.isDirty) {
      if (
        holder.current!.contains(document.activeElement) ||
        document.activeElement === document.body
      ) {
        onLeave();
      }
      onClose();
    }
    wasDirty.current = editor.isDirty;
  });

  // Arrow keys pass through the options of a list, so only a click on one is the end of the choice.
  const byPointer = useRef(false);

  const leaveIfValid = (key?: string) => {
    try {
      fromDraft(shape, editor.state.draft, trans);
      onLeave(key);
    } catch {
      void editor.commit(); // It shows what is wrong.
    }
  };
  const onKeyDown = (event: KeyboardEvent) => {
    byPointer.current = false;
    const target = event.target as HTMLElement;
    const isChord = event.ctrlKey || event.metaKey || event.shiftKey;
    if (event.nativeEvent.isComposing) {
      return;
    } else if (event.key === 'Escape') {
      editor.revert();
      onLeave();
    } else if (event.key === 'Enter' && (isChord || target.matches('input, select'))) {
      leaveIfValid('ArrowDown');
    } else if (event.key === 'Tab' && isSimple && !target.matches('[type^=date]')) {
      leaveIfValid(event.shiftKey ? 'ArrowLeft' : 'ArrowRight');
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  };

  return (
    <div
      className="tl-CellEditor"
      ref={holder}
      tabIndex={-1}
      data-cell={JSON.stringify([cell.tier.ref, cell.key])}
      data-simple={isSimple || undefined}
      data-fault={hasFault ? (isWaiting(status) ? 'waiting' : 'asking') : undefined}
      data-note={isWaiting(status) ? trans.__('not saved yet') : undefined}
      data-kind={shape.kind}
      aria-busy={status.kind === 'saving'}
      onKeyDown={onKeyDown}
      onPointerDown={() => (byPointer.current = true)}
      onBlur={event => {
        if (!event.currentTarget.contains(event.relatedTarget)) {
          return editor.isDirty ? void editor.commit() : onClose();
        }
      }}
    >
      <label htmlFor={id}>{label}</label>
      {isReady && (
        <ValueForm
          editor={editor}
          rootId={id}
          label={label}
          faultId={hasFault ? `${id}-fault` : undefined}
          commit={() => byPointer.current && isSimple && setTimeout(() => void editor.commit())}
        />
      )}
      <EditorFault id={`${id}-fault`} editor={editor} />
    </div>
  );
}
