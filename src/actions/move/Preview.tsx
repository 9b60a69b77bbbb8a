import React, { useEffect, useState } from 'react';
import { messageOf } from '../../data/client';
import type { Mentions as Found, Renaming } from '../../data/generated';
import { useLab } from '../../ui/context';
import { Hint, Notice, Section } from '../../ui/controls';

const NOTEBOOKS_LISTED = 500;

interface IMentions {
  /** How many tiers would be renamed. */
  tiers?: number;
  notebooks: string[];
  isDone?: boolean;
  failure?: string;
}

/** A large project takes many requests to search. They stop when the dialog closes, and it never waits for them. */
export function useMentions(name: string): IMentions {
  const { store } = useLab();
  const [mentions, setMentions] = useState<IMentions>({ notebooks: [] });
  useEffect(() => {
    let isWanted = true;
    const search = async () => {
      let notebooks: string[] = [];
      for (let cursor: string | null = ''; cursor !== null && isWanted;) {
        const found: Found = await store.get('move/mentions', { name, cursor });
        [notebooks, cursor] = [notebooks.concat(found.notebooks), found.cursor];
        setMentions({ tiers: found.tiers, notebooks, isDone: cursor === null });
      }
    };
    search().catch(error => setMentions(found => ({ ...found, failure: messageOf(error) })));
    return () => void (isWanted = false);
  }, [store, name]);
  return mentions;
}

export function Renamings({
  renamings,
  total
}: {
  renamings: Renaming[];
  total?: number;
}): JSX.Element {
  const { trans } = useLab();
  const title = total
    ? trans._n('%1 tier will be renamed', '%1 tiers will be renamed', total)
    : trans.__('What will be renamed');
  const rest = (total ?? 0) - renamings.length;
  return (
    <Section title={title}>
      {renamings.length > 0 && (
        <ul className="tl-Move-list" aria-label={title} tabIndex={0}>
          {renamings.map(one => (
            <li key={one.old}>
              {one.old} → <strong>{one.new}</strong>
            </li>
          ))}
          {rest > 0 && <li>{trans.__('and %1 more', rest)}</li>}
        </ul>
      )}
      <Hint>{trans.__('Notebooks, data folders, highlights and history go along.')}</Hint>
    </Section>
  );
}

export function Mentions({ notebooks, isDone, failure }: IMentions): JSX.Element {
  const { trans } = useLab();
  const title = trans.__('Notebooks that mention an old name');
  const rest = notebooks.length - NOTEBOOKS_LISTED;
  const verdict = notebooks.length
    ? trans.__('These mentions are left as they are.')
    : trans.__('None.');
  return (
    <Section title={title}>
      {notebooks.length > 0 && (
        <ul className="tl-Move-list" aria-label={title} tabIndex={0}>
          {notebooks.slice(0, NOTEBOOKS_LISTED).map(path => (
            <li key={path}>{path}</li>
          ))}
          {rest > 0 && <li>{trans.__('and %1 more', rest)}</li>}
        </ul>
      )}
      {failure ? (
        <Notice kind="warning">{failure}</Notice>
      ) : (
        <Hint>{isDone ? verdict : trans.__('Searching… You need not wait.')}</Hint>
      )}
    </Section>
  );
}
