import React from 'react';
import type { ITierProps } from '../tokens';
import { useLab, useResource } from '../ui/context';
import { Hint, Notice, Section, TierLink } from '../ui/controls';

/** The tiers that name this one. It takes no room when there are none. */
export default function LinksHere({ tier }: ITierProps): JSX.Element | null {
  const { trans } = useLab();
  const { data, error } = useResource('search/links', { name: tier.ref });
  if (!data?.links.length && !error) {
    return null;
  }
  return (
    <Section title={trans.__('Links here')}>
      {error && <Notice kind="warning">{error.message}</Notice>}
      <ul className="tl-LinksHere">
        {data?.links.map(({ name, key, pieces }, place) => (
          <li key={JSON.stringify([name, key])}>
            <TierLink tier={{ name, ref: data.refs[place] }} />
            <span className="tl-Hint">{key}: </span>
            {pieces.map((piece, index) => (index % 2 ? <b key={index}>{piece}</b> : piece))}
          </li>
        ))}
      </ul>
      {data?.progress.isComplete === false && (
        <Hint>{trans.__('More may come: the project is still being indexed.')}</Hint>
      )}
    </Section>
  );
}
