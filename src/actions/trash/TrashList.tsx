import React, { useRef, useState } from 'react';
import { messageOf } from '../../data/client';
import type { TrashedTier } from '../../data/generated';
import type { ITierLab } from '../../tokens';
import { useLab, useResource } from '../../ui/context';
import { Awaited, Button, Hint, Notice } from '../../ui/controls';
import { showTaskDialog, useSubmit } from '../../ui/dialog';
import { formatTime } from '../../ui/format';

function Row({ tier, restore }: { tier: TrashedTier; restore?(): void }): JSX.Element {
  const { trans } = useLab();
  const facts = [
    formatTime(tier.time),
    tier.user,
    tier.descendants > 0 && trans._n('%1 tier under it', '%1 tiers under it', tier.descendants),
    tier.freeId !== null
      ? trans.__('%1 is taken: it comes back with the identifier %2', tier.returnsAs, tier.freeId)
      : tier.returnsAs !== tier.name && trans.__('comes back as %1', tier.returnsAs)
  ];
  return (
    <li>
      <div>
        <div className="tl-Trash-name">
          <strong>{tier.name}</strong> {tier.info}
        </div>
        <Hint>{facts.filter(Boolean).join(' · ')}</Hint>
      </div>
      <Button aria-label={trans.__('Restore %1', tier.name)} disabled={!restore} onClick={restore}>
        {trans.__('Restore')}
      </Button>
    </li>
  );
}

function TrashList(): JSX.Element {
  const { store, trans } = useLab();
  const [text, setText] = useState('');
  const [outcome, setOutcome] = useState<{ kind?: 'error'; message: string }>();
  const { data, error } = useResource('trash', { text: text.trim() });
  const isReadOnly = !!useResource('project', {}).data?.project?.readOnly;
  const filter = useRef<HTMLInputElement>(null);
  useSubmit(async () => true);

  const restore = async ({ entry, freeId }: TrashedTier) => {
    filter.current?.focus(); // The button is about to go.
    try {
      const { name } = await store.post('trash/restore', { entry, id: freeId });
      setOutcome({ message: trans.__('%1 is back.', name) });
    } catch (caught) {
      setOutcome({ kind: 'error', message: messageOf(caught) });
    }
  };
  return (
    <div className="tl-Trash" data-own-enter>
      <input
        ref={filter}
        className="tl-Input"
        type="search"
        autoFocus
        aria-label={trans.__('Filter by name')}
        placeholder={trans.__('Filter by name')}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      {outcome && <Notice kind={outcome.kind}>{outcome.message}</Notice>}
      {(error || !data) && <Awaited error={error} kind="error" />}
      {data?.tiers.length === 0 && (
        <Hint>
          {text.trim()
            ? trans.__('Nothing in the trash has that in its name.')
            : trans.__('The trash is empty.')}
        </Hint>
      )}
      <ul>
        {data?.tiers.map(tier => (
          <Row
            key={tier.entry}
            tier={tier}
            restore={isReadOnly ? undefined : () => void restore(tier)}
          />
        ))}
      </ul>
      {data?.hasMore && (
        <Hint>{trans.__('These are the newest. Filter by name to find others.')}</Hint>
      )}
    </div>
  );
}

/** Gives whether the user asked to empty it. */
export async function showTrash(lab: ITierLab): Promise<boolean> {
  const { trans } = lab;
  return !!(await showTaskDialog<boolean>(lab, {
    title: trans.__('Trash'),
    acceptLabel: trans.__('Empty trash…'),
    cancelLabel: trans.__('Close'),
    warns: true,
    body: <TrashList />
  }));
}
