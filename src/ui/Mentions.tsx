import React, { useMemo } from 'react';
import type { FieldMention } from '../data/generated';
import { CommandIDs } from '../tokens';
import { useLab, useResource } from './context';
import { TierLink } from './controls';
import { linkNames } from './occurrences';
import { Markdown } from './Rendered';

interface IMentionsProps {
  /** The tier whose field it is. */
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
  const pairs = JSON.stringify(useMentions(props).map(({ written, name }) => [written, name]));
  const decorate = useMemo(() => {
    const names = new Map<string, string>(JSON.parse(pairs));
    return (node: HTMLElement) =>
      linkNames(node, [...names.keys()], written => {
        const name = names.get(written)!;
        const anchor = Object.assign(document.createElement('a'), {
          className: 'tl-Mention',
          href: '#',
          textContent: written,
          title: name === written ? '' : trans.__('It is now %1.', name)
        });
        anchor.dataset.tier = name;
        anchor.addEventListener('click', event => {
          event.preventDefault();
          void commands.execute(CommandIDs.show, { name });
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
      {mentions.map(({ written, name }) => (
        <TierLink key={written} name={name}>
          {name === written ? name : trans.__('%1, now %2', written, name)}
        </TierLink>
      ))}
    </div>
  ) : null;
}
