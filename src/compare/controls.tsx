import React, { ReactNode, useId } from 'react';

export function Check(props: {
  label: string;
  checked: boolean;
  disabled?: boolean;
  onChange(checked: boolean): void;
}): JSX.Element {
  return (
    <label className="tl-Check">
      <input
        type="checkbox"
        checked={props.checked}
        disabled={props.disabled}
        onChange={event => props.onChange(event.target.checked)}
      />
      {props.label}
    </label>
  );
}

export function Select(props: {
  label: string;
  value: string;
  onChange(value: string): void;
  children: ReactNode;
}): JSX.Element {
  const id = useId();
  return (
    <span className="tl-Select">
      <label htmlFor={id}>{props.label}</label>
      <select
        id={id}
        className="tl-Input"
        value={props.value}
        onChange={event => props.onChange(event.target.value)}
      >
        {props.children}
      </select>
    </span>
  );
}
