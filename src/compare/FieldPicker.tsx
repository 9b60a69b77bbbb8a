import React, { ReactNode, useRef, useState } from 'react';
import { useLab } from '../ui/context';
import { Button, Hint } from '../ui/controls';
import { Check } from '../ui/inputs';
import type { IField } from './fields';

const FILTER_FROM = 12;

interface IFieldPickerProps {
  label: string;
  fields: readonly IField[];
  chosen: readonly IField[];
  onToggle(field: IField, isChosen: boolean): void;
  children?: ReactNode;
}

/** A button that drops down a list of fields to tick. */
export function FieldPicker(props: IFieldPickerProps): JSX.Element {
  const { trans } = useLab();
  const [isOpen, setOpen] = useState(false);
  const [filter, setFilter] = useState('');
  const holder = useRef<HTMLDivElement>(null);
  const listed = props.fields.filter(({ label }) =>
    label.toLowerCase().includes(filter.toLowerCase())
  );
  return (
    <div
      className="tl-Picker"
      ref={holder}
      tabIndex={-1}
      onBlur={event => !event.currentTarget.contains(event.relatedTarget) && setOpen(false)}
      onKeyDown={event => {
        if (event.key === 'Escape') {
          setOpen(false);
          holder.current!.querySelector('button')!.focus();
        }
      }}
    >
      <Button aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {props.label}
      </Button>
      {isOpen && (
        <div className="tl-Picker-list" role="group" aria-label={props.label}>
          {props.fields.length > FILTER_FROM && (
            <input
              className="tl-Input"
              aria-label={trans.__('Find a field')}
              placeholder={trans.__('Find a field')}
              value={filter}
              onChange={event => setFilter(event.target.value)}
            />
          )}
          {listed.map(field => (
            <Check
              key={field.key}
              label={field.label}
              checked={props.chosen.includes(field)}
              onChange={isChosen => props.onToggle(field, isChosen)}
            />
          ))}
          {!listed.length && <Hint>{trans.__('There is no such field.')}</Hint>}
          {props.children}
        </div>
      )}
    </div>
  );
}
