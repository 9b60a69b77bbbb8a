import React, { InputHTMLAttributes, ReactNode, useId } from 'react';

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

/** In a row of tools, or with `isField` as a line of a dialog's form. */
export function Select(props: {
  isField?: boolean;
  autoFocus?: boolean;
  label: string;
  value: string | number;
  onChange(value: string): void;
  children: ReactNode;
}): JSX.Element {
  const id = useId();
  return (
    <div className={props.isField ? 'tl-Field' : 'tl-Select'}>
      <label htmlFor={id}>{props.label}</label>
      <select
        id={id}
        className="tl-Input"
        autoFocus={props.autoFocus}
        value={props.value}
        onChange={event => props.onChange(event.target.value)}
      >
        {props.children}
      </select>
    </div>
  );
}

interface ITextFieldProps extends Omit<InputHTMLAttributes<HTMLElement>, 'onChange'> {
  label: string;
  /** Makes it a text area. */
  rows?: number;
  onChange(text: string): void;
}

/** A line of a dialog's form. Its children stand below the input. */
export function TextField({ label, onChange, children, ...rest }: ITextFieldProps): JSX.Element {
  const id = useId();
  const Input = rest.rows ? 'textarea' : 'input';
  return (
    <div className="tl-Field">
      <label htmlFor={id}>{label}</label>
      <Input
        {...rest}
        id={id}
        className="tl-Input"
        onChange={event => onChange(event.target.value)}
      />
      {children}
    </div>
  );
}
