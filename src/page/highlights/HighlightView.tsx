import type { ReadonlyPartialJSONObject } from '@lumino/coreutils';
import React, { memo } from 'react';
import type { Highlight, HighlightOutput } from '../../data/generated';
import { useLab, useResource } from '../../ui/context';
import { Awaited, Hint, Notice } from '../../ui/controls';
import { Rendered } from '../../ui/Rendered';
import { presentation } from './presentation';

function Output({ output, title }: { output: HighlightOutput; title: string }): JSX.Element {
  const { rendermime, trans } = useLab();
  const data = output.data as ReadonlyPartialJSONObject;
  const metadata = output.metadata as ReadonlyPartialJSONObject;
  const shown = presentation(data, bundle =>
    rendermime.preferredMimeType(bundle as ReadonlyPartialJSONObject, 'ensure')
  );
  if (shown.kind === 'image') {
    const { width } = (metadata[shown.mimeType] ?? {}) as { width?: unknown };
    return (
      <img
        className="tl-HighlightView-image"
        src={shown.source}
        alt={title}
        width={Number(width) || undefined}
        data-background={metadata.needs_background}
      />
    );
  }
  return (
    <>
      {shown.kind === 'rendered' && (
        <Rendered mimeType={shown.mimeType} data={data} metadata={metadata} />
      )}
      {(shown.kind === 'none' || shown.lacksScript) && (
        <Hint>{trans.__('Scripts do not run here. Open the notebook to see all of this.')}</Hint>
      )}
    </>
  );
}

/** It is drawn again only when its own content changes, so that its neighbours' changes cause no flicker. */
export const HighlightOutputs = memo(
  function HighlightOutputs({ highlight: { title, outputs } }: { highlight: Highlight }) {
    const { trans } = useLab();
    return outputs ? (
      <div className="tl-HighlightView">
        {outputs.map((output, index) => (
          <Output key={index} output={output} title={title} />
        ))}
      </div>
    ) : (
      <Notice kind="warning">
        {trans.__('This highlight is damaged. Run its cell again, or remove it.')}
      </Notice>
    );
  },
  ({ highlight: before }, { highlight: now }) =>
    before.version === now.version && before.title === now.title
);

/** One highlight's outputs, without its title. */
export function HighlightView({ name, title }: { name: string; title: string }): JSX.Element {
  const { trans } = useLab();
  const { data, error } = useResource('highlights', { name, title });
  if (!data) {
    return <Awaited error={error} kind="warning" />;
  }
  return data.highlights.length > 0 ? (
    <HighlightOutputs highlight={data.highlights[0]} />
  ) : (
    <Hint>{trans.__('No highlight “%1”.', title)}</Hint>
  );
}
