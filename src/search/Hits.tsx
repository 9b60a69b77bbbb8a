import React, { KeyboardEvent, useId, useState } from 'react';
import type { HitReason, SearchHit } from '../data/generated';
import { CommandIDs } from '../tokens';
import { useLab, useResource } from '../ui/context';
import { stepped } from '../ui/keys';
import { targetOf, tierAttributes } from '../ui/references';
import { useVirtualRows } from '../ui/useVirtualRows';

const PAGE_SIZE = 50;
const ROW_HEIGHT = 42;

/** The request for the page that has this result. Neighbours share it. */
export function pageOf(query: string, index = 0): { query: string; offset: number; limit: number } {
  return { query, offset: index - (index % PAGE_SIZE), limit: PAGE_SIZE };
}

function useHit(query: string, index: number): SearchHit | undefined {
  return useResource('search', pageOf(query, index)).data?.hits.at(index % PAGE_SIZE);
}

function Marked({ pieces }: { pieces: string[] }): JSX.Element {
  return (
    <>{pieces.map((piece, index) => (index % 2 ? <mark key={index}>{piece}</mark> : piece))}</>
  );
}

interface IHitProps {
  id: string;
  query: string;
  index: number;
  total: number;
  isActive: boolean;
  onSelect: () => void;
}

function Hit({ id, query, index, total, isActive, onSelect }: IHitProps): JSX.Element {
  const { commands, trans } = useLab();
  const hit = useHit(query, index);
  const labelOf = ({ kind, key }: HitReason) =>
    ({ field: key, highlight: trans.__('highlight'), 'former-name': trans.__('was') })[kind];
  const info = hit && <Marked pieces={hit.infoPieces} />;
  const reasons = hit?.reasons.map(reason => `${labelOf(reason)} ${reason.pieces.join('')}`) ?? [];
  return (
    <div
      id={id}
      className="tl-Hit"
      role="option"
      aria-selected={isActive}
      aria-posinset={index + 1}
      aria-setsize={total}
      {...tierAttributes(hit)}
      data-level={hit?.level}
      title={hit && [hit.name, hit.infoPieces.join(''), ...reasons].filter(Boolean).join('\n')}
      style={{ top: index * ROW_HEIGHT }}
      onClick={event => {
        onSelect();
        if (hit && event.detail < 2) {
          void commands.execute(CommandIDs.show, { ...targetOf(hit), keepFocus: true });
        }
      }}
      onDoubleClick={() => hit && void commands.execute(CommandIDs.open, targetOf(hit))}
    >
      <div>
        <span className="tl-Hit-name">
          {hit ? <Marked pieces={hit.namePieces} /> : trans.__('Loading…')}
        </span>{' '}
        {reasons.length > 0 && info}
      </div>{' '}
      <div>
        {reasons.length === 0 && info}
        {hit?.reasons.map((reason, place) => (
          <span key={place} className="tl-Hit-reason">
            {labelOf(reason)} <Marked pieces={reason.pieces} />{' '}
          </span>
        ))}
      </div>
    </div>
  );
}

/** The results, of which only those in view are asked for. Give it the query as its key. */
export function Hits(props: { query: string; total: number; onLeave: () => void }): JSX.Element {
  const { query, total } = props;
  const { commands, trans } = useLab();
  const id = useId();
  const [chosen, choose] = useState(-1);
  const active = Math.min(chosen, total - 1);
  const activeHit = useHit(query, Math.max(active, 0));
  const { scroller, virtual, drawn } = useVirtualRows(total, ROW_HEIGHT, 6, active);

  const onKeyDown = (event: KeyboardEvent) => {
    const next = stepped(event.key, active, total, 10);
    if (event.ctrlKey || event.altKey || event.metaKey) {
      return;
    } else if (event.key === 'Escape' || (event.key === 'ArrowUp' && active <= 0)) {
      props.onLeave();
    } else if (next !== null) {
      choose(next);
      virtual.scrollToIndex(next);
    } else if (activeHit && (event.key === 'Enter' || event.key === ' ')) {
      const command = event.key === ' ' ? CommandIDs.show : CommandIDs.open;
      void commands.execute(command, { ...targetOf(activeHit), keepFocus: true });
    } else {
      return;
    }
    event.preventDefault();
  };

  return (
    <div
      className="tl-Hits"
      role="listbox"
      aria-label={trans.__('Search results')}
      aria-activedescendant={active < 0 ? undefined : `${id}-${active}`}
      data-query={query}
      tabIndex={0}
      ref={scroller}
      onKeyDown={onKeyDown}
      onFocus={() => choose(Math.max(active, 0))}
    >
      <div role="presentation" style={{ height: total * ROW_HEIGHT }}>
        {drawn.map(index => (
          <Hit
            key={index}
            id={`${id}-${index}`}
            query={query}
            index={index}
            total={total}
            isActive={index === active}
            onSelect={() => choose(index)}
          />
        ))}
      </div>
    </div>
  );
}
