import React, { useMemo, useState } from 'react';
import type { Highlight, PastChange } from '../../data/generated';
import { useLab, useResource } from '../../ui/context';
import { Awaited, Hint } from '../../ui/controls';
import { HighlightOutputs } from '../highlights/HighlightView';
import { IPiece, wordDiff } from './diff';

/** So much of a long stretch that did not change is shown at each end. */
const CONTEXT = 80;

function Piece({ kind, text }: IPiece): JSX.Element {
  if (kind !== 'kept') {
    return kind === 'removed' ? <del>{text}</del> : <ins>{text}</ins>;
  }
  return (
    <>{text.length > 3 * CONTEXT ? `${text.slice(0, CONTEXT)} … ${text.slice(-CONTEXT)}` : text}</>
  );
}

/** Text without its quotes, and anything else as it is stored, so that no digit changes. */
function shown(json: string, isCut: boolean): string {
  return json.startsWith('"') && json !== '""' && !isCut ? (JSON.parse(json) as string) : json;
}

export function FieldChange({ change }: { change: PastChange }): JSX.Element {
  const { trans } = useLab();
  const { isCut } = change;
  // Bare, the text "5" would look just like the number.
  const changesType =
    !!change.old && !!change.new && (change.old[0] === '"') !== (change.new[0] === '"');
  const [before, after] = [change.old, change.new].map(
    json => json && shown(json, isCut || changesType)
  );
  const size = (before ?? '').length + (after ?? '').length;
  // One word, or a short list, is easier to read whole.
  const isCompared =
    !changesType && (size > CONTEXT || (change.old?.[0] === '"' && /\s/.test(`${before}${after}`)));
  const pieces = useMemo(
    () => (before && after && isCompared ? wordDiff(before, after) : null),
    [before, after, isCompared]
  );
  const none = <span className="tl-Hint">{trans.__('not set')}</span>;
  return (
    <div className="tl-History-value" tabIndex={size > 200 ? 0 : undefined}>
      {pieces ? (
        pieces.map((piece, index) => <Piece key={index} {...piece} />)
      ) : (
        <>
          {before === null ? none : <del>{before}</del>} →{' '}
          {after === null ? none : <ins>{after}</ins>}
        </>
      )}
      {isCut && <Hint>{trans.__('Only the start is shown. Restore puts back all of it.')}</Hint>}
    </div>
  );
}

function Version({
  label,
  highlight
}: {
  label: string;
  highlight: Highlight | null;
}): JSX.Element {
  const { trans } = useLab();
  return (
    <figure>
      <figcaption>{label}</figcaption>
      {highlight ? (
        <HighlightOutputs highlight={highlight} />
      ) : (
        <Hint>{trans.__('No longer kept.')}</Hint>
      )}
    </figure>
  );
}

export function HighlightChange({
  name,
  change
}: {
  name: string;
  change: PastChange;
}): JSX.Element {
  const { trans } = useLab();
  const [isOpen, setOpen] = useState(false);
  const { data, error } = useResource('history/highlight', isOpen ? { name, id: change.id } : null);
  const replaced =
    change.new === null ? trans.__('Highlight removed') : trans.__('Highlight replaced');
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{change.old === null ? trans.__('Highlight added') : replaced}</summary>
      {isOpen && (error || !data) && <Awaited error={error} kind="error" />}
      {data && (
        <div className="tl-History-versions">
          {change.old !== null && <Version label={trans.__('Before')} highlight={data.old} />}
          {change.new !== null && <Version label={trans.__('After')} highlight={data.new} />}
        </div>
      )}
    </details>
  );
}
