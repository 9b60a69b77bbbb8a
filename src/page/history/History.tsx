import React, { useState } from 'react';
import { messageOf } from '../../data/client';
import type { PastChange } from '../../data/generated';
import type { ITierProps } from '../../tokens';
import { useLab, useResource } from '../../ui/context';
import { Awaited, Button, Hint, Notice, Section } from '../../ui/controls';
import { formatTime } from '../../ui/format';
import { useLast } from '../../ui/useLast';
import { FieldChange, HighlightChange } from './values';

const PAGE_SIZE = 10;

function Row({
  name,
  change,
  restore
}: {
  name: string;
  change: PastChange;
  restore?(): void;
}): JSX.Element {
  const { trans } = useLab();
  const time = formatTime(change.time);
  return (
    <li>
      <div className="tl-History-stamp">
        <time dateTime={change.time}>{time}</time> <span>{change.user}</span>
      </div>
      <div className="tl-History-key">{change.key}</div>
      {change.kind === 'meta' ? (
        <FieldChange change={change} />
      ) : (
        <HighlightChange name={name} change={change} />
      )}
      {restore && (
        <Button
          title={trans.__('Put back %1 as it was before %2', change.key, time)}
          onClick={restore}
        >
          {trans.__('Restore')}
        </Button>
      )}
    </li>
  );
}

/** The changes to a tier's fields and highlights, newest first. */
export default function History({ tier, level, project }: ITierProps): JSX.Element | null {
  const { store, trans } = useLab();
  const name = tier.ref;
  const [offset, setOffset] = useState(0);
  const [outcome, setOutcome] = useState<{ kind?: 'error'; message: string }>();
  const { data, error } = useResource(
    'history',
    level.hasNotebook ? { name, offset, limit: PAGE_SIZE } : null
  );
  const page = useLast(data);
  if (!level.hasNotebook) {
    return null;
  }

  const restore = async ({ id, key }: PastChange) => {
    try {
      await store.post('history/revert', { name, id });
      setOutcome({ message: trans.__('%1 is restored.', key) });
    } catch (caught) {
      setOutcome({
        kind: 'error',
        message: trans.__('%1 was not restored. %2', key, messageOf(caught))
      });
    }
  };
  const turn = (step: number) => () => {
    setOffset(offset + step * PAGE_SIZE);
    setOutcome(undefined);
  };
  const pager = (offset > 0 || page?.hasMore) && (
    <>
      <Button disabled={offset === 0} onClick={turn(-1)}>
        {trans.__('Newer')}
      </Button>
      <Button disabled={!page?.hasMore} onClick={turn(1)}>
        {trans.__('Older')}
      </Button>
    </>
  );
  return (
    <Section title={trans.__('History')} actions={pager}>
      {error && error.status !== 404 && <Notice kind="error">{error.message}</Notice>}
      {!page && !error && <Awaited />}
      {page?.changes.length === 0 && (
        <Hint>{trans.__('Changes to fields and highlights will be listed here.')}</Hint>
      )}
      <ol className="tl-History">
        {page?.changes.map((change, index, all) => (
          <Row
            key={all.findIndex(({ id }) => id === change.id) === index ? change.id : index}
            name={name}
            change={change}
            restore={project.readOnly === null ? () => void restore(change) : undefined}
          />
        ))}
      </ol>
      {outcome && <Notice kind={outcome.kind}>{outcome.message}</Notice>}
    </Section>
  );
}
