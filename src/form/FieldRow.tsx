import { closeIcon, codeIcon } from '@jupyterlab/ui-components';
import { UUID } from '@lumino/coreutils';
import React, { KeyboardEvent, useEffect, useMemo, useState } from 'react';
import type { TableColumn } from '../data/generated';
import { parse } from '../data/json';
import { useLab } from '../ui/context';
import { IconButton } from '../ui/controls';
import { isSaveKey } from '../ui/keys';
import { FieldMentions } from '../ui/Mentions';
import type { Target } from '../ui/references';
import type { FieldEditor, Save } from './editor';
import { EditorFault, SavedMark } from './EditorStatus';
import { isScalar, Shape, unitIn, usualShape, withUnit } from './shape';
import { useEditor } from './useEditor';
import { ValueForm } from './ValueForm';

export interface IFieldRowProps {
  fieldKey: string;
  /** Absent for a field that nobody declared: its value then gives the shape. */
  declared?: Shape;
  stored: string | null;
  save: Save;
  /** The tier, if it exists and the field is saved to it. */
  owner?: Target;
  /** If it is not declared, what most of its values are. */
  column?: TableColumn;
  fault?: string;
  disabled?: boolean;
  /** Collects the editors that are on show. */
  editors?: Set<FieldEditor>;
}

const AS_JSON: Shape = { kind: 'json' };

/** One field: its label, its inputs, and whether it is saved. It saves when focus leaves it, and on Enter. */
export function FieldRow(props: IFieldRowProps): JSX.Element {
  const { fieldKey, declared, column, stored, editors, disabled = false } = props;
  const { trans } = useLab();
  const [id] = useState(() => `tl-${UUID.uuid4()}`);
  const [showsJson, setShowsJson] = useState(false);
  const wanted = useMemo(
    () => ({
      unit: unitIn(fieldKey),
      ...(declared ?? (showsJson ? AS_JSON : usualShape(column, parse(stored ?? 'null'))))
    }),
    [fieldKey, declared, showsJson, column, stored]
  );
  const subject = props.owner && `${props.owner.name}: ${fieldKey}`;
  const [editor, { shape, status }] = useEditor(wanted, stored, props.save, subject);
  useEffect(() => {
    editors?.add(editor);
    return () => void editors?.delete(editor);
  }, [editors, editor]);

  const fault = editor.isDirty ? undefined : props.fault;
  const hasFault = !!fault || status.kind === 'refused' || status.kind === 'conflict';
  const label = withUnit(shape.title ?? fieldKey, shape.unit);

  const onKeyDown = (event: KeyboardEvent) => {
    const isInput = event.target instanceof HTMLInputElement;
    const isEnter = event.key === 'Enter' && !event.nativeEvent.isComposing;
    if ((isEnter && (isInput || event.ctrlKey || event.metaKey)) || isSaveKey(event)) {
      void editor.commit();
    } else if (event.key === 'Escape' && editor.isDirty) {
      event.stopPropagation();
      editor.revert();
    }
  };

  return (
    <div
      className="tl-Field"
      data-field={fieldKey}
      onKeyDown={onKeyDown}
      onBlur={event => !event.currentTarget.contains(event.relatedTarget) && void editor.commit()}
    >
      <label htmlFor={isScalar(shape) || shape.kind === 'json' ? id : undefined} title={label}>
        {label}
      </label>
      <ValueForm
        editor={editor}
        disabled={disabled}
        rootId={id}
        label={label}
        faultId={hasFault ? `${id}-fault` : undefined}
        // rjsf reports a change only after it has rendered.
        commit={() => void setTimeout(() => void editor.commit())}
      />
      <div className="tl-Field-tools">
        {props.owner !== undefined && <SavedMark status={status} />}
        {!disabled && !declared && (
          <IconButton
            icon={codeIcon}
            label={trans.__('Edit as JSON')}
            aria-pressed={showsJson}
            tabIndex={isScalar(shape) ? -1 : 0}
            onClick={() => void editor.commit().then(() => setShowsJson(!showsJson))}
          />
        )}
        {!disabled && stored !== null && (
          <IconButton
            icon={closeIcon}
            label={declared ? trans.__('Clear') : trans.__('Remove')}
            // Text can be emptied by keyboard, and one more stop for each field would slow the rest.
            tabIndex={isScalar(shape) && shape.kind !== 'boolean' ? -1 : 0}
            onClick={() => void editor.remove()}
          />
        )}
      </div>
      <EditorFault id={`${id}-fault`} editor={editor} fault={fault} />
      {props.owner !== undefined && <FieldMentions owner={props.owner.ref} fieldKey={fieldKey} />}
      {shape.description && <div className="tl-Field-help">{shape.description}</div>}
    </div>
  );
}
