/** rjsf's widgets for our drafts. The stock number and date widgets change values that they are only meant to show. */
import type { WidgetProps } from '@rjsf/utils';
import React, { useEffect, useRef } from 'react';
import { display, parse, stringify } from '../data/json';
import { INCOMPLETE } from './draft';
import type { Shape } from './shape';
import { fromLocalInput, toLocalInput } from './times';

export interface IFormContext {
  /** The id of the input that the field's own label names. */
  rootId: string;
  /** The id of the element that says what is wrong, while something is. */
  faultId?: string;
  label: string;
  /** Save now: a tick or a choice has no moment at which typing is over. */
  commit(): void;
}

function shapeOf(props: WidgetProps): Shape {
  return (props.options.shape as () => Shape)();
}

function shared(props: WidgetProps) {
  const { rootId, faultId, label } = props.formContext as IFormContext;
  const place = props.id
    .slice(rootId.length)
    .replace(/\/(\d+)(?=\/|$)/g, (_, index) => `/${Number(index) + 1}`);
  return {
    id: props.id,
    className: 'tl-Input',
    disabled: props.disabled,
    'aria-label': place ? label + place.replaceAll('/', ' ') : undefined,
    'aria-invalid': !!faultId,
    'aria-describedby': faultId
  };
}

function placeholder(props: WidgetProps): string {
  return display(shapeOf(props).fallback ?? null);
}

/** Numbers too: a number input would lose digits, and change when the wheel turns over it. */
function Text(props: WidgetProps): JSX.Element {
  const { kind } = shapeOf(props);
  const value: string = props.value ?? '';
  const common = {
    ...shared(props),
    value,
    placeholder: placeholder(props),
    spellCheck: kind === 'text',
    onChange: (event: { target: { value: string } }) => props.onChange(event.target.value)
  };
  // It stays a text area once it has been one, or the cursor would be lost with the last line end.
  const isArea = useRef(false);
  isArea.current ||= kind === 'json' || value.includes('\n');
  return isArea.current ? (
    <textarea
      {...common}
      className={`tl-Input ${kind === 'json' ? 'jp-mod-code' : ''}`}
      rows={Math.min(12, Math.max(value.split('\n').length, Math.ceil(value.length / 40)))}
    />
  ) : (
    <input {...common} type="text" autoComplete="off" />
  );
}

function Time(props: WidgetProps): JSX.Element {
  const hasTime = shapeOf(props).kind === 'datetime';
  const value: string = props.value === INCOMPLETE ? '' : (props.value ?? '');
  const shown = hasTime ? toLocalInput(value) : value;
  const read = (input: HTMLInputElement) => {
    const typed = hasTime && input.value ? fromLocalInput(input.value) : input.value;
    props.onChange(input.validity.badInput ? INCOMPLETE : typed);
  };
  return (
    <input
      {...shared(props)}
      type={hasTime ? 'datetime-local' : 'date'}
      step={hasTime ? 1 : undefined}
      max={hasTime ? '9999-12-31T23:59:59' : '9999-12-31'}
      data-empty={!props.value || undefined}
      value={shown}
      onChange={event => read(event.target)}
      // Between empty and half typed, the input's value stays '' and no change is reported.
      onKeyUp={({ currentTarget }) =>
        !currentTarget.value &&
        currentTarget.validity.badInput !== (props.value === INCOMPLETE) &&
        read(currentTarget)
      }
    />
  );
}

function Choice(props: WidgetProps): JSX.Element {
  const shape = shapeOf(props) as Shape & { kind: 'choice' };
  const value: string = props.value ?? '';
  // A stored value that is no longer allowed is still what the file says.
  const options = new Set([
    ...shape.options.map(option => stringify(option)),
    ...(value ? [value] : [])
  ]);
  const fallback = placeholder(props);
  return (
    <select
      {...shared(props)}
      value={value}
      data-empty={!value || undefined}
      onChange={event => {
        props.onChange(event.target.value);
        props.formContext.commit();
      }}
    >
      <option value="">{fallback && `(${fallback})`}</option>
      {[...options].map(option => (
        <option key={option} value={option}>
          {display(parse(option))}
        </option>
      ))}
    </select>
  );
}

function Tick(props: WidgetProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const isUnset = typeof props.value !== 'boolean';
  useEffect(() => {
    input.current!.indeterminate = isUnset;
  });
  return (
    <span className="tl-Tick" data-empty={isUnset || undefined}>
      <input
        {...shared(props)}
        className={undefined}
        ref={input}
        type="checkbox"
        checked={props.value === true}
        // Not on key down: in a table, the first key goes down before this input is there.
        onKeyPress={({ key }) => /^[ty1fn0]$/i.test(key) && props.onChange(/[ty1]/i.test(key))}
        onChange={event => {
          props.onChange(event.target.checked);
          props.formContext.commit();
        }}
      />
      {isUnset && placeholder(props)}
    </span>
  );
}

export const WIDGETS = {
  text: Text,
  number: Text,
  json: Text,
  date: Time,
  datetime: Time,
  choice: Choice,
  boolean: Tick
};
