import { editIcon } from '@jupyterlab/ui-components';
import React, { KeyboardEvent, useEffect, useId, useRef, useState } from 'react';
import type { ITierProps } from '../tokens';
import { catchFocus } from '../ui/catchFocus';
import { useLab } from '../ui/context';
import { IconButton } from '../ui/controls';
import { isSaveKey } from '../ui/keys';
import { LinkedMarkdown } from '../ui/Mentions';
import { EditorFault, SavedMark } from './EditorStatus';
import { CORE_SHAPES, isLocked } from './MetaForm';
import { saveTo, useEditor } from './useEditor';

interface IProseProps extends ITierProps {
  fieldKey: 'description' | 'conclusion';
  label: string;
  editLabel: string;
  invitation: string;
}

/** A description or conclusion: rendered Markdown, which a click turns into its source. */
export function Prose(props: IProseProps): JSX.Element {
  const { store, trans } = useLab();
  const { tier, fieldKey, label } = props;
  const stored = tier.fields.find(field => field.key === fieldKey)?.text ?? null;
  const save = saveTo(store, tier.ref, fieldKey);
  const [editor, { draft, status }] = useEditor(
    CORE_SHAPES.get(fieldKey)!,
    stored,
    save,
    `${tier.name}: ${label}`
  );
  const [isOpen, setOpen] = useState(false);
  const holder = useRef<HTMLDivElement>(null);
  const faultId = useId();
  const text = typeof draft === 'string' ? draft : '';
  const locked = isLocked(props);

  // Text that had to wait is saved after the focus has left.
  useEffect(() => {
    if (status.kind === 'saved' && !holder.current!.contains(document.activeElement)) {
      setOpen(false);
    }
  }, [status.kind]);

  const close = async (keepsFocus: boolean) => {
    if (await editor.commit()) {
      setOpen(false);
      if (keepsFocus) {
        catchFocus(() => holder.current?.querySelector<HTMLElement>('.tl-IconButton'));
      }
    }
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (isSaveKey(event)) {
      void editor.commit();
    } else if (
      // As in a notebook's cell, Escape leaves and keeps the text.
      (event.key === 'Escape' && !event.nativeEvent.isComposing) ||
      (event.key === 'Enter' && (event.shiftKey || event.ctrlKey || event.metaKey))
    ) {
      event.preventDefault();
      void close(true);
    }
  };

  return (
    <div className="tl-Prose" data-field={fieldKey} ref={holder}>
      <div className="tl-Section-head">
        <h3>{label}</h3>
        {!locked && (
          <IconButton icon={editIcon} label={props.editLabel} onClick={() => setOpen(true)} />
        )}
        <SavedMark status={status} />
      </div>
      {isOpen || editor.isDirty ? (
        <>
          <textarea
            className="tl-Input"
            aria-label={label}
            autoFocus
            rows={Math.max(3, text.split('\n').length + 1)}
            value={text}
            onChange={event => editor.type(event.target.value)}
            onFocus={({ target }) =>
              target.selectionEnd === 0 && target.setSelectionRange(text.length, text.length)
            }
            onBlur={() => void (document.hasFocus() ? close(false) : editor.commit())}
            onKeyDown={onKeyDown}
          />
          <div className="tl-Field-help">
            {trans.__('Markdown, with maths between $ signs. Shift+Enter saves.')}
          </div>
        </>
      ) : (
        <div
          className="tl-Prose-view"
          data-editable={!locked || undefined}
          onClick={event =>
            !locked &&
            !(event.target as Element).closest('a') &&
            !String(getSelection()) &&
            setOpen(true)
          }
        >
          {text ? (
            <LinkedMarkdown source={text} owner={tier.ref} fieldKey={fieldKey} />
          ) : (
            <span className="tl-Hint">{locked ? '—' : props.invitation}</span>
          )}
        </div>
      )}
      <EditorFault id={faultId} editor={editor} />
    </div>
  );
}
