import { Notification } from '@jupyterlab/apputils';
import React, { MutableRefObject, useEffect, useRef, useState } from 'react';
import { ApiError, messageOf } from '../data/client';
import { stringify } from '../data/json';
import { catchFocus } from '../ui/catchFocus';
import { useLab } from '../ui/context';
import { Button, Fault } from '../ui/controls';
import { DraftError, fromDraft } from './draft';
import { unitIn } from './shape';
import { guessKind } from './typed';

type Kind = ReturnType<typeof guessKind>;

interface IAddFieldProps {
  /** The keys that are in use. */
  taken: readonly string[];
  /** Whether the tier exists. What is typed is then saved even if the view goes away. */
  isStored: boolean;
  onAdd(key: string, text: string): Promise<void>;
  /** Is given the function that adds what is typed, and says whether nothing is left over. */
  flush?: MutableRefObject<(() => Promise<boolean>) | null>;
}

/** Asks for a name and a value together, so that no placeholder is ever stored. */
export function AddField({ taken, isStored, onAdd, flush }: IAddFieldProps): JSX.Element {
  const { trans } = useLab();
  const [entry, setEntry] = useState<{ key: string; value: string; kind?: Kind } | null>(null);
  const [fault, setFault] = useState('');
  const holder = useRef<HTMLDivElement>(null);
  const kind = entry?.kind ?? guessKind(entry?.value ?? '');

  const close = () => {
    setEntry(null);
    setFault('');
    catchFocus(() => holder.current?.querySelector('button'));
  };

  const textOf = (key: string, value: string): string => {
    if (!key || !value.trim()) {
      throw new Error(trans.__('Give the field a name and a value.'));
    }
    // Symbols such as T and t are different things. Words that differ only in case are a slip.
    const twin = taken.find(
      other => other === key || (key.length > 3 && other.toLowerCase() === key.toLowerCase())
    );
    if (twin) {
      throw new Error(trans.__('There is a field "%1" already.', twin));
    }
    return stringify(fromDraft({ kind, unit: unitIn(key) }, value, trans) ?? null);
  };

  const tryToAdd = async (): Promise<boolean> => {
    try {
      const key = entry!.key.trim();
      await onAdd(key, textOf(key, entry!.value));
      close();
      return true;
    } catch (error) {
      const answers = error instanceof DraftError ? error.question?.answers : undefined;
      const reason = error instanceof ApiError ? error.faults[0]?.message : undefined;
      const message = answers
        ? trans.__('That is ambiguous. Write %1 or %2.', ...answers)
        : (reason ?? messageOf(error));
      setFault(message);
      if (!holder.current) {
        tellLost(message);
      }
      return false;
    }
  };
  // Leaving the row and pressing a dialog's button come together.
  const adding = useRef<Promise<boolean> | null>(null);
  const add = () => (adding.current ??= tryToAdd().finally(() => (adding.current = null)));
  const isFilled = !!entry?.key.trim() && !!entry.value.trim();

  const tellLost = (reason: string) => {
    if (isStored) {
      const text = trans.__('%1 = %2 was not added. %3', entry!.key, entry!.value, reason);
      Notification.error(text, { autoClose: false });
    }
  };
  const onGone = useRef(() => {});
  onGone.current = () => void (isFilled && !adding.current && add());
  useEffect(() => () => void (isStored && onGone.current()), [isStored]);

  useEffect(() => {
    if (flush) {
      flush.current = entry?.key || entry?.value ? add : null;
    }
  });

  if (!entry) {
    return (
      <div className="tl-AddField" ref={holder}>
        <button type="button" className="tl-Link" onClick={() => setEntry({ key: '', value: '' })}>
          {trans.__('Add field')}
        </button>
      </div>
    );
  }
  const input = (part: 'key' | 'value', label: string) => (
    <input
      className="tl-Input"
      aria-label={label}
      placeholder={label}
      autoFocus={part === 'key'}
      value={entry[part]}
      onChange={event => setEntry({ ...entry, [part]: event.target.value })}
      onKeyDown={event => event.key === 'Enter' && !event.nativeEvent.isComposing && void add()}
    />
  );
  return (
    <div
      className="tl-AddField jp-mod-open"
      ref={holder}
      tabIndex={-1}
      data-own-enter
      data-own-escape
      onBlur={({ currentTarget, relatedTarget }) =>
        isFilled && document.hasFocus() && !currentTarget.contains(relatedTarget) && void add()
      }
      onKeyDown={event => event.key === 'Escape' && close()}
    >
      {input('key', trans.__('Field name'))}
      {input('value', trans.__('Value'))}
      <select
        className="tl-Input"
        aria-label={trans.__('Type')}
        value={kind}
        onChange={event => setEntry({ ...entry, kind: event.target.value as Kind })}
      >
        <option value="text">{trans.__('Text')}</option>
        <option value="number">{trans.__('Number')}</option>
        <option value="boolean">{trans.__('True or false')}</option>
        <option value="json">JSON</option>
      </select>
      <Button primary onClick={() => void add()}>
        {trans.__('Add')}
      </Button>
      <Button onClick={close}>{trans.__('Discard')}</Button>
      <Fault>{fault}</Fault>
    </div>
  );
}
