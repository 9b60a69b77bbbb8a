import React, { Ref, useImperativeHandle, useMemo, useRef, useState } from 'react';
import type { Level, StoredValue, TableColumn } from '../data/generated';
import { parse } from '../data/json';
import type { ITierProps } from '../tokens';
import { useLab, useResource } from '../ui/context';
import { Hint } from '../ui/controls';
import type { Target } from '../ui/references';
import { AddField } from './AddField';
import type { FieldEditor, Save } from './editor';
import { FieldRow } from './FieldRow';
import { declaredShapes, Shape, shapeOfValue } from './shape';
import { saveTo } from './useEditor';

/** These have editors of their own, and are in a form only when asked for by key. */
export const CORE_SHAPES = new Map<string, Shape>([
  ['description', { kind: 'text' }],
  ['conclusion', { kind: 'text' }],
  ['started', { kind: 'datetime' }]
]);

export interface IMetaFormHandle {
  /** Save all that is typed, and say whether that worked. */
  flush(): Promise<boolean>;
}

interface IMetaFormProps {
  level: Level;
  values: readonly StoredValue[];
  saver(key: string): Save;
  /** Show just these, and offer no others. */
  keys?: readonly string[];
  /** A field that has an editor of its own elsewhere. */
  except?: string;
  /** Undeclared fields to offer while they are empty, each with an example. */
  suggestions?: readonly StoredValue[];
  /** The siblings' columns, which give an undeclared field its kind. */
  columns?: readonly TableColumn[];
  faults?: ReadonlyMap<string, string>;
  owner?: Target;
  disabled?: boolean;
  handle?: Ref<IMetaFormHandle>;
}

/** The one form for fields: in the New Child dialog, in a notebook and on the tier page. */
export function MetaForm(props: IMetaFormProps): JSX.Element {
  const { trans } = useLab();
  const { level, suggestions } = props;
  const shapes = useMemo(() => {
    const offered = (suggestions ?? []).map(
      ({ key, text }) => [key, { takesText: true, ...shapeOfValue(parse(text!)) }] as const
    );
    return new Map([...declaredShapes(level.fieldsSchema), ...offered]);
  }, [level.fieldsSchema, suggestions]);
  const [editors] = useState(() => new Set<FieldEditor>());
  const flushNewField = useRef<(() => Promise<boolean>) | null>(null);
  useImperativeHandle(props.handle, () => ({
    flush: async () =>
      (
        await Promise.all([
          ...[...editors].map(editor => editor.commit()),
          flushNewField.current?.() ?? true
        ])
      ).every(Boolean)
  }));

  const stored = new Map(props.values.map(({ key, text }) => [key, text]));
  const all = new Set([...shapes.keys(), ...stored.keys()]);
  const keys = props.keys
    ? props.keys.filter(key => !level.privateKeys.includes(key))
    : [...all].filter(
        key => (!CORE_SHAPES.has(key) && key !== props.except) || props.faults?.has(key)
      );

  return (
    <div className="tl-Form">
      {keys.map(key => (
        <FieldRow
          key={key}
          fieldKey={key}
          declared={shapes.get(key) ?? CORE_SHAPES.get(key)}
          column={props.columns?.find(column => column.key === key)}
          stored={stored.get(key) ?? null}
          save={props.saver(key)}
          owner={props.owner}
          fault={props.faults?.get(key)}
          disabled={props.disabled}
          editors={editors}
        />
      ))}
      {!keys.length && (props.keys || props.disabled) && (
        <Hint>{trans.__('There are no fields to show.')}</Hint>
      )}
      {!props.keys && !props.disabled && (
        <AddField
          taken={[...all, ...CORE_SHAPES.keys()]}
          isStored={props.owner !== undefined}
          onAdd={(key, text) => props.saver(key)(text, null)}
          flush={flushNewField}
        />
      )}
    </div>
  );
}

/** Whether a tier's fields may be edited. A file that cannot be read is never written over. */
export function isLocked({ tier, project }: ITierProps): boolean {
  return project.readOnly !== null || tier.problems.some(problem => problem.kind === 'unreadable');
}

/** The form on an existing tier. */
export function TierFields(
  props: ITierProps & Pick<IMetaFormProps, 'keys' | 'except'>
): JSX.Element {
  const { store } = useLab();
  const { tier } = props;
  const declared = useMemo(() => declaredShapes(props.level.fieldsSchema), [props.level]);
  const parent = tier.ancestorRefs.at(-1);
  const hasOthers = tier.fields.some(
    ({ key, text }) => !declared.has(key) && !CORE_SHAPES.has(key) && !/^[[{]/.test(text!)
  );
  const siblings = useResource('table/columns', parent && hasOthers ? { name: parent } : null);
  const faults = tier.problems.flatMap(({ key, message }) =>
    key === null ? [] : [[key, message] as const]
  );
  return (
    <MetaForm
      level={props.level}
      values={tier.fields}
      keys={props.keys}
      except={props.except}
      saver={key => saveTo(store, tier.ref, key)}
      columns={siblings.data?.columns}
      faults={new Map(faults)}
      owner={tier}
      disabled={isLocked(props)}
    />
  );
}
