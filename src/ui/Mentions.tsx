import React, { useMemo } from 'react';
import type { FieldMention } from '../data/generated';
import { CommandIDs } from '../tokens';
import { useLab, useResource } from './context';
import { TierLink } from './controls';
import { linkNames } from './occurrences';
import { Target, targetOf } from './references';
import { Markdown } from './Rendered';

interface IMentionsProps {
  /** The reference of the tier whose field it is. */
  owner: string;
  fieldKey: string;
}

function useMentions({ owner, fieldKey }: IMentionsProps): FieldMention[] {
  const { data } = useResource('mentions', { name: owner });
  return data?.mentions.filter(mention => mention.key === fieldKey) ?? [];
}

/** A field's Markdown, in which the names of tiers are links. */
export function LinkedMarkdown(props: IMentionsProps & { source: string }): JSX.Element {
  const { commands, trans } = useLab();
  // As text, so that it is rendered again only when the links differ.
  const pairs = JSON.stringify(useMentions(props).map(one => [one.written, targetOf(one)]));
  const decorate = useMemo(() => {
    const names = new Map<string, Target>(JSON.parse(pairs));
    return (node: HTMLElement) =>
      linkNames(node, [...names.keys()], written => {
        const { name, ref } = names.get(written)!;
        const anchor = Object.assign(document.createElement('a'), {
          className: 'tl-Mention',
          href: '#',
          textContent: written,
          title: name === written ? '' : trans.__('It is now %1.', name)
        });
        Object.assign(anchor.dataset, { tier: name, ref });
        anchor.addEventListener('click', event => {
          event.preventDefault();
          void commands.execute(CommandIDs.show, { name, ref });
        });
        return anchor;
      });
  }, [commands, trans, pairs]);
  return <Markdown source={props.source} decorate={decorate} />;
}

/** An input cannot hold links, so those in a field's value stand below it. */
export function FieldMentions(props: IMentionsProps): JSX.Element | null {
  const { trans } = useLab();
  const mentions = useMentions(props);
  return mentions.length ? (
    <div className="tl-Field-help tl-Mentions">
      {mentions.map(({ written, name, ref }) => (
        <TierLink key={written} tier={{ name, ref }}>
          {name === written ? name : trans.__('%1, now %2', written, name)}
        </TierLink>
      ))}
    </div>
  ) : null;
}
