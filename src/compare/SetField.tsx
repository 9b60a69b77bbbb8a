import React, { useMemo, useRef, useState } from 'react';
import type { EditHistory } from '../actions/edits';
import { ApiError, messageOf } from '../data/client';
import type { BulkEdit, Level, TableRow } from '../data/generated';
import { parse, stringify } from '../data/json';
import { fromDraft } from '../form/draft';
import type { FieldEditor } from '../form/editor';
import { FieldRow } from '../form/FieldRow';
import { unitIn } from '../form/shape';
import { guessKind } from '../form/typed';
import { useLab } from '../ui/context';
import { Hint, Notice } from '../ui/controls';
import { useSubmit } from '../ui/dialog';
import { Check, Select, TextField } from '../ui/inputs';
import { IField, shapeFor } from './fields';

const MOST_NAMED = 8;

interface ISetFieldProps {
  refs: string[];
  levels: readonly Level[];
  fields: readonly IField[];
  /** They show what an undeclared field's lists and objects hold. */
  examples: readonly TableRow[];
  history: EditHistory;
}

/** The body of the dialog that gives one field the same value on many tiers. */
export function SetField(props: ISetFieldProps): JSX.Element {
  const { trans } = useLab();
  const fields = props.fields.filter(field => field.holder === field.key);
  // Null stands for a field that no row has yet.
  const [known, setKnown] = useState(
    (fields.find(field => !field.isCore) ?? fields.at(0))?.key ?? null
  );
  const [newKey, setNewKey] = useState('');
  const [removes, setRemoves] = useState(false);
  const [failure, setFailure] = useState('');
  const [editors] = useState(() => new Set<FieldEditor>());
  // Held outside React's state too, so that Set sees a value that it has only just made the editor save.
  const value = useRef<string | null>(null);
  const [, setRevision] = useState(0);
  const hold = (text: string | null) => {
    value.current = text;
    setRevision(revision => revision + 1);
    setFailure('');
  };
  const names = props.examples.filter(row => props.refs.includes(row.ref)).map(row => row.name);
  const column = fields.find(field => field.key === known);
  const shape = useMemo(
    () =>
      known === null
        ? ({ kind: 'text', title: trans.__('Value') } as const)
        : { ...shapeFor(known, props.levels, props.examples, column), title: trans.__('Value') },
    [known, column, props.levels, props.examples, trans]
  );

  /** A new field's type is guessed from what was typed, as in the form. */
  const guessed = (text: string): string => {
    const typed = parse(text) as string;
    return stringify(
      fromDraft({ kind: guessKind(typed), unit: unitIn(newKey.trim()) }, typed, trans) ?? null
    );
  };

  useSubmit<BulkEdit>(async () => {
    const key = known ?? newKey.trim();
    const isRemoval = removes && known !== null;
    try {
      if (!(await Promise.all([...editors].map(editor => editor.commit()))).every(Boolean)) {
        return;
      }
      if (!key || (!isRemoval && value.current === null)) {
        throw new Error(trans.__('Choose a field, and give it a value.'));
      }
      const text = isRemoval ? null : known === null ? guessed(value.current!) : value.current;
      return await props.history.set(props.refs, key, text);
    } catch (error) {
      setFailure((error instanceof ApiError && error.faults[0]?.message) || messageOf(error));
    }
  });

  return (
    <div className="tl-NewChild tl-Form">
      <Select
        isField
        label={trans.__('Field')}
        autoFocus
        value={fields.findIndex(field => field.key === known)}
        onChange={index => {
          setKnown(fields[Number(index)]?.key ?? null);
          hold(null);
        }}
      >
        {fields.map((field, index) => (
          <option key={field.key} value={index}>
            {field.label}
          </option>
        ))}
        <option value={-1}>{trans.__('A new field…')}</option>
      </Select>
      {known === null && (
        <TextField label={trans.__('Field name')} value={newKey} onChange={setNewKey} />
      )}
      {(!removes || known === null) && (
        <FieldRow
          key={known}
          fieldKey={known ?? ''}
          declared={shape}
          stored={value.current}
          save={async text => hold(text)}
          editors={editors}
        />
      )}
      {known !== null && (
        <Check
          label={trans.__('Remove the field instead')}
          checked={removes}
          onChange={setRemoves}
        />
      )}
      <Hint>
        {names.length === props.refs.length && names.length <= MOST_NAMED
          ? trans.__(
              'It replaces what is there now in %1. Undo brings that back.',
              names.join(', ')
            )
          : trans.__('It replaces what the rows hold now. Undo brings that back.')}
      </Hint>
      {failure && <Notice kind="error">{failure}</Notice>}
    </div>
  );
}
