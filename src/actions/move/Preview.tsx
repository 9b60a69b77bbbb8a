import React, { ReactNode, useEffect, useState } from 'react';
import { messageOf } from '../../data/client';
import type { Mentions as Found, Renaming } from '../../data/generated';
import { useLab, useResource } from '../../ui/context';
import { Hint, Notice, Section } from '../../ui/controls';
import { Check } from '../../ui/inputs';

const MOST_LISTED = 500;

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

/** `total` counts those too that the server did not send. */
function Listing(props: { title: string; items: ReactNode[]; total?: number }): JSX.Element | null {
  const { trans } = useLab();
  const items = props.items.slice(0, MOST_LISTED);
  const rest = (props.total ?? props.items.length) - items.length;
  return items.length ? (
    <ul className="tl-Move-list" aria-label={props.title} tabIndex={0}>
      {items.map((item, index) => (
        <li key={index}>{item}</li>
      ))}
      {rest > 0 && <li>{trans.__('and %1 more', rest)}</li>}
    </ul>
  ) : null;
}

export function Renamings(props: { renamings: Renaming[]; total?: number }): JSX.Element {
  const { trans } = useLab();
  const { renamings, total } = props;
  const title = total
    ? trans._n('%1 tier will be renamed', '%1 tiers will be renamed', total)
    : trans.__('What will be renamed');
  const items = renamings.map(one => (
    <>
      {one.old} → <strong>{one.new}</strong>
    </>
  ));
  return (
    <Section title={title}>
      <Listing title={title} items={items} total={total} />
      <Hint>
        {trans.__('Notebooks, data folders, highlights, history and cached results go along.')}
      </Hint>
    </Section>
  );
}

export function LooseFiles({ tier }: { tier: string }): JSX.Element | null {
  const { trans } = useLab();
  const { data, error } = useResource('move/loose-files', { name: tier });
  const title = trans.__('Files that keep an old name');
  if (!error && !data?.paths.length && data?.isComplete !== false) {
    return null;
  }
  return (
    <Section title={title}>
      <Listing title={title} items={data?.paths ?? []} />
      <Notice kind="warning">
        {error?.message}
        {!!data?.paths.length &&
          trans.__(
            'Rename these yourself, or the next tier of that name will read them as its own.'
          )}{' '}
        {data?.isComplete === false && trans.__('There were too many folders to look in all.')}
      </Notice>
    </Section>
  );
}

export function MentioningFields(props: {
  tier: string;
  rewrites: boolean;
  onChange(rewrites: boolean): void;
}): JSX.Element | null {
  const { trans } = useLab();
  const { data, error } = useResource('move/links', { name: props.tier });
  const title = trans.__('Fields that mention an old name');
  if (data?.links.length === 0 && data.progress.isComplete) {
    return null;
  }
  const items = data?.links.map(({ name, key, pieces }) => `${name}, ${key}: ${pieces.join('')}`);
  return (
    <Section title={title}>
      {error && <Notice kind="warning">{error.message}</Notice>}
      {!error && !data?.progress.isComplete && <Hint>{trans.__('Searching…')}</Hint>}
      {!!items?.length && (
        <>
          <Listing title={title} items={items} />
          <Check
            label={trans.__('Rewrite them with the new name')}
            checked={props.rewrites}
            onChange={props.onChange}
          />
          <Hint>{trans.__('Either way, their links go on leading to this tier.')}</Hint>
        </>
      )}
    </Section>
  );
}

export function Mentions({ notebooks, isDone, failure }: IMentions): JSX.Element {
  const { trans } = useLab();
  const title = trans.__('Notebooks that mention an old name');
  const verdict = notebooks.length
    ? trans.__('These mentions are left as they are.')
    : trans.__('None.');
  return (
    <Section title={title}>
      <Listing title={title} items={notebooks} />
      {failure ? (
        <Notice kind="warning">{failure}</Notice>
      ) : (
        <Hint>{isDone ? verdict : trans.__('Searching… You need not wait.')}</Hint>
      )}
    </Section>
  );
}
