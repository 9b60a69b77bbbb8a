import React, { KeyboardEvent, useId, useLayoutEffect, useRef, useState } from 'react';
import type { Completion, QueryFault } from '../data/generated';
import { useLab, useResource } from '../ui/context';
import { useLast } from '../ui/useLast';
import { useSettled } from '../ui/useSettled';
import { applyCompletion, pointsBefore, splitAt } from './text';

const COMPLETE_AFTER_MS = 40;
/** Half a query is mostly a wrong one, so it is not called that until the typing stops. */
export const COMPLAIN_AFTER_MS = 600;

export interface IQueryInputProps {
  value: string;
  /** Called at each keystroke. `useSettled` gives a value that is worth asking the server about. */
  onChange: (value: string) => void;
  label?: string;
  placeholder?: string;
  /** Gets the keys that the list of completions has no use for. */
  onKeyDown?: (event: KeyboardEvent<HTMLInputElement>) => void;
}

function Fault({ id, text, fault }: { id: string; text: string; fault: QueryFault }): JSX.Element {
  const [before, wrong, after] = splitAt(text, fault.start, fault.end);
  return (
    <div id={id} className="tl-Query-fault" role="alert">
      <code>
        {before.length > 30 ? `…${before.slice(-24)}` : before}
        <mark>{wrong.slice(0, 60)}</mark>
        {after.slice(0, 24)}
      </code>
      {fault.message}
    </div>
  );
}

/** A box for the query language. It completes fields and values, and points at what is wrong. */
export function QueryInput(props: IQueryInputProps): JSX.Element {
  const { value, onChange } = props;
  const { trans } = useLab();
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  const [cursor, setCursor] = useState(value.length);
  const [isOpen, setOpen] = useState(false);
  const [active, setActive] = useState(-1);

  const asked = useSettled(JSON.stringify([value, pointsBefore(value, cursor)]), COMPLETE_AFTER_MS);
  const [text, askedCursor] = JSON.parse(asked) as [string, number];
  const { data } = useResource(
    'search/complete',
    text || isOpen ? { text, cursor: askedCursor } : null
  );
  const last = useLast(data && { ...data, text });
  const isCurrent = last?.text === value;
  const offers = isOpen && last ? last.completions : [];
  const fault = useSettled(value, COMPLAIN_AFTER_MS) === value && isCurrent ? last.fault : null;

  const placed = useRef<number | null>(null);
  useLayoutEffect(() => {
    if (placed.current !== null) {
      input.current?.setSelectionRange(placed.current, placed.current);
      placed.current = null;
    }
  });

  const change = (next: string, nextCursor: number, opens: boolean) => {
    setCursor(nextCursor);
    setOpen(opens);
    setActive(-1);
    onChange(next);
  };
  const accept = (offer: Completion) => {
    if (last && isCurrent) {
      const done = applyCompletion(value, last.start, last.end, offer.text);
      placed.current = done.cursor;
      change(done.text, done.cursor, offer.kind === 'filter');
    }
  };
  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>) => {
    const { key } = event;
    const chosen = offers.at(active < 0 ? offers.length : active);
    if (event.nativeEvent.isComposing) {
      return;
    } else if (key === ' ' && event.ctrlKey) {
      setCursor(event.currentTarget.selectionStart ?? value.length);
      setOpen(true);
    } else if (offers.length && (key === 'ArrowDown' || key === 'ArrowUp')) {
      const count = offers.length;
      setActive(key === 'ArrowDown' ? (active + 1) % count : (Math.max(active, 0) || count) - 1);
    } else if (offers.length && key === 'Tab' && !event.shiftKey) {
      accept(chosen ?? offers[0]);
    } else if (chosen && key === 'Enter') {
      accept(chosen);
    } else if (key === 'Escape' && offers.length) {
      setOpen(false);
    } else if (key === 'Escape' && value) {
      change('', 0, false);
    } else {
      if (['Enter', 'ArrowLeft', 'ArrowRight', 'Home', 'End'].includes(key)) {
        setOpen(false);
      }
      return props.onKeyDown?.(event);
    }
    event.preventDefault();
    event.stopPropagation();
  };

  const kinds = { field: trans.__('field'), filter: trans.__('filter'), value: '' };
  return (
    <div className="tl-Query">
      <input
        ref={input}
        className="tl-Input"
        type="search"
        role="combobox"
        aria-label={props.label ?? trans.__('Filter')}
        aria-autocomplete="list"
        aria-expanded={offers.length > 0}
        aria-controls={offers.length ? `${id}-list` : undefined}
        aria-activedescendant={offers[active] ? `${id}-${active}` : undefined}
        aria-invalid={!!fault}
        aria-describedby={fault ? `${id}-fault` : undefined}
        autoComplete="off"
        spellCheck={false}
        maxLength={2000}
        placeholder={props.placeholder ?? trans.__('Words, or field > value')}
        value={value}
        onChange={({ target }) => {
          const at = target.selectionStart ?? target.value.length;
          // After a finished term, a list of every field would only be in the way.
          change(target.value, at, /([^\s)"]|[=:]\s*)$/.test(target.value.slice(0, at)));
        }}
        onKeyDown={onKeyDown}
        onBlur={() => setOpen(false)}
      />
      {offers.length > 0 && (
        <ul
          id={`${id}-list`}
          className="tl-Query-list"
          role="listbox"
          aria-label={trans.__('Completions')}
          onMouseDown={event => event.preventDefault()}
        >
          {offers.map((offer, index) => (
            <li
              key={offer.text}
              id={`${id}-${index}`}
              role="option"
              aria-selected={index === active}
              onClick={() => accept(offer)}
            >
              <span>{offer.label}</span> <small>{kinds[offer.kind]}</small>
            </li>
          ))}
        </ul>
      )}
      {fault && <Fault id={`${id}-fault`} text={value} fault={fault} />}
    </div>
  );
}
