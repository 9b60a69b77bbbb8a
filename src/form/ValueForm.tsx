/** One value's inputs, laid out by rjsf. */
import { addIcon, closeIcon } from '@jupyterlab/ui-components';
import Form from '@rjsf/core';
import type {
  ArrayFieldTemplateProps,
  FieldTemplateProps,
  ObjectFieldTemplateProps,
  RJSFSchema,
  UiSchema
} from '@rjsf/utils';
import validator from '@rjsf/validator-ajv8';
import React, { useMemo, useRef } from 'react';
import { useLab } from '../ui/context';
import { IconButton } from '../ui/controls';
import type { FieldEditor } from './editor';
import type { Shape } from './shape';
import { IFormContext, WIDGETS } from './widgets';

/** rjsf sees only the drafts' structure. It is told of no default, so it can store none. */
function schemas(shape: Shape): [RJSFSchema, UiSchema] {
  if (shape.kind === 'list') {
    const [items, ui] = schemas(shape.item);
    return [{ type: 'array', items }, { items: ui }];
  }
  if (shape.kind === 'tuple') {
    const pairs = shape.items.map(schemas);
    return [
      { type: 'array', items: pairs.map(pair => pair[0]) },
      { items: pairs.map(pair => pair[1]) }
    ];
  }
  if (shape.kind === 'object') {
    const pairs = [...shape.properties].map(([key, inner]) => [key, schemas(inner)] as const);
    const properties = Object.fromEntries(pairs.map(([key, pair]) => [key, pair[0]]));
    return [
      { type: 'object', properties },
      Object.fromEntries(pairs.map(([key, pair]) => [key, pair[1]]))
    ];
  }
  // A function, because rjsf copies and compares options as plain JSON.
  const ui = { 'ui:widget': WIDGETS[shape.kind], 'ui:options': { shape: () => shape } };
  return [{ type: shape.kind === 'boolean' ? 'boolean' : 'string' }, ui];
}

function FieldTemplate({ children }: FieldTemplateProps): JSX.Element {
  return children;
}

function ObjectFieldTemplate({ properties }: ObjectFieldTemplateProps): JSX.Element {
  return (
    <div className="tl-Group">
      {properties.map(({ name, content }) => (
        <div key={name} className="tl-Group-member">
          <span title={name}>{name}</span>
          {content}
        </div>
      ))}
    </div>
  );
}

function ArrayFieldTemplate(props: ArrayFieldTemplateProps): JSX.Element {
  const { trans } = useLab();
  const { label, commit } = props.formContext as IFormContext;
  const list = useRef<HTMLDivElement>(null);
  const focusLast = (selector: string) =>
    requestAnimationFrame(() =>
      [...(list.current?.querySelectorAll<HTMLElement>(selector) ?? [])].pop()?.focus()
    );
  const isTuple = Array.isArray(props.schema.items);
  return (
    <div className={isTuple ? 'tl-Tuple' : 'tl-List'} ref={list}>
      {props.items.map(item => (
        <div key={item.key} className="tl-List-item">
          {item.children}
          {!isTuple && !props.disabled && (
            <IconButton
              icon={closeIcon}
              label={trans.__('Remove item %1', item.index + 1)}
              onClick={event => {
                item.onDropIndexClick(item.index)(event);
                focusLast(':scope > button');
                requestAnimationFrame(commit);
              }}
            />
          )}
        </div>
      ))}
      {!isTuple && !props.disabled && (
        <IconButton
          icon={addIcon}
          label={trans.__('Add an item to %1', label)}
          onClick={event => {
            props.onAddClick(event);
            focusLast(
              ':scope > .tl-List-item:last-of-type :is(input, select, textarea):first-child'
            );
          }}
        />
      )}
    </div>
  );
}

const TEMPLATES = { FieldTemplate, ObjectFieldTemplate, ArrayFieldTemplate };
const NO_DEFAULTS = {
  emptyObjectFields: 'skipDefaults',
  arrayMinItems: { populate: 'never' }
} as const;

interface IValueFormProps extends IFormContext {
  editor: FieldEditor;
  disabled?: boolean;
}

export function ValueForm({ editor, disabled, ...context }: IValueFormProps): JSX.Element {
  const { shape, draft } = editor.state;
  const [schema, uiSchema] = useMemo(() => schemas(shape), [shape]);
  return (
    <Form
      tagName="div"
      className="rjsf tl-Value"
      idPrefix={context.rootId}
      idSeparator="/"
      schema={schema}
      uiSchema={uiSchema}
      formData={draft}
      formContext={context}
      disabled={disabled}
      templates={TEMPLATES}
      validator={validator}
      experimental_defaultFormStateBehavior={NO_DEFAULTS}
      onChange={event => editor.type(event.formData)}
    >
      <></>
    </Form>
  );
}
