import { closeIcon } from '@jupyterlab/ui-components';
import React, { useId, useState } from 'react';
import { messageOf } from '../../data/client';
import type { RemovedHighlight } from '../../data/generated';
import type { ITierProps } from '../../tokens';
import { catchFocus } from '../../ui/catchFocus';
import { useLab, useResource } from '../../ui/context';
import { Awaited, Button, Hint, IconButton, Notice, Section } from '../../ui/controls';
import { Markdown } from '../../ui/Rendered';
import { HighlightOutputs, HighlightView } from './HighlightView';
import { WhenInView } from './WhenInView';

export default function Highlights({ tier, level, project }: ITierProps): JSX.Element | null {
  const { store, trans } = useLab();
  const name = tier.ref;
  const { data, error } = useResource('highlights/first', level.hasNotebook ? { name } : null);
  const [removed, setRemoved] = useState<RemovedHighlight[]>([]);
  const [failure, setFailure] = useState('');
  const undoId = useId();
  if (!level.hasNotebook) {
    return null;
  }

  const attempt = (work: Promise<void>) => {
    setFailure('');
    work.catch(caught => setFailure(messageOf(caught)));
  };
  const remove = async (title: string) => {
    const receipt = await store.post('highlights/remove', { name, title });
    setRemoved(others => [...others, receipt]);
    catchFocus(() => document.getElementById(undoId));
  };
  const undo = async (receipt: RemovedHighlight) => {
    setRemoved(all => all.filter(one => one !== receipt));
    await store.post('highlights/restore', receipt).catch(caught => {
      setRemoved(others => (caught.isPassing ? [...others, receipt] : others));
      throw caught;
    });
  };
  const last = removed.at(-1);
  const titles = data ? [...data.highlights.map(({ title }) => title), ...data.later] : [];

  return (
    <Section title={trans.__('Highlights')}>
      {error && !error.isPassing && <Notice kind="error">{error.message}</Notice>}
      {failure && <Notice kind="error">{failure}</Notice>}
      {last && (
        <Notice key={removed.length}>
          <span>{trans.__('Removed “%1”.', last.title)}</span>
          <Button id={undoId} onClick={() => attempt(undo(last))}>
            {trans.__('Undo')}
          </Button>
        </Notice>
      )}
      {!data && (!error || error.isPassing) && <Awaited error={error} />}
      {data && titles.length === 0 && (
        <Hint>
          {trans.__(
            'None yet. In the notebook, choose “Keep as highlight” on a cell, or start it with %1.',
            '%%hlt Title'
          )}
        </Hint>
      )}
      <div className="tl-Highlights">
        {titles.map((title, index) => (
          <article key={title} className="tl-Highlight" aria-label={title}>
            <div className="tl-Highlight-head">
              <div role="heading" aria-level={4}>
                {/\$.+\$/.test(title) ? <Markdown source={title} /> : title}
              </div>
              <IconButton
                icon={closeIcon}
                label={trans.__('Remove the highlight %1', title)}
                disabled={project.readOnly !== null}
                onClick={() => attempt(remove(title))}
              />
            </div>
            {/* It may scroll, and the keyboard must be able to do that. */}
            <div className="tl-Highlight-body" tabIndex={0}>
              {data?.highlights[index] ? (
                <HighlightOutputs highlight={data.highlights[index]} />
              ) : (
                <WhenInView>
                  <HighlightView name={name} title={title} />
                </WhenInView>
              )}
            </div>
          </article>
        ))}
      </div>
    </Section>
  );
}
