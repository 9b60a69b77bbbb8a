import { closeIcon } from '@jupyterlab/ui-components';
import React, { useId, useRef, useState } from 'react';
import { ApiError, messageOf } from '../../data/client';
import { stringify } from '../../data/json';
import { isLocked } from '../../form/MetaForm';
import { saveTo } from '../../form/useEditor';
import { CommandIDs, ITierProps } from '../../tokens';
import { useLab, useResource } from '../../ui/context';
import { Fault, IconButton } from '../../ui/controls';
import { useLast } from '../../ui/useLast';
import { readTags, storedTags, tagQuery, TAGS_KEY, withTyped } from './list';

/** The project's tags that start with what is typed. Without them, typing still works. */
function useKnownTags(typed: string | null): string[] {
  const text = typed ? tagQuery(typed).replace(/"$/, '') : 'tag:';
  const request = typed === null ? null : { text, cursor: [...text].length };
  const offered = useLast(useResource('search/complete', request).data);
  return offered?.completions.map(item => item.label) ?? [];
}

/** A tier's tags as chips. A click on one shows all tiers that have it. */
export function Tags(props: ITierProps): JSX.Element | null {
  const { commands, store, trans } = useLab();
  const { tier } = props;
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  const turn = useRef(Promise.resolve(true));
  const [typed, setTyped] = useState('');
  const [hasFocus, setFocus] = useState(false);
  const [fault, setFault] = useState('');
  const known = useKnownTags(hasFocus ? typed.trim() : null);
  const stored = storedTags(tier.fields);
  const tags = readTags(stored) ?? [];
  const locked = isLocked(props);

  /** If somebody else was first, the change is made to their list, so that neither is lost. */
  const change = async (edit: (tags: string[]) => string[], seen = stored): Promise<boolean> => {
    try {
      const edited = edit(readTags(seen)!);
      await saveTo(store, tier.ref, TAGS_KEY)(edited.length ? stringify(edited) : null, seen);
      setFault('');
      return true;
    } catch (error) {
      const { conflicts = [], faults = [] } = error instanceof ApiError ? error : {};
      if (conflicts.length && readTags(conflicts[0].text)) {
        return change(edit, conflicts[0].text);
      }
      setFault(faults[0]?.message ?? messageOf(error));
      return false;
    }
  };
  const inTurn = (edit: (tags: string[]) => string[]) =>
    (turn.current = turn.current.then(() => change(edit)));
  const add = async () => {
    setTyped('');
    if (typed.trim() && !(await inTurn(before => withTyped(before, typed)))) {
      setTyped(since => (since ? `${typed}, ${since}` : typed));
    }
  };

  if (locked && !tags.length) {
    return null;
  }
  return (
    <div className="tl-Tags" role="group" aria-label={trans.__('Tags')}>
      {tags.map(tag => (
        <span key={tag} className="tl-Chip">
          <button
            type="button"
            className="tl-Link jp-mod-quiet"
            title={trans.__('Find all with this tag')}
            onClick={() => void commands.execute(CommandIDs.showTable, { query: tagQuery(tag) })}
          >
            {tag}
          </button>
          {!locked && (
            <IconButton
              icon={closeIcon}
              label={trans.__('Remove the tag %1', tag)}
              onClick={() => {
                input.current!.focus();
                void inTurn(before => before.filter(one => one !== tag));
              }}
            />
          )}
        </span>
      ))}
      {!locked && (
        <>
          <input
            className="tl-Input"
            ref={input}
            list={id}
            autoComplete="off"
            aria-label={trans.__('Add a tag')}
            aria-invalid={!!fault}
            placeholder={trans.__('Add a tag')}
            value={typed}
            onChange={event => setTyped(event.target.value)}
            onFocus={() => setFocus(true)}
            onBlur={() => {
              setFocus(false);
              // Going to another window is no sign that the tag is finished.
              return document.hasFocus() && void add();
            }}
            onKeyDown={event => {
              if (event.key === 'Enter' && !event.nativeEvent.isComposing) {
                void add();
              } else if (event.key === 'Escape') {
                setTyped('');
                setFault('');
              }
            }}
          />
          <datalist id={id}>
            {known
              .filter(tag => !tags.includes(tag))
              .map(tag => (
                <option key={tag} value={tag} />
              ))}
          </datalist>
        </>
      )}
      <Fault>{fault}</Fault>
    </div>
  );
}
