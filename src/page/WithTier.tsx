import React, { ReactNode } from 'react';
import TrashNotice from '../actions/trash/TrashNotice';
import type { ITierProps } from '../tokens';
import { useLab, useResource } from '../ui/context';
import { Awaited, Notice } from '../ui/controls';
import { useFollowedTier } from './useFollowedTier';

/** Loads a tier, follows it if it moves, and says so while it cannot be shown. Give each tier its own `key`. */
export function WithTier(props: {
  name: string;
  children: (loaded: ITierProps) => ReactNode;
}): JSX.Element {
  const { trans } = useLab();
  const state = useResource('project', {});
  const { data: tier, error = state.error, trashEntry } = useFollowedTier(props.name);
  const project = state.data?.project;
  const level = tier && project?.levels[tier.level];
  if (trashEntry) {
    return (
      <TrashNotice entry={trashEntry}>{trans.__('%1 is in the trash.', props.name)}</TrashNotice>
    );
  }
  return (
    <>
      {error && <Notice kind={tier ? 'warning' : 'error'}>{error.message}</Notice>}
      {tier && project && level ? props.children({ tier, project, level }) : !error && <Awaited />}
    </>
  );
}
